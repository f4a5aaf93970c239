import {
  dotData,
  group,
  idMaker,
  labelElements,
  pathData,
  tenths,
  textElement,
} from '../../io/figure/svg-markup.ts';
import { BASELINE, FONT, LINE_HEIGHT, textWidth, wrapText } from '../../io/figure/text.ts';
import type { Bounds } from '../../mesh/geometry.ts';
import { escapeXml } from '../../messages.ts';
import { sum } from '../../support/arrays.ts';
import type { Cartogram, CartogramRegion, MapFeature } from '../types.ts';
import { inkOn, isDark, MISSING_COLOR } from './colors.ts';
import { boundsMeet, type Label, labelBounds } from './labels.ts';
import { areaLegend, capitalized, describeValue } from './legend.ts';
import { arrange, type InsetFrame, labelScene, omittedFrom, rescaled, type Scene } from './scene.ts';

export interface SvgOptions {
  /** Default: what the values are. An empty one leaves it out. In a series, the year follows it or replaces `{year}`. */
  title?: string;
  /** A line of small print at the foot, for the source of the data. */
  credit?: string;
  /** Whether regions are labelled. Default true. */
  labels?: boolean;
  /** Whether far land is drawn in insets. Default true. */
  insets?: boolean;
}

/** In pixels. `SIZE` is the map's longer side. */
const SIZE = 1000;
const MARGIN = 20;
const NARROWEST = 520;
const TITLE_SIZE = 24;
const CREDIT_SIZE = 11;
const LABEL_SIZES = { least: 7, overhanging: 8, usual: 11, most: 22 };
const TOWN = { radius: 2.2, font: 10, mostNamed: 200 };
/** Of the legend. */
const FONT_SIZE = 14;
const LARGEST_SQUARE = 56;
const SWATCH = 16;
const ROW = 24;
const GAP = 18;

const INK = '#333333';
const HATCHED = 'url(#no-data)';
const HATCH = `<pattern id="no-data" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6" fill="${MISSING_COLOR}"/><rect width="1.5" height="6" fill="#aaaaaa"/></pattern>`;
const PART_IDS =
  'no-data background title insets regions labels overhanging-labels place-names legend credit';

const fillOf = ({ status, color }: CartogramRegion): string =>
  status === 'missing' ? HATCHED : status === 'no-area' ? 'none' : escapeXml(color);
const lineData = (line: Float64Array): string =>
  line.length === 2 ? dotData(line, TOWN.radius) : pathData(line, false);
const isPoint = (lines: Float64Array[]): boolean => lines.every(({ length }) => length === 2);

function nameOf({ properties }: MapFeature): string {
  const found = Object.entries(properties ?? {}).find(
    ([key, value]) => /^name$/i.test(key) && typeof value === 'string',
  );
  return found?.[1] ?? '';
}

function regionPaths({ regions }: Cartogram, { figures }: Scene, idOf: (name: string) => string): string[] {
  return figures.flatMap(({ shape, lines }, f) => {
    const outline = [...shape.flat().map((ring) => pathData(ring, true)), ...lines.map(lineData)].join('');
    const title = escapeXml(`${regions[f].name}: ${describeValue(regions[f])}`);
    const border = isDark(regions[f].color) ? ' stroke="#ffffff"' : '';
    return outline
      ? `<path id="${idOf(regions[f].name)}" fill="${fillOf(regions[f])}"${border} d="${outline}"><title>${title}</title></path>`
      : [];
  });
}

function layerGroups({ layers = [] }: Cartogram, scene: Scene, idOf: (name: string) => string): string[] {
  return layers.flatMap(({ name, geojson }, l) => {
    const id = idOf(`layer ${name}`);
    const paths = scene.layers[l].flatMap((lines, f) => {
      if (lines.length === 0) return [];
      const title = nameOf(geojson.features[f]);
      const dot = isPoint(lines) ? ' fill="#1a1a1a" stroke="#ffffff"' : '';
      return `<path id="${idOf(`${name} ${title || f + 1}`)}"${dot} d="${lines.map(lineData).join('')}">${title && `<title>${escapeXml(title)}</title>`}</path>`;
    });
    return group(`id="${id}" fill="none" stroke="#1a1a1a" stroke-width="0.8" stroke-linejoin="round"`, paths);
  });
}

