// A flat map with its data, as SVG. Values are an image under vector outlines, as in pycortex, since a polygon for each
// face would show hairlines. Labels are vectors throughout.

import { toBase64 } from '../io/binary.ts';
import { checkData, numberedLabels, onVertices, type SurfaceData } from '../io/data/surface-data.ts';
import type { RasterOptions } from '../io/figure/rasterize.ts';
import { group, idMaker, pathData, tenths, textElement } from '../io/figure/svg-markup.ts';
import { BASELINE, FONT } from '../io/figure/text.ts';
import { encodePng } from '../io/image/encode.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import { applyMap, type Uvs } from '../io/writing/apply-map.ts';
import { meanCurvature } from '../mesh/curvature.ts';
import { signedAreas, surfaceAreas } from '../mesh/geometry.ts';
import { faceMeans, type Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';
import { validateMesh } from '../mesh/validate.ts';
import { EquimapError, escapeXml, quote, quoteAll } from '../messages.ts';
import { sum } from '../support/arrays.ts';
import { toUtf8 } from '../support/bytes.ts';
import type { Color, ColorOptions, ColorScale } from './color-scale.ts';
import { colorScale, hexOf, underlayLevel } from './color-scale.ts';
import { areaKey, colorBar, KEY_FONT_SIZE, type Key, labelList } from './keys.ts';
import { placeNames } from './place-names.ts';
import { traceRegions } from './regions.ts';
import { Sheet } from './sheet.ts';

export interface FigureOptions extends ColorOptions {
  /** Values, drawn through a colour map, or labels. Without them the figure shows the surface's curvature. */
  data?: SurfaceData;
  /** Labels to draw as outlines and names over the data. */
  outlines?: SurfaceData;
  /** Drawn in two greys under the data: dark above 0, or above the median if it has one sign. */
  underlay?: SurfaceData | 'curvature';
  /** Of the data, for the colour bar. */
  units?: string;
  /** Of the mesh's coordinates, for the key to areas. Default: mm for a surface from GIFTI or FreeSurfer. */
  meshUnits?: string;
  title?: string;
  /** Whether regions get their names. Default true. */
  names?: boolean;
}

/** In pixels. `SIZE` is the map's longer side, and its image has `ZOOM` pixels to each of those. */
const [SIZE, ZOOM, MARGIN, LEAST_WIDTH, TITLE_HEIGHT] = [1000, 2, 30, 560, 44];
const [BARE, CROWN, FURROW] = [232, 200, 140];
/** Data that hide the whole underlay let this much of it through. */
const SHOW_THROUGH = 0.25;
/** A longer list of labels has only those whose names found no room on the map. */
const LONGEST_LIST = 20;
/** If a tenth of the surface is further than this from the mean scale, no one square can be the key to areas. */
const MOST_AREA_ERROR = 0.12;

const CURVATURE_SMOOTHING = 3;

const edged = (fill: string, edge: string): string =>
  ` fill="${fill}" stroke="${edge}" stroke-width="2.6" stroke-opacity="0.8" stroke-linejoin="round" paint-order="stroke"`;
const ringsData = (rings: Float64Array[] = []): string => rings.map((ring) => pathData(ring, true)).join('');
const overGrey = (color: Color | undefined, grey: number, opacity: number): Color =>
  color ? ([0, 1, 2].map((k) => grey + opacity * (color[k] - grey)) as Color) : [grey, grey, grey];

function underlayGreys(sheet: Sheet, underlay: SurfaceData): Float32Array {
  const sorted = sheet.atCorners(underlay).filter(Number.isFinite).sort();
  const at = (share: number): number => sorted[Math.floor(share * sorted.length)];
  const [level, softness] = [underlayLevel(sorted), 0.03 * (at(0.9) - at(0.1)) || Infinity];
  return sheet
    .sample(underlay, ZOOM)
    .map((value) => CROWN + (FURROW - CROWN) * (0.5 + 0.5 * Math.tanh((value - level) / softness) || 0));
}

async function image(
  sheet: Sheet,
  greys: Float32Array | undefined,
  values: Float32Array | undefined,
  scale: ColorScale | undefined,
  opacity: number,
): Promise<string> {
  const [width, height] = [ZOOM * sheet.width, ZOOM * sheet.height];
  const data = new Uint8Array(4 * width * height).fill(255);
  for (let i = 0; i < width * height; i++) {
    const [grey, color] = [greys?.[i] ?? BARE, values && scale?.colorOf(values[i])];
    for (let k = 0; k < 3; k++) data[4 * i + k] = 0.5 + (color ? grey + opacity * (color[k] - grey) : grey);
  }
  const href = `data:image/png;base64,${toBase64(await encodePng({ width, height, data }))}`;
  return `<image id="data" width="${sheet.width}" height="${sheet.height}" clip-path="url(#inside)" xlink:href="${href}"/>`;
}

/** The regions of `labelled` with their borders and names, filled if there is a `scale`; and those to list under the map. */
function drawLabels(
  sheet: Sheet,
  labelled: SurfaceData,
  scale: ColorScale | undefined,
  opacity: number,
  hasNames: boolean,
  warnings: string[],
): { parts: string[]; listed: { name: string; color: Color }[] } {
  const { rings, borders } = traceRegions(sheet, labelled);
  const shown = [...(labelled.labels ?? [])].filter(([key, { color }]) => rings.has(key) && color?.[3] !== 0);
  const nameOf = new Map(shown.map(([key, { name }]) => [key, name]));
  const placed = hasNames ? placeNames(sheet.sample(labelled, 1), sheet.width, nameOf) : [];
  const unplaced = shown.filter(([key]) => !placed.some(({ label }) => label === key));
  if (hasNames && !scale && unplaced.length > 0)
    warnings.push(`there is no room for the names ${quoteAll(unplaced.map(([, { name }]) => name))}`);
  const colorOf = (key: number): Color => overGrey(scale?.colorOf(key), CROWN, opacity);
  const idOf = idMaker(['data', 'inside', 'scale', 'regions', 'borders', 'outline', 'names', 'keys']);
  const regions = shown.map(([key, { name }]) => {
    const color = scale?.colorOf(key);
    return `<path id="${idOf(name)}" fill="${color ? hexOf(color) : 'none'}" d="${ringsData(rings.get(key))}"><title>${escapeXml(name)}</title></path>`;
  });
  const names = placed.map(({ label, x, y, size, angle, overhangs }) => {
    const [r, g, b] = colorOf(label);
    const isDark = 0.3 * r + 0.59 * g + 0.11 * b < 125;
    const ink = !scale ? '' : overhangs ? edged('#1a1a1a', '#ffffff') : isDark ? ' fill="#ffffff"' : '';
    const turn = angle ? ` transform="rotate(${angle} ${x} ${y})"` : '';
    return textElement(x, y + BASELINE * size, nameOf.get(label) ?? '', ` font-size="${size}"${ink}${turn}`);
  });
  const lines = borders.map((line) => pathData(line, false)).join('');
  // Over data of any colour, lines and names are white with a dark edge.
  const halo = scale ? '' : edged('#ffffff', '#1a1a1a');
  const strokes = scale
    ? ['stroke="#1a1a1a" stroke-width="0.8"']
    : ['stroke="#1a1a1a" stroke-opacity="0.6" stroke-width="2.4"', 'stroke="#ffffff" stroke-width="1.1"'];
  const paths = strokes.map((stroke) => `<path ${stroke} d="${lines}"/>`);
  const listed = shown.length > LONGEST_LIST && hasNames ? unplaced : shown;
  return {
    parts: [
      ...group(`id="regions" fill-opacity="${opacity}"`, regions),
      ...group('id="borders" fill="none" stroke-linejoin="round"', paths),
      ...group(`id="names" text-anchor="middle"${halo}`, names),
    ],
    listed: listed.map(([key, { name }]) => ({ name, color: colorOf(key) })),
  };
}

/** The area on the page of a unit of the surface's, if that is about the same everywhere. */
function areaScale(mesh: WritableMesh, sheet: Sheet): number | undefined {
  const flat = signedAreas(sheet.points, sheet.triangles).map(Math.abs);
  const curved = surfaceAreas(Float64Array.from(mesh.positions), sheet.vertices);
  const scale = sum(flat) / sum(curved);
  const astray = curved.filter((area, t) => Math.abs(flat[t] / (scale * area) - 1) > MOST_AREA_ERROR);
  return sum(astray) < 0.1 * sum(curved) ? scale : undefined;
}

function asLabels(data: SurfaceData): SurfaceData {
  const labels = data.labels ?? numberedLabels(data.values);
  if (labels) return { ...data, labels };
  const cause = `the outlines ${quote(data.name)} must be labels, which are whole numbers`;
  throw new EquimapError('INVALID_VALUES', cause);
}

async function figureSvg(
  mesh: WritableMesh,
  map: Uvs,
  options: FigureOptions,
  warnings: string[],
): Promise<string> {
  const { data, outlines, units, title, names = true } = options;
  const { meshUnits = (mesh.imaging ?? mesh.anatomy) && 'mm' } = options;
  validateMesh({ ...mesh, uvs: map.uvs, uvIndices: map.uvIndices });
  const asked = options.underlay ?? (data ? undefined : 'curvature');
  const underlay = asked === 'curvature' ? concavity(mesh) : asked;
  for (const each of [data, outlines, underlay]) if (each) checkData(mesh, each);
  const sheet = new Sheet(applyMap(mesh, map), SIZE);
  const scale = data && colorScale(data, sheet.atCorners(data), options);
  const opacity = underlay && !options.threshold ? 1 - SHOW_THROUGH : 1;
  const outline = ringsData(traceRegions(sheet).rings.get(0));

  const values = data && scale?.bar ? sheet.sample(data, ZOOM) : undefined;
  const filled = data?.labels && drawLabels(sheet, data, scale, opacity, names && !outlines, warnings);
  const outlined = outlines && drawLabels(sheet, asLabels(outlines), undefined, 1, names, warnings);
  const drawn = [
    `<clipPath id="inside"><path d="${outline}"/></clipPath>`,
    values || underlay
      ? await image(sheet, underlay && underlayGreys(sheet, underlay), values, scale, opacity)
      : `<path fill="${hexOf([BARE, BARE, BARE])}" d="${outline}"/>`,
    ...(filled?.parts ?? []),
    // Two sets of labels would share their groups' ids.
    ...(outlined?.parts ?? []).map((part) => (filled ? part.replace(' id="', ' id="outlined-') : part)),
    `<path id="outline" fill="none" stroke="#333333" stroke-linejoin="round" d="${outline}"/>`,
  ];

  const width = Math.max(LEAST_WIDTH, sheet.width);
  const pageScale = areaScale(mesh, sheet);
  if (!pageScale)
    warnings.push("the map's areas are not in proportion to the surface's, so the figure has no key to them");
  const square = pageScale ? areaKey(pageScale, meshUnits) : undefined;
  const shade = (value: number): Color => overGrey(scale?.colorOf(value), underlay ? CROWN : BARE, opacity);
  const legend =
    data && scale?.bar
      ? colorBar(scale.bar, shade, units ? `${data.name} (${units})` : data.name)
      : labelList(filled?.listed ?? [], width - (square?.width ?? 0));
  const top = MARGIN + (title ? TITLE_HEIGHT : 0);
  const foot = top + sheet.height + 20;
  const placedKey = (key: Key | undefined, x: number): string[] =>
    group(`transform="translate(${tenths(x)} ${foot})"`, key?.parts ?? []);
  const pageWidth = width + 2 * MARGIN;
  const pageHeight = Math.ceil(foot + Math.max(legend.height || 0, square?.height ?? 0) + MARGIN);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${pageWidth}" height="${pageHeight}" viewBox="0 0 ${pageWidth} ${pageHeight}" font-family="${FONT}" fill="#1a1a1a">`,
    `<rect width="${pageWidth}" height="${pageHeight}" fill="#ffffff"/>`,
    ...(title ? [textElement(MARGIN, MARGIN + 20, title, ' font-size="24" font-weight="bold"')] : []),
    ...group(`transform="translate(${(pageWidth - sheet.width) / 2} ${top})"`, drawn),
    ...group(`id="keys" font-size="${KEY_FONT_SIZE}"`, [
      ...placedKey(legend, MARGIN),
      ...placedKey(square, MARGIN + width - (square?.width ?? 0)),
    ]),
    '</svg>\n',
  ].join('\n');
}

export async function encodeFigure(
  mesh: WritableMesh,
  map: Uvs,
  format: 'svg' | 'png',
  options: FigureOptions,
  pixels: RasterOptions & { warnings: string[] },
): Promise<Uint8Array> {
  const svg = await figureSvg(mesh, map, options, pixels.warnings);
  return format === 'svg' ? toUtf8(svg) : (await import('../io/figure/rasterize.ts')).svgToPng(svg, pixels);
}

/** The mean curvature, smoothed, and positive in a furrow as FreeSurfer's is. */
function concavity(mesh: Mesh): SurfaceData {
  const surface = prepareSurface(mesh);
  const curvature = meanCurvature(surface);
  let values: Float64Array = new Float64Array(mesh.positions.length / 3);
  for (const [corner, vertex] of surface.cornerVertex.entries())
    values[mesh.indices[corner]] = -curvature[vertex];
  for (let round = 0; round < CURVATURE_SMOOTHING; round++)
    values = onVertices(mesh, { name: 'curvature', per: 'face', values: faceMeans(mesh, values) }).values;
  return { name: 'curvature', per: 'vertex', values };
}
