import { EquimapError } from '../../errors.ts';
import { LIMITS } from '../../mesh/limits.ts';
import { counted, quote } from '../../support/messages.ts';
import { fromBase64, numbersFrom, numberType, sizeOf } from '../binary.ts';
import type { Imaging, LabelTable, ReadOptions } from '../mesh-file.ts';
import { findResource } from '../resources.ts';
import { checkByteCount, hasSignature } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { parseXml } from '../text/xml.ts';
import { inflate } from './gzip.ts';

export interface DataArray {
  /** Without `NIFTI_INTENT_`. */
  intent: string;
  /** The file and the array, to start a message with. */
  place: string;
  metadata: Map<string, string>;
  transforms: Imaging['transforms'];
  columns: number;
  /** Row after row. */
  values: Float64Array;
}

interface Element {
  [attribute: `@${string}`]: string | undefined;
  MetaData?: { MD?: { Name?: unknown; Value?: unknown }[] };
  LabelTable?: { Label?: Element[] };
  '#text'?: string;
  CoordinateSystemTransformMatrix?: Record<'DataSpace' | 'TransformedSpace' | 'MatrixData', unknown>[];
  DataArray?: Element[];
  Data?: unknown;
}

function fail(place: string, cause: string): never {
  throw new EquimapError('INVALID_FILE', `${place}: ${cause}`);
}

const metadataOf = ({ MetaData }: Element): [string, string][] =>
  (MetaData?.MD ?? []).map(({ Name = '', Value = '' }) => [String(Name).trim(), String(Value).trim()]);

function transformsOf(
  { CoordinateSystemTransformMatrix = [] }: Element,
  place: string,
): Imaging['transforms'] {
  return CoordinateSystemTransformMatrix.flatMap(({ DataSpace, TransformedSpace, MatrixData = '' }) => {
    const matrix = String(MatrixData).match(/\S+/g)?.map(Number);
    if (!matrix) return [];
    if (matrix.length !== 16 || !matrix.every(Number.isFinite))
      fail(place, 'its transform is not 4 by 4 numbers');
    const [from, to] = [DataSpace, TransformedSpace].map((space) => String(space || 'NIFTI_XFORM_UNKNOWN'));
    return { from, to, matrix };
  });
}

/** Old files call the key an index. */
function labelsOf({ LabelTable }: Element): LabelTable {
  return new Map(
    (LabelTable?.Label ?? []).map((label) => {
      const color = ['Red', 'Green', 'Blue', 'Alpha'].map((channel) =>
        Number(label[`@${channel}`] ?? (channel === 'Alpha' ? 1 : Number.NaN)),
      );
      const key = Number(label['@Key'] ?? label['@Index']);
      return [
        key,
        {
          name: label['#text']?.trim() || String(key),
          color: color.every(Number.isFinite) ? color : undefined,
        },
      ];
    }),
  );
}

async function storedBytes(
  array: Element,
  text: string,
  length: number,
  place: string,
  options: ReadOptions,
): Promise<Uint8Array> {
  const encoding = array['@Encoding'] ?? '';
  if (/GZip|B64GZ/i.test(encoding)) return inflate(fromBase64(text, place), place, length);
  if (/Base64|B64BIN/i.test(encoding)) return fromBase64(text, place);
  if (!/External|EXTBIN/i.test(encoding)) fail(place, `${quote(encoding)} is no GIFTI encoding`);
  const [path, offset] = [array['@ExternalFileName'] ?? '', Number(array['@ExternalFileOffset'] ?? 0)];
  const file = await findResource(path, options);
  if (!file)
    throw new EquimapError('IO', `${place}: its data are in ${quote(path)}, which must be beside it`);
  return offset >= 0
    ? file.bytes.subarray(offset, offset + length)
    : fail(place, 'its offset is no count of bytes');
}

async function storedValues(
  array: Element,
  count: number,
  place: string,
  options: ReadOptions,
): Promise<Float64Array> {
  const text = typeof array.Data === 'string' ? array.Data : '';
  const misfit = (found: number): never =>
    fail(place, `it promises ${counted(count, 'value')}, but holds ${Math.floor(found)}`);
  if (/ASCII/i.test(array['@Encoding'] ?? '')) {
    const words = text.match(/\S+/g) ?? [];
    const stray = words.find((word) => Number.isNaN(Number(word)) && !/^[-+]?nan$/i.test(word));
    if (stray) fail(place, `${quote(stray)} is not a number`);
    return words.length === count ? Float64Array.from(words, Number) : misfit(words.length);
  }
  const typeName = (array['@DataType'] ?? '').replace('NIFTI_TYPE_', '');
  const type = numberType(typeName) ?? fail(place, `its data type ${quote(typeName)} cannot be read`);
  const bytes = await storedBytes(array, text, sizeOf(type) * count, place, options);
  if (bytes.length !== sizeOf(type) * count) misfit(bytes.length / sizeOf(type));
  return numbersFrom(bytes, type, /big/i.test(array['@Endian'] ?? ''));
}

/** The metadata and the arrays of a GIFTI file, in any encoding, and gzipped as a whole or not. */
export async function readDataArrays(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions,
): Promise<{ metadata: Map<string, string>; labels: LabelTable; arrays: DataArray[] }> {
  const text = decodeText(
    hasSignature(bytes, '\x1f\x8b') ? inflate(bytes, name) : bytes,
    name,
    undefined,
    [],
  ).trimStart();
  const root = parseXml<{ GIFTI?: Element }>(
    text,
    name,
    /^(DataArray|MD|Label|CoordinateSystemTransformMatrix)$/,
  ).GIFTI;
  if (!root?.DataArray) fail(name, 'not a GIFTI file, or one with no data arrays');
  const arrays: DataArray[] = [];
  let total = 0;
  for (const [i, array] of root.DataArray.entries()) {
    const place = `${name}, data array ${i + 1}`;
    const dimensions = Number(array['@Dimensionality']);
    const [rows, ...others] = Array.from(
      { length: dimensions >= 1 && dimensions <= 6 ? dimensions : 0 },
      (_, k) => Number(array[`@Dim${k}`]),
    );
    if (![rows, ...others].every((size) => Number.isInteger(size) && size >= 0))
      fail(place, 'its dimensions are not whole numbers');
    const columns = others.reduce((a, b) => a * b, 1);
    total += rows * columns;
    checkByteCount(8 * total, `${place}, unpacked`, LIMITS.bytes);
    const stored = await storedValues(array, rows * columns, place, options);
    const isByColumn = /col/i.test(array['@ArrayIndexingOrder'] ?? '');
    const intent = (array['@Intent'] ?? '').replace('NIFTI_INTENT_', '');
    // Some writers leave the intent out, but only labels are whole numbers with a table of names.
    const isLabels =
      /^(NONE)?$/.test(intent) &&
      /INT/.test(array['@DataType'] ?? '') &&
      (root.LabelTable?.Label?.length ?? 0) > 1;
    arrays.push({
      intent: isLabels ? 'LABEL' : intent,
      place,
      metadata: new Map(metadataOf(array)),
      transforms: intent === 'POINTSET' ? transformsOf(array, place) : [],
      columns,
      values: isByColumn
        ? stored.map((_, at) => stored[(at % columns) * rows + Math.floor(at / columns)])
        : stored,
    });
  }
  return { metadata: new Map(metadataOf(root)), labels: labelsOf(root), arrays };
}
