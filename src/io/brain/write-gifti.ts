import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { escapeXml } from '../../messages.ts';
import { toUtf8 } from '../../support/bytes.ts';
import { toBase64 } from '../binary.ts';
import type { SurfaceData } from '../data/surface-data.ts';
import type { Imaging, LabelTable, WritableMesh } from '../mesh-file.ts';
import { deflate } from './gzip.ts';

const UNKNOWN = 'NIFTI_XFORM_UNKNOWN';
const IDENTITY = { from: UNKNOWN, to: UNKNOWN, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] };
const MISSING = { name: 'missing', color: [1, 1, 1, 0] };
/** These tell of the writing of the old file, and would be false of this one. */
const OF_THE_OLD_FILE = /^(Date|UserName|gifticlib-version)$/;

const element = (name: string, text: string): string => `<${name}>${escapeXml(text)}</${name}>`;

function metadataElement(old?: Map<string, string>, own: Record<string, string | undefined> = {}): string {
  const entries = [...new Map([...(old ?? []), ...Object.entries(own).filter(([, value]) => value)])]
    .filter(([name]) => !OF_THE_OLD_FILE.test(name))
    .map(([name, value = '']) => `<MD>${element('Name', name)}${element('Value', value)}</MD>\n`);
  return `<MetaData>${entries.join('')}</MetaData>\n`;
}

/** nibabel takes the matrix's shape from its lines. */
function transformElement({ from, to, matrix }: Imaging['transforms'][number]): string {
  const rows = [0, 4, 8, 12].map((first) => matrix.slice(first, first + 4).join(' '));
  const parts =
    element('DataSpace', from) + element('TransformedSpace', to) + element('MatrixData', rows.join('\n'));
  return `<CoordinateSystemTransformMatrix>${parts}</CoordinateSystemTransformMatrix>\n`;
}

function dataArray(
  intent: 'POINTSET' | 'TRIANGLE' | 'SHAPE' | 'LABEL',
  values: Float32Array | Int32Array,
  description: string,
): string {
  const shape =
    intent === 'SHAPE' || intent === 'LABEL'
      ? `Dimensionality="1" Dim0="${values.length}"`
      : `Dimensionality="2" Dim0="${values.length / 3}" Dim1="3"`;
  return (
    `<DataArray Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${values instanceof Float32Array ? 'FLOAT32' : 'INT32'}" ` +
    `ArrayIndexingOrder="RowMajorOrder" ${shape} Encoding="GZipBase64Binary" ` +
    'Endian="LittleEndian" ExternalFileName="" ExternalFileOffset="">\n' +
    `${description}<Data>${toBase64(deflate(new Uint8Array(values.buffer)))}</Data>\n</DataArray>\n`
  );
}

/** A file has one table of labels. So a key that two arrays give different names gets a new number in the later one. */
function dataArrays(data: SurfaceData[]): { table: string; arrays: string[] } {
  const table: LabelTable = new Map();
  const arrays = data.map(({ name, values, labels }) => {
    const description = metadataElement(undefined, { Name: name });
    if (!labels) return dataArray('SHAPE', Float32Array.from(values), description);
    const keys = new Map<number, number>();
    const missing = values.some(Number.isNaN) ? [[Number.NaN, MISSING] as const] : [];
    for (const [key, label] of [...labels, ...missing]) {
      const isFree = !Number.isNaN(key) && (table.get(key) ?? label).name === label.name;
      keys.set(key, isFree ? key : 1 + Math.max(-1, ...table.keys(), ...labels.keys()));
      table.set(keys.get(key) as number, label);
    }
    const renumbered = Int32Array.from(values, (key) => keys.get(key) ?? key);
    return dataArray('LABEL', renumbered, description);
  });
  const entries = Array.from(table, ([key, { name, color }]) => {
    const channels = color?.map((value, k) => ` ${['Red', 'Green', 'Blue', 'Alpha'][k]}="${value}"`) ?? [];
    return `<Label Key="${key}"${channels.join('')}>${escapeXml(name)}</Label>\n`;
  });
  return { table: `<LabelTable>${entries.join('')}</LabelTable>\n`, arrays };
}

function giftiFile(metadata: string, surface: string[], data: SurfaceData[]): Uint8Array[] {
  const { table, arrays } = dataArrays(data);
  const start = `<?xml version="1.0" encoding="UTF-8"?>\n<GIFTI Version="1.0" NumberOfDataArrays="${surface.length + arrays.length}">\n`;
  return [start, metadata, table, ...surface, ...arrays, '</GIFTI>\n'].map(toUtf8);
}

/** A file of data alone, one number for each vertex. */
export const encodeGiftiData = (data: SurfaceData[], anatomy?: string): Uint8Array[] =>
  giftiFile(metadataElement(undefined, { AnatomicalStructurePrimary: anatomy }), [], data);

/** A surface file: points and triangles, with the transforms and metadata that the mesh came with. */
export function encodeGifti(
  mesh: WritableMesh,
  positions: Float32Array,
  data: SurfaceData[],
  geometry?: 'Flat' | 'Spherical',
): Uint8Array[] {
  const { metadata, transforms = [] } = mesh.imaging ?? {};
  const isCut = metadata?.triangles.get('TopologicalType') === 'Closed' && geometry === 'Flat';
  const ofPoints =
    metadataElement(metadata?.points, { AnatomicalStructurePrimary: mesh.anatomy, GeometricType: geometry }) +
    (transforms.length > 0 ? transforms : [IDENTITY]).map(transformElement).join('');
  const ofTriangles = metadataElement(metadata?.triangles, isCut ? { TopologicalType: 'Cut' } : {});
  const triangles = Int32Array.from(triangleCorners(mesh), (corner) => mesh.indices[corner]);
  const surface = [dataArray('POINTSET', positions, ofPoints), dataArray('TRIANGLE', triangles, ofTriangles)];
  return giftiFile(metadataElement(metadata?.file), surface, data);
}
