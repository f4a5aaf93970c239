import { geoIdentity, geoPath } from 'd3-geo';
import type { Cartogram, CartogramRegion } from '../types.ts';
import { MISSING_COLOR } from './colors.ts';
import { areaLegend, describeValue } from './legend.ts';

/** The map's longer side, in pixels. */
const SIZE = 1000;
const MARGIN = 20;
const LEGEND_HEIGHT = 60;
const NARROWEST = 520;
const INK = '#333333';
const HATCH = `<pattern id="no-data" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6" fill="${MISSING_COLOR}"/><rect width="1.5" height="6" fill="#999999"/></pattern>`;

/** XML cannot hold most control characters or half a surrogate pair, not even as references. */
function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

const fillOf = ({ status, color }: CartogramRegion): string =>
  status === 'missing' ? 'url(#no-data)' : status === 'no-area' ? 'none' : escapeXml(color);

function legend({ report, regions }: Cartogram, scale: number, top: number, width: number): string[] {
  const { side, label } = areaLegend(report, LEGEND_HEIGHT / scale);
  const pixels = Number((side * scale).toFixed(2));
  const middle = top + LEGEND_HEIGHT / 2;
  const square = (x: number, size: number, fill: string): string =>
    `<rect x="${x}" y="${(middle - size / 2).toFixed(2)}" width="${size}" height="${size}" fill="${fill}" stroke="${INK}" stroke-width="0.75"/>`;
  const text = (x: number, words: string): string =>
    `<text x="${x}" y="${middle + 5}">${escapeXml(words)}</text>`;
  const scaleKey =
    pixels > 0
      ? [square(MARGIN, pixels, 'none'), text(Math.ceil(MARGIN + pixels + 10), label)]
      : [text(MARGIN, label)];
  const hasMissing = regions.some(({ status }) => status === 'missing');
  const missingKey = hasMissing
    ? [square(width - 100, 18, 'url(#no-data)'), text(width - 74, 'No data')]
    : [];
  return [
    `<g id="legend" font-family="sans-serif" font-size="15" fill="${INK}">`,
    ...scaleKey,
    ...missingKey,
    '</g>',
  ];
}

/** Draws a cartogram: one path a feature, titled with its name and value, above a key to the areas. */
export function cartogramSvg(cartogram: Cartogram): string {
  const { geojson, regions, report } = cartogram;
  const view = geoIdentity()
    .reflectY(report.projection !== 'screen')
    .fitSize([SIZE, SIZE], geojson);
  const path = geoPath(view).digits(2).pointRadius(2);
  const [[left, top], [right, bottom]] = path.bounds(geojson);
  const width = Math.max(NARROWEST, Math.round(right - left) + 2 * MARGIN);
  const legendTop = Math.round(bottom - top) + 2 * MARGIN;
  const height = legendTop + LEGEND_HEIGHT + MARGIN;
  const [x, y] = view.translate();
  view.translate([x + (width - left - right) / 2, y + MARGIN - top]);
  const paths = geojson.features.flatMap((feature, f) => {
    const outline = path(feature);
    const title = escapeXml(`${regions[f].name}: ${describeValue(regions[f])}`);
    return outline ? `<path fill="${fillOf(regions[f])}" d="${outline}"><title>${title}</title></path>` : [];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<title>${escapeXml(report.value ? `Cartogram of ${report.value}` : 'Cartogram')}</title>`,
    `<defs>${HATCH}</defs>`,
    `<g id="regions" fill-rule="evenodd" stroke="${INK}" stroke-width="${paths.length > 500 ? 0.2 : 0.6}" stroke-linejoin="round">`,
    ...paths,
    '</g>',
    ...legend(cartogram, view.scale(), legendTop, width),
    '</svg>\n',
  ].join('\n');
}
