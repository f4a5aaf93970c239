import { triangleCorners } from '../../mesh/planar/polygon.ts';
import type { Imaging, WritableMesh } from '../mesh-file.ts';
import { deflate } from './gzip.ts';

const BASE64_PIECE = 3 * 2 ** 12;

function base64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += BASE64_PIECE)
    text += btoa(String.fromCharCode(...bytes.subarray(at, at + BASE64_PIECE)));
  return text;
}

const UNKNOWN = 'NIFTI_XFORM_UNKNOWN';
const IDENTITY = { from: UNKNOWN, to: UNKNOWN, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] };
/** These tell of the writing of the old file, and would be false of this one. */
const OF_THE_OLD_FILE = /^(Date|UserName|gifticlib-version)$/;

const element = (name: string, text: string): string =>
  `<${name}>${text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/(?![\t\n\r])\p{Cc}/gu, '')}</${name}>`;

function metadataElement(
  old: Map<string, string> | undefined,
  own: Record<string, string | undefined> = {},
): string {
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
  intent: 'POINTSET' | 'TRIANGLE' | 'SHAPE',
  values: Float32Array | Int32Array,
  description: string,
): string {
  const shape =
    intent === 'SHAPE'
      ? `Dimensionality="1" Dim0="${values.length}"`
      : `Dimensionality="2" Dim0="${values.length / 3}" Dim1="3"`;
  return (
    `<DataArray Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${values instanceof Float32Array ? 'FLOAT32' : 'INT32'}" ` +
    `ArrayIndexingOrder="RowMajorOrder" ${shape} Encoding="GZipBase64Binary" ` +
    'Endian="LittleEndian" ExternalFileName="" ExternalFileOffset="">\n' +
    `${description}<Data>${base64(deflate(new Uint8Array(values.buffer)))}</Data>\n</DataArray>\n`
  );
}

const giftiFile = (metadata: string, arrays: string[]): Uint8Array[] =>
  [
    `<?xml version="1.0" encoding="UTF-8"?>\n<GIFTI Version="1.0" NumberOfDataArrays="${arrays.length}">\n${metadata}<LabelTable/>\n`,
    ...arrays,
    '</GIFTI>\n',
  ].map((part) => new TextEncoder().encode(part));

/** A file of one value for each vertex. */
export function encodeGiftiValues(name: string, values: ArrayLike<number>, anatomy?: string): Uint8Array[] {
  const array = dataArray('SHAPE', Float32Array.from(values), metadataElement(undefined, { Name: name }));
  return giftiFile(metadataElement(undefined, { AnatomicalStructurePrimary: anatomy }), [array]);
}

/** A surface file: points and triangles, with the transforms and metadata that the mesh came with. */
export function encodeGifti(
  mesh: WritableMesh,
  positions: Float32Array,
  geometry?: 'Flat' | 'Spherical',
): Uint8Array[] {
  const { metadata, transforms = [] } = mesh.imaging ?? {};
  const wasClosed = metadata?.triangles.get('TopologicalType') === 'Closed';
  return giftiFile(metadataElement(metadata?.file), [
    dataArray(
      'POINTSET',
      positions,
      metadataElement(metadata?.points, {
        AnatomicalStructurePrimary: mesh.anatomy,
        GeometricType: geometry,
      }) + (transforms.length > 0 ? transforms : [IDENTITY]).map(transformElement).join(''),
    ),
    dataArray(
      'TRIANGLE',
      Int32Array.from(triangleCorners(mesh), (corner) => mesh.indices[corner]),
      metadataElement(
        metadata?.triangles,
        wasClosed && geometry === 'Flat' ? { TopologicalType: 'Cut' } : {},
      ),
    ),
  ]);
}
