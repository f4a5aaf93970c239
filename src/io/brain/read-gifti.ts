import { counted, errorAt, quote } from '../../messages.ts';
import { fromBase64, numbersFrom, numberType, sizeOf } from '../binary.ts';
import { numberedLabels, propertiesOf, type SurfaceData } from '../data/surface-data.ts';
import { MeshBuilder } from '../mesh-builder.ts';
import type { Imaging, LabelTable, MeshFile, ReadOptions } from '../mesh-file.ts';
import { findResource } from '../mesh-file.ts';
import { checkByteCount, hasSignature } from '../signatures.ts';
import { decodeText } from '../text/decode.ts';
import { numbersIn, parseXml } from '../text/xml.ts';
import { inflate } from './gzip.ts';

interface DataArray {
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

interface Gifti {
  metadata: Map<string, string>;
  labels: LabelTable;
  arrays: DataArray[];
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

const metadataOf = ({ MetaData }: Element): Map<string, string> =>
  new Map(MetaData?.MD?.map(({ Name = '', Value = '' }) => [String(Name).trim(), String(Value).trim()]));

function transformsOf(array: Element, place: string): Imaging['transforms'] {
  const transforms = array.CoordinateSystemTransformMatrix ?? [];
  return transforms.flatMap(({ DataSpace, TransformedSpace, MatrixData = '' }) => {
    const matrix = String(MatrixData).match(/\S+/g)?.map(Number);
    if (!matrix) return [];
    if (matrix.length !== 16 || !matrix.every(Number.isFinite))
      throw errorAt(place, 'its transform is not 4 by 4 numbers');
    const [from, to] = [DataSpace, TransformedSpace].map((space) => String(space || 'NIFTI_XFORM_UNKNOWN'));
    return { from, to, matrix };
  });
}

/** Old files call the key an index. */
function labelsOf({ LabelTable }: Element): LabelTable {
  const labels: LabelTable = new Map();
  for (const label of LabelTable?.Label ?? []) {
    const color = [label['@Red'], label['@Green'], label['@Blue'], label['@Alpha'] ?? 1].map(Number);
    const key = Number(label['@Key'] ?? label['@Index']);
    const name = label['#text']?.trim() || String(key);
    labels.set(key, { name, color: color.every(Number.isFinite) ? color : undefined });
  }
  return labels;
}

/** An array's numbers as they are stored, in any encoding. */
async function storedValues(
  array: Element,
  count: number,
  place: string,
  options: ReadOptions,
): Promise<Float64Array> {
  const { '@Encoding': encoding = '', '@ExternalFileName': path = '', '@DataType': dataType = '' } = array;
  const text = typeof array.Data === 'string' ? array.Data : '';
  const checkCount = (found: number): void => {
    if (found !== count)
      throw errorAt(place, `it promises ${counted(count, 'value')}, but holds ${Math.floor(found)}`);
  };
  if (/ASCII/i.test(encoding)) {
    const values = numbersIn(text, place, /^[-+]?nan$/i);
    checkCount(values.length);
    return values;
  }
  const typeName = dataType.replace('NIFTI_TYPE_', '');
  const type = numberType(typeName);
  if (!type) throw errorAt(place, `its data type ${quote(typeName)} cannot be read`);
  const length = sizeOf(type) * count;
  let bytes: Uint8Array;
  if (/GZip|B64GZ/i.test(encoding)) bytes = inflate(fromBase64(text, place), place, length);
  else if (/Base64|B64BIN/i.test(encoding)) bytes = fromBase64(text, place);
  else if (/External|EXTBIN/i.test(encoding)) {
    const [file, offset] = [await findResource(path, options), Number(array['@ExternalFileOffset'] ?? 0)];
    if (!file) throw errorAt(place, `its data are in ${quote(path)}, which must be beside it`, 'IO');
    if (!(offset >= 0)) throw errorAt(place, 'its offset is no count of bytes');
    bytes = file.bytes.subarray(offset, offset + length);
  } else throw errorAt(place, `${quote(encoding)} is no GIFTI encoding`);
  checkCount(bytes.length / sizeOf(type));
  return numbersFrom(bytes, type, /big/i.test(array['@Endian'] ?? ''));
}

/** The metadata and the arrays of a GIFTI file, in any encoding, and gzipped as a whole or not. */
async function readDataArrays(bytes: Uint8Array, name: string, options: ReadOptions): Promise<Gifti> {
  const text = decodeText(hasSignature(bytes, '\x1f\x8b') ? inflate(bytes, name) : bytes, name).trimStart();
  const repeated = /^(DataArray|MD|Label|CoordinateSystemTransformMatrix)$/;
  const root = parseXml<{ GIFTI?: Element }>(text, name, repeated).GIFTI;
  if (!root?.DataArray) throw errorAt(name, 'not a GIFTI file, or one with no data arrays');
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
      throw errorAt(place, 'its dimensions are not whole numbers');
    const columns = others.reduce((a, b) => a * b, 1);
    total += rows * columns;
    checkByteCount(8 * total, `${place}, unpacked`);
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
      metadata: metadataOf(array),
      transforms: intent === 'POINTSET' ? transformsOf(array, place) : [],
      columns,
      values: isByColumn
        ? stored.map((_, at) => stored[(at % columns) * rows + Math.floor(at / columns)])
        : stored,
    });
  }
  return { metadata: metadataOf(root), labels: labelsOf(root), arrays };
}