/** The names of a layer's points, each on the first side of its dot where it meets nothing in `taken`. */
function placeNames({ layers = [] }: Cartogram, scene: Scene, taken: Bounds[]): string[] {
  const places = layers.flatMap(({ geojson }, l) =>
    scene.layers[l].flatMap((lines, f) =>
      lines.length === 1 && isPoint(lines) ? { name: nameOf(geojson.features[f]), point: lines[0] } : [],
    ),
  );
  if (places.length > TOWN.mostNamed) return [];
  const { radius, font } = TOWN;
  const occupied = [
    ...taken,
    ...places.map(({ point: [x, y] }): Bounds => [x - radius, y - radius, x + radius, y + radius]),
  ];
  const isFree = (bounds: Bounds): boolean =>
    bounds[0] >= scene.bounds[0] - MARGIN &&
    bounds[2] <= scene.bounds[2] + MARGIN &&
    !occupied.some((other) => boundsMeet(other, bounds));
  return places.flatMap(({ name, point: [x, y] }) => {
    const across = (font * textWidth(name)) / 2 + 2 * radius;
    const at = (right: number, down: number) => ({ x: x + right, y: y + down, size: font, lines: [name] });
    const sides = [at(across, 0), at(-across, 0), at(0, -font), at(0, font)];
    const label = sides.find((tried) => isFree(labelBounds(tried)));
    if (!name || !label) return [];
    occupied.push(labelBounds(label));
    return labelElements(label);
  });
}

function lettering(cartogram: Cartogram, scene: Scene, labels: Label[]): string[] {
  const { regions } = cartogram;
  const captions = scene.frames.flatMap(({ caption }) => caption ?? []);
  const written = (label: Label): string[] => {
    const { color } = regions[label.owner];
    // A halo of the region's own colour ties the name to it, and shows on any neighbour.
    const stroke = label.overhangs ? ` stroke="${escapeXml(color)}"` : '';
    return labelElements(label, ` fill="${inkOn(color)}"${stroke}`);
  };
  const texts = labels.filter(({ overhangs }) => !overhangs).flatMap(written);
  const overhanging = labels.filter(({ overhangs }) => overhangs).flatMap(written);
  const names = placeNames(cartogram, scene, [...labels, ...captions].map(labelBounds));
  const halo = 'stroke-width="2" stroke-opacity="0.8" stroke-linejoin="round" paint-order="stroke"';
  return [
    ...group('id="labels" text-anchor="middle" pointer-events="none"', texts),
    ...group(`id="overhanging-labels" text-anchor="middle" pointer-events="none" ${halo}`, overhanging),
    ...group(
      `id="place-names" text-anchor="middle" font-style="italic" fill="#1a1a1a" stroke="#ffffff" ${halo}`,
      names,
    ),
  ];
}

function insetFrames(frames: InsetFrame[]): string[] {
  const parts = frames.flatMap(({ bounds: [left, top, right, bottom], caption }) => [
    `<rect x="${tenths(left)}" y="${tenths(top)}" width="${tenths(right - left)}" height="${tenths(bottom - top)}" fill="none" stroke="#b5b5b5" stroke-width="0.6"/>`,
    ...(caption ? labelElements(caption) : []),
  ]);
  return group('id="insets" text-anchor="middle" fill="#666666"', parts);
}

/** The keys to the areas and the colours, in a strip under `top`. `scale` is in pixels for a unit of the plane. */
function legendOf(
  cartogram: Cartogram,
  scene: Scene,
  scale: number,
  top: number,
  width: number,
): { elements: string[]; height: number } {
  const { report, regions, caption, colorKey, frame } = cartogram;
  const square = (x: number, middle: number, side: number, fill: string): string =>
    `<rect x="${tenths(x)}" y="${tenths(middle - side / 2)}" width="${side}" height="${side}" fill="${fill}" stroke="${INK}" stroke-width="0.6"/>`;
  const measure = frame?.measure || (caption ?? report.value ?? undefined);
  const key = areaLegend(report.valuePerArea, measure, LARGEST_SQUARE / scale);
  const side = Number((key.side * scale).toFixed(2));
  const indent = side > 0 ? side + 10 : 0;
  const lines = wrapText(capitalized(key.label), (width - indent) / FONT_SIZE);
  const keyHeight = Math.max(side, lines.length * FONT_SIZE * LINE_HEIGHT, ROW);
  const elements = [
    ...(side > 0 ? [square(MARGIN, top + keyHeight / 2, side, '#f0f0f0')] : []),
    ...labelElements({ x: MARGIN + indent, y: top + keyHeight / 2, size: FONT_SIZE, lines }),
  ];
  const entries = [...(colorKey?.entries ?? [])];
  const isHatched = regions.some(
    ({ status }, f) => status === 'missing' && scene.figures[f].shape.length > 0,
  );
  if (frame?.hasMissing ?? isHatched) entries.push({ color: HATCHED, label: 'No data' });

  // The colours stand beside the square if they fit on one row, and else flow under it.
  const widths = entries.map(({ label }) => SWATCH + 6 + FONT_SIZE * textWidth(label) + GAP);
  const needed = Math.max(sum(widths) - GAP, 1.1 * FONT_SIZE * textWidth(colorKey?.title ?? ''));
  const isBeside = indent + FONT_SIZE * textWidth(key.label) + 2 * GAP + needed <= width;
  const start = isBeside ? MARGIN + width - needed : MARGIN;
  let x = start;
  let y = isBeside ? top + Math.max(ROW / 2, (keyHeight - (colorKey ? ROW : 0)) / 2) : top + keyHeight + ROW;
  for (const line of wrapText(capitalized(colorKey?.title ?? ''), width / FONT_SIZE / 1.1)) {
    elements.push(textElement(x, y + BASELINE * FONT_SIZE, line, ' font-weight="bold"'));
    y += ROW;
  }
  entries.forEach(({ color, label }, e) => {
    if (x > start && x + widths[e] - GAP > MARGIN + width + 1) [x, y] = [start, y + ROW];
    elements.push(
      square(x, y, SWATCH, escapeXml(color)),
      textElement(x + SWATCH + 6, y + BASELINE * FONT_SIZE, label),
    );
    x += widths[e];
  });
  return {
    elements: group(`id="legend" font-size="${FONT_SIZE}" fill="${INK}"`, elements),
    height: Math.max(keyHeight, entries.length > 0 ? y + ROW / 2 - top : 0),
  };
}

