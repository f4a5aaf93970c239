/// <reference path="./shpjs.d.ts" />

import type { FeatureCollection, Geometry, Position } from 'geojson';
import { parseDbf, parseShp } from 'shpjs';
import { attempt, counted, decoding, errorAt } from '../../messages.ts';
import { concatenate, viewOf } from '../../support/bytes.ts';
import { unzip } from '../archive.ts';
import { decodeText } from '../text/decode.ts';
import { longIntegerWarning, losesDigits } from '../text/json.ts';
import { checkMapSize } from './limits.ts';
import { toDegrees } from './prj.ts';

type Features = FeatureCollection<Geometry | null>;

/** Each encoding's code page, by which a .cpg may name it, and the values of byte 29 of a .dbf that stand for it. */
const CODE_PAGES: [encoding: string, page: number, drivers: number[]][] = [
  ['utf-8', 65001, []],
  ['shift_jis', 932, [19, 123]],
  ['gbk', 936, [77, 122]],
  ['euc-kr', 949, [78, 121]],
  ['big5', 950, [79, 120]],
  ['ibm866', 866, [38, 101]],
  ['windows-874', 874, [124]],
  ['windows-1250', 1250, [200]],
  ['windows-1251', 1251, [201]],
  ['windows-1253', 1253, [203]],
  ['windows-1254', 1254, [202]],
  ['windows-1255', 1255, [125]],
  ['windows-1256', 1256, [126]],
  ['windows-1257', 1257, [204]],
];
const DELETED = 0x2a;
/** Where a field's header has its type, and the type of text. */
const [FIELD_TYPE, TEXT_TYPE] = [11, 0x43];
/** Bytes for each point of a .shp, at the least. */
const POINT_BYTES = 16;

const DAMAGED = 'the file is damaged or cut short';

function encodingNamed(stated: string): string | undefined {
  const [, part] = /^(?:iso)?[-_ ]?8859[-_ ]?(\d+)$/i.exec(stated) ?? [];
  const [, page] = /^(?:ansi|cp|oem|windows)?[-_ ]?(\d+)$/i.exec(stated) ?? [];
  const ofPage = page && (CODE_PAGES.find(([, known]) => String(known) === page)?.[0] ?? `windows-${page}`);
  return attempt(() => new TextDecoder(part ? `iso-8859-${part}` : (ofPage ?? stated)).encoding);
}

/** By the .cpg; failing that UTF-8 if the text is valid as that, then the .dbf's own mark, then `fallback`. */
function encodingOf(dbf: Uint8Array, cpg = '', fallback = ''): string | undefined {
  const records = dbf.subarray(viewOf(dbf).getUint16(8, true));
  const unicode = new TextDecoder().decode(records).includes('\ufffd') ? '' : 'utf-8';
  const [marked = ''] = CODE_PAGES.find(([, , drivers]) => drivers.includes(dbf[29])) ?? [];
  return [cpg, unicode, marked, fallback].map(encodingNamed).find(Boolean);
}

function plainValue(value: string | number | boolean | Date): string | number | boolean | null {
  if (!(value instanceof Date)) return Number.isNaN(value) ? null : value;
  // The reader makes dates in the local time zone.
  const day = new Date(Date.UTC(value.getFullYear(), value.getMonth(), value.getDate()));
  return Number.isNaN(day.getTime()) ? null : day.toISOString().slice(0, 10);
}

/** The attributes of each shape, or null if its record is marked as deleted. */
function readRecords(
  dbf: Uint8Array,
  known: string | undefined,
  place: string,
  warnings: string[],
): (object | null)[] {
  const encoding = known ?? 'windows-1252';
  if (!known)
    warnings.push(
      `${place}: no encoding is stated, so it was read as Windows-1252; if names look wrong, set encoding to the right one`,
    );
  const view = viewOf(dbf);
  const [count, start, length] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)];
  if (length === 0 || start + count * length > dbf.length) throw errorAt(place, DAMAGED);
  // The reader takes the records to follow the fields at once, but some writers leave a gap.
  let fieldsEnd = 32;
  while (fieldsEnd < start - 1 && dbf[fieldsEnd] !== 0x0d) fieldsEnd += 32;
  const packed = concatenate([dbf.subarray(0, fieldsEnd + 1), dbf.subarray(start)]);
  const records = parseDbf(packed, encoding);
  // It also rounds long integers. If there are any, their digits come from a second reading with every field as text.
  const isLong = (value: unknown): boolean =>
    typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  if (records.some((record) => Object.values(record).some(isLong))) {
    for (let field = 32; field < fieldsEnd; field += 32) packed[field + FIELD_TYPE] = TEXT_TYPE;
    let example: string | undefined;
    for (const [r, texts] of parseDbf(packed, encoding).entries()) {
      for (const [key, text] of Object.entries(texts)) {
        const digits = String(text).replace(/\.0*$/, '');
        if (isLong(records[r][key]) && losesDigits(digits)) records[r][key] = example = digits;
      }
    }
    if (example) warnings.push(longIntegerWarning(place, example));
  }
  return records.map((record, r) =>
    dbf[start + r * length] === DELETED
      ? null
      : Object.fromEntries(Object.entries(record).map(([key, value]) => [key, plainValue(value)])),
  );
}