/** A time series may have thousands. */
const MOST_PROPERTIES = 256;
const ANATOMY = 'AnatomicalStructurePrimary';
const NOT_DATA = ['POINTSET', 'TRIANGLE', 'NODE_INDEX'];

/** Each column of data. Those of a sparse file are spread over `count` vertices, with NaN between. */
function dataIn({ arrays, labels }: Gifti, count: number): SurfaceData[] {
  const nodes = arrays.find(({ intent }) => intent === 'NODE_INDEX')?.values;
  const data: SurfaceData[] = [];
  for (const { intent, metadata, columns, values } of arrays) {
    if (NOT_DATA.includes(intent)) continue;
    for (let column = 0; column < columns && data.length < MOST_PROPERTIES; column++) {
      const given = values.filter((_, i) => i % columns === column);
      const spread = nodes ? new Float64Array(count).fill(Number.NaN) : given;
      for (const [i, node] of nodes?.entries() ?? []) spread[node] = given[i];
      const name = metadata.get('Name')?.replace(/^.*[/\\]/, '') || (intent === 'LABEL' ? 'label' : 'data');
      data.push({
        name: data.some((other) => other.name === name) || columns > 1 ? `${name} ${data.length + 1}` : name,
        per: 'vertex',
        values: spread,
        labels: intent === 'LABEL' ? new Map([...(numberedLabels(spread) ?? []), ...labels]) : undefined,
      });
    }
  }
  return data;
}

/** The data that a GIFTI file holds for each of `count` vertices. */
export async function readGiftiData(
  bytes: Uint8Array,
  name: string,
  count: number,
  options: ReadOptions,
): Promise<SurfaceData[]> {
  return dataIn(await readDataArrays(bytes, name, options), count);
}

/** Coordinates are taken as they are stored, as nibabel and Workbench take them. */
export async function readGifti(bytes: Uint8Array, name: string, options: ReadOptions): Promise<MeshFile> {
  const gifti = await readDataArrays(bytes, name, options);
  const { metadata, arrays } = gifti;
  const [pointSets, triangleSets] = ['POINTSET', 'TRIANGLE'].map((kind) =>
    arrays.filter(({ intent }) => intent === kind),
  );
  const [[points], [triangles]] = [pointSets, triangleSets];
  const lacking = (held: string): Error => errorAt(name, `the file holds ${held}`, 'INVALID_MESH');
  if (!points && !triangles) throw lacking('data for vertices but no surface; give it as weights or as data');
  if (!points || !triangles) throw lacking(points ? 'points but no triangles' : 'triangles but no points');
  let array = points;
  const row = (): number => (array === points ? builder.vertexCount : builder.faceCount);
  const cursor = { name, place: (): string => `${array.place}, row ${row()} (counting from 0)` };
  const builder = new MeshBuilder(cursor);
  for (array of [points, triangles]) {
    if (array.columns !== 3) throw errorAt(cursor, `it has ${counted(array.columns, 'column')}, not 3`);
    if (array === points) builder.addVertices(array.values);
    else builder.addTriangles(array.values);
  }
  const data = dataIn(gifti, builder.vertexCount);
  const fitting = data.filter(({ values }) => values.length === builder.vertexCount);
  const unread = pointSets.length + triangleSets.length - 2 + data.length - fitting.length;
  if (unread > 0) builder.warnings.push(`${name}: left out ${counted(unread, 'further data array')}`);
  return {
    ...builder.finish(),
    ...propertiesOf(fitting),
    anatomy: points.metadata.get(ANATOMY) ?? metadata.get(ANATOMY),
    imaging: {
      metadata: { file: metadata, points: points.metadata, triangles: triangles.metadata },
      transforms: points.transforms,
    },
  };
}