function paragraph(attributes: string, top: number, size: number, lines: string[]): string[] {
  const y = top + (lines.length * size * LINE_HEIGHT) / 2;
  return group(attributes, labelElements({ x: MARGIN, y, size, lines }));
}

function titleOf(given: string | undefined, caption: string, { time = '', frame }: Cartogram): string {
  if (given === undefined) return capitalized(caption);
  const dated = time ? given.replaceAll('{year}', () => time) : given;
  return !dated || !frame || dated.includes(time) ? dated : `${dated}, ${time}`;
}

/** Draws a cartogram for print: a title, one path a feature with its label, other layers, insets and a legend. */
export function cartogramSvg(cartogram: Cartogram, options: SvgOptions = {}): string {
  const { report, caption = report.value ?? '' } = cartogram;
  const { credit = '', labels = true, insets = true } = options;
  const title = titleOf(options.title, caption, cartogram);
  const notes = omittedFrom(cartogram, insets).map(({ note }) => note);
  const inPlane = arrange(cartogram, {
    isYDown: report.projection === 'screen',
    hasInsets: insets,
    isPartial: report.missing === 'drop',
  });
  const [left, top, right, bottom] = inPlane.bounds;
  const scale = SIZE / Math.max(right - left, bottom - top);
  const width = Math.max(NARROWEST, Math.round(scale * (right - left)) + 2 * MARGIN);
  const room = width - 2 * MARGIN;
  // Bold letters are about a tenth wider.
  const titleLines = wrapText(title, room / TITLE_SIZE / 1.1);
  const titleHeight = titleLines.length * TITLE_SIZE * LINE_HEIGHT;
  const mapTop = MARGIN + (titleHeight && titleHeight + 12);
  const scene = rescaled(inPlane, scale, (width - scale * (left + right)) / 2, mapTop - scale * top);
  const legendTop = scene.bounds[3] + 14;
  const legend = legendOf(cartogram, scene, scale, legendTop, room);
  const creditLines = [notes.length > 0 ? `Not shown: ${notes.join('; ')}.` : '', credit].flatMap((text) =>
    wrapText(text, room / CREDIT_SIZE),
  );
  const creditHeight = creditLines.length * CREDIT_SIZE * LINE_HEIGHT;
  const creditTop = legendTop + legend.height + (creditHeight && 12);
  const height = Math.round(creditTop + creditHeight + MARGIN);
  const placed = labelScene(scene, cartogram.regions, labels ? LABEL_SIZES : undefined);
  const idOf = idMaker(PART_IDS.split(' '));
  const paths = regionPaths(cartogram, scene, idOf);
  const [thickness, opacity] = paths.length > 500 ? [0.2, 0.45] : [0.4, 0.7];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}">`,
    `<title>${escapeXml((options.title && title) || (caption ? `Cartogram of ${caption}` : 'Cartogram'))}</title>`,
    `<defs>${HATCH}</defs>`,
    `<rect id="background" width="${width}" height="${height}" fill="#ffffff"/>`,
    ...paragraph('id="title" font-weight="bold" fill="#1a1a1a"', MARGIN, TITLE_SIZE, titleLines),
    ...insetFrames(placed.frames),
    ...group(
      `id="regions" fill-rule="evenodd" stroke="${INK}" stroke-width="${thickness}" stroke-opacity="${opacity}" stroke-linejoin="round" stroke-linecap="round"`,
      paths,
    ),
    ...layerGroups(cartogram, scene, idOf),
    ...(labels ? lettering(cartogram, scene, placed.labels) : []),
    ...legend.elements,
    ...paragraph('id="credit" fill="#666666"', creditTop, CREDIT_SIZE, creditLines),
    '</svg>\n',
  ].join('\n');
}
