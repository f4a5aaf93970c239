/// <reference path="./shpjs.d.ts" />
import type { FeatureCollection, Geometry, Position } from 'geojson';
import { parseDbf, parseShp } from 'shpjs';
import { EquimapError } from '../../errors.ts';
import { concatenate, viewOf } from '../../support/bytes.ts';
import { counted } from '../../support/messages.ts';
import { unzip } from '../archive.ts';
import { decodeText } from '../text/decode.ts';
import { longIntegerWarning, losesDigits } from '../text/json.ts';
import { checkMapSize } from './limits.ts';
import { toDegrees } from './prj.ts';

type Features = FeatureCollection<Geometry | null>;

/** The code pages that a .cpg names by number, where that is not `windows-` and the number. */
const CODE_PAGES: Record<string, string> = {
  65001: 'utf-8',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  866: 'ibm866',
};
/** The code pages that byte 29 of a .dbf names. */
const LANGUAGE_DRIVERS: Record<number, number> = {
  19: 932,
  38: 866,
  77: 936,
  78: 949,
  79: 950,
  101: 866,
  120: 950,
  121: 949,
  122: 936,
  123: 932,
  124: 874,
  125: 1255,
  126: 1256,
  200: 1250,
  201: 1251,
  202: 1254,
  203: 1253,
  204: 1257,
};
const DELETED = 0x2a;
/** Where a field's header has its type, and the type of text. */
const [FIELD_TYPE, TEXT_TYPE] = [11, 0x43];
/** Bytes for each point of a .shp, at the least. */
const POINT_BYTES = 16;

const damaged = (place: string, cause?: unknown): EquimapError =>
  new EquimapError('INVALID_FILE', `${place}: the file is damaged or cut short`, { cause });

function encodingNamed(stated: string): string | undefined {
  const [, part] = /^(?:iso)?[-_ ]?8859[-_ ]?(\d+)$/i.exec(stated) ?? [];
  const [, page] = /^(?:ansi|cp|oem|windows)?[-_ ]?(\d+)$/i.exec(stated) ?? [];
  try {
    return new TextDecoder(
      part ? `iso-8859-${part}` : page ? (CODE_PAGES[page] ?? `windows-${page}`) : stated,
    ).encoding;
  } catch {
    return undefined;
  }
}

/** By the .cpg; failing that UTF-8 if the text is valid as that, then the .dbf's own mark, then `fallback`. */
function encodingOf(
  dbf: Uint8Array,
  cpg: string | undefined,
  fallback: string | undefined,
  place: string,
  warnings: string[],
): string {
  const records = dbf.subarray(viewOf(dbf).getUint16(8, true));
  const isUtf8 = !new TextDecoder().decode(records).includes('\ufffd');
  const stated = encodingNamed(cpg ?? '');
  if (stated) return stated;
  if (isUtf8) return 'utf-8';
  const marked = encodingNamed(String(LANGUAGE_DRIVERS[dbf[29]])) ?? encodingNamed(fallback ?? '');
  if (!marked)
    warnings.push(
      `${place}: no encoding is stated, so it was read as Windows-1252; if names look wrong, set encoding to the right one`,
    );
  return marked ?? 'windows-1252';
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
  encoding: string,
  place: string,
  warnings: string[],
): (object | null)[] {
  const view = viewOf(dbf);
  const [count, start, length] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)];
  if (length === 0 || start + count * length > dbf.length) throw damaged(place);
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
    throw damaged(place);
  checkMapSize(place, 'points', Math.floor(shp.length / POINT_BYTES / 2));
  try {
    return parseShp(shp).map((geometry) => {
      delete geometry?.bbox;
      return geometry;
    });
  } catch (cause) {
    throw damaged(place, cause);
  }
}

/** Takes projected shapes back to degrees, since their own projection may not keep areas. Undefined if it cannot. */
function inDegrees(shapes: (Geometry | null)[], prj: string): (Geometry | null)[] | undefined {
  try {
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
  } catch {
    return undefined;
  }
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
  if (dbf && dbf.length < 33) throw damaged(`${place}.dbf`);
  const records =
    dbf &&
    readRecords(dbf, encodingOf(dbf, cpg, encoding, `${place}.dbf`, warnings), `${place}.dbf`, warnings);
  if (records && records.length !== given.length)
    throw new EquimapError(
      'INVALID_FILE',
      `${place}.dbf: ${counted(records.length, 'record')} for ${counted(given.length, 'shape')}`,
    );
  const shapes = prj ? inDegrees(given, prj) : given;
  if (!shapes)
    warnings.push(
      `${place}.prj: this projection cannot be turned into degrees here, so the map is taken as flat, with the areas that it has there; to avoid that, convert it first, for example with ogr2ogr -t_srs EPSG:4326`,
    );
  const features = (shapes ?? given).flatMap((geometry, f) =>
    records?.[f] === null ? [] : { type: 'Feature' as const, properties: records?.[f] ?? {}, geometry },
  );
  return {
    type: 'FeatureCollection',
    ...(shapes ? {} : { crs: { type: 'name', properties: { name: prj } } }),
    features,
  };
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
    throw new EquimapError(
      'UNSUPPORTED_FORMAT',
      `${name}: the archive holds no shapefile; if the map is in it, unpack it first`,
    );
  const short = stems.map((stem) => stem.replace(/^.*\//, ''));
  return Object.fromEntries(
    stems.map((stem, s) => [
      new Set(short).size === stems.length ? short[s] : stem,
      readShapefile(
        (extension) => byLowerCase.get(`${stem}.${extension}`.toLowerCase()),
        `${name}, ${stem.replace(/\p{Cc}/gu, '?')}`,
        encoding,
        warnings,
      ),
    ]),
  );
}
