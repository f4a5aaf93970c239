// Maps of our own making, and measures of a cartogram that use none of the product's code.
import { readFileSync } from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { readTable } from '../../src/io/table/read-table.ts';

export const box = (x: number, y: number, width: number, height = width) => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
  [x, y],
];

export const region = (name: string, rings: number[][][], more = {}) => ({
  type: 'Feature' as const,
  properties: { name, ...more },
  geometry: { type: 'Polygon' as const, coordinates: rings },
});

export const mapOf = (...features) => ({ type: 'FeatureCollection' as const, features });

/** Squares of side 1000, named r0, r1, ... row by row. */
export const gridMap = (columns: number, rows = columns) =>
  mapOf(
    ...Array.from({ length: columns * rows }, (_, i) =>
      region(`r${i}`, [box(1000 * (i % columns), 1000 * Math.floor(i / columns), 1000)]),
    ),
  );

export const tableOf = (text: string | Uint8Array) =>
  readTable(typeof text === 'string' ? new TextEncoder().encode(text) : text, 't.csv');

export function polygonsOf({ geometry }): number[][][][] {
  if (geometry?.type === 'Polygon') return [geometry.coordinates];
  return geometry?.type === 'MultiPolygon' ? geometry.coordinates : [];
}

const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

export const shoelace = (ring: number[][]) =>
  ring.slice(1).reduce((total, point, i) => total + turn(ring[0], ring[i], point) / 2, 0);

export const areaOf = (feature): number =>
  polygonsOf(feature)
    .flatMap((rings) => rings.map((ring, i) => (i ? -1 : 1) * Math.abs(shoelace(ring))))
    .reduce((a, b) => a + b, 0);

/** The largest relative error in area among the features that have a value above 0. */
export function worstError({ features }, values: number[]): number {
  const valued = values.flatMap((value, f) => (value > 0 ? { value, area: areaOf(features[f]) } : []));
  const total = (key: 'value' | 'area') => valued.reduce((sum, entry) => sum + entry[key], 0);
  const scale = total('area') / total('value');
  return valued.reduce((most, { value, area }) => Math.max(most, Math.abs(area / (scale * value) - 1)), 0);
}

/** Pairs of border segments that cross, by a sweep from left to right. */
export function crossingsOf({ features }): number {
  const segments = features
    .flatMap(polygonsOf)
    .flat()
    .flatMap((ring) => ring.slice(1).map((point, i) => [ring[i], point].sort((a, b) => a[0] - b[0])))
    .sort((s, t) => s[0][0] - t[0][0]);
  const straddles = ([a, b], [c, d]) => turn(a, b, c) * turn(a, b, d) < 0;
  let count = 0;
  segments.forEach((segment, i) => {
    for (let j = i + 1; j < segments.length && segments[j][0][0] <= segment[1][0]; j++) {
      if (straddles(segment, segments[j]) && straddles(segments[j], segment)) count++;
    }
  });
  return count;
}

/** The features that hold a point, by the even-odd rule. */
export function featuresAt({ features }, [x, y]: number[]) {
  const cuts = (ring) =>
    ring.slice(1).filter((b, i) => {
      const a = ring[i];
      return a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
    });
  return features.filter((feature) => polygonsOf(feature).flat().flatMap(cuts).length % 2 === 1);
}

export const fixture = (name: string): Uint8Array =>
  readFileSync(new URL(`../fixtures/maps/${name}`, import.meta.url));

/** Squares in a row, one for each set of properties. */
export const rowMap = (rows: object[]) =>
  mapOf(...rows.map((properties, i) => ({ ...region('', [box(1000 * i, 0, 1000)]), properties })));

/** A cartogram's SVG, read by an XML parser: its size, and its regions as GeoJSON features in pixels. */
export function readSvg(text: string) {
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    parseTagValue: false,
    htmlEntities: true,
    isArray: (tag) => ['g', 'path', 'text', 'rect'].includes(tag),
  });
  const { svg } = parser.parse(text, true);
  const group = (id: string) => svg.g.find((candidate) => candidate.id === id);
  const features = group('regions').path.map(({ id, d, fill }) => {
    const rings = [...d.matchAll(/M([^MZ]*)Z/g)].map(([, ring]) =>
      ring.split('L').map((pair) => pair.split(',').map(Number)),
    );
    return {
      id,
      fill,
      geometry: { type: 'MultiPolygon', coordinates: rings.map((ring) => [[...ring, ring[0]]]) },
    };
  });
  const land = Math.abs(features.flatMap(polygonsOf).reduce((total, [ring]) => total + shoelace(ring), 0));
  const words = (id: string): string[] => group(id)?.text.map((element) => element['#text']) ?? [];
  return { features, group, words, landShare: land / svg.width / svg.height };
}

/** The frames of a GIF, counted by their control blocks. */
export const gifFrames = (gif: Buffer): number => gif.toString('hex').match(/21f904.{8}002c/g).length;