function readShapes(shp: Uint8Array, place: string): (Geometry | null)[] {
  if (shp.length < 100 || viewOf(shp).getInt32(0) !== 9994 || 2 * viewOf(shp).getInt32(24) > shp.length)
    throw errorAt(place, DAMAGED);
  checkMapSize(place, 'points', Math.floor(shp.length / POINT_BYTES / 2));
  const shapes = decoding(place, DAMAGED, () => parseShp(shp));
  for (const shape of shapes) delete shape?.bbox;
  return shapes;
}

/** Takes projected shapes back to degrees, since their own projection may not keep areas. Throws if it cannot. */
function inDegrees(shapes: (Geometry | null)[], prj: string): (Geometry | null)[] {
  const inverse = toDegrees(prj);
  if (!inverse) return shapes;
  const converted = (nested: unknown[]): unknown[] => {
    if (typeof nested[0] !== 'number') return nested.map((part) => converted(part as unknown[]));
    const position: Position = inverse([nested[0], nested[1] as number]);
    if (!position.every(Number.isFinite)) throw new RangeError('a point is off the globe');
    return position;
  };
  return shapes.map((shape) =>
    shape && 'coordinates' in shape
      ? ({ ...shape, coordinates: converted(shape.coordinates) } as Geometry)
      : shape,
  );
}

function readShapefile(
  part: (extension: string) => Uint8Array | undefined,
  place: string,
  encoding: string | undefined,
  warnings: string[],
): Features {
  const [prj, cpg] = ['prj', 'cpg'].map(part).map((bytes) => bytes && decodeText(bytes, place).trim());
  const given = readShapes(part('shp') as Uint8Array, `${place}.shp`);
  const dbf = part('dbf');
  if (!dbf) warnings.push(`${place}.shp: there is no .dbf beside it, so its regions have no names`);
  if (dbf && dbf.length < 33) throw errorAt(`${place}.dbf`, DAMAGED);
  const records = dbf && readRecords(dbf, encodingOf(dbf, cpg, encoding), `${place}.dbf`, warnings);
  if (records && records.length !== given.length) {
    const cause = `${counted(records.length, 'record')} for ${counted(given.length, 'shape')}`;
    throw errorAt(`${place}.dbf`, cause);
  }
  const shapes = prj ? attempt(() => inDegrees(given, prj)) : given;
  if (!shapes)
    warnings.push(
      `${place}.prj: this projection cannot be turned into degrees here, so the map is taken as flat, with the areas that it has there; to avoid that, convert it first, for example with ogr2ogr -t_srs EPSG:4326`,
    );
  const features = (shapes ?? given).flatMap((geometry, f) =>
    records?.[f] === null ? [] : { type: 'Feature' as const, properties: records?.[f] ?? {}, geometry },
  );
  const system = shapes ? {} : { crs: { type: 'name', properties: { name: prj } } };
  return { type: 'FeatureCollection', ...system, features };
}

/** The shapefiles in a ZIP archive, by name. `encoding` is for those that state none. */
export function readShapefiles(
  bytes: Uint8Array,
  name: string,
  encoding: string | undefined,
  warnings: string[],
): Record<string, Features> {
  const files = unzip(bytes, name, /\.(shp|dbf|prj|cpg)$/i);
  const byLowerCase = new Map([...files].map(([path, contents]) => [path.toLowerCase(), contents]));
  const stems = [...files.keys()].filter((path) => /\.shp$/i.test(path)).map((path) => path.slice(0, -4));
  if (stems.length === 0)
    throw errorAt(
      name,
      'the archive holds no shapefile; if the map is in it, unpack it first',
      'UNSUPPORTED_FORMAT',
    );
  const short = stems.map((stem) => stem.replace(/^.*\//, ''));
  const keys = new Set(short).size === stems.length ? short : stems;
  const read = (stem: string): Features => {
    const part = (extension: string) => byLowerCase.get(`${stem}.${extension}`.toLowerCase());
    return readShapefile(part, `${name}, ${stem.replace(/\p{Cc}/gu, '?')}`, encoding, warnings);
  };
  return Object.fromEntries(stems.map((stem, s) => [keys[s], read(stem)]));
}
