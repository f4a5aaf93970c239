import { triangleCorners } from '../../mesh/planar/polygon.ts';
import type { WritableMesh } from '../mesh-file.ts';
import { type Warn, warnOfLosses } from '../writing/losses.ts';
import { toSingle } from '../writing/single-precision.ts';
import { deflate } from './gzip.ts';

const BASE64_PIECE = 3 * 2 ** 12;

function base64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += BASE64_PIECE)
    text += btoa(String.fromCharCode(...bytes.subarray(at, at + BASE64_PIECE)));
  return text;
}

const IDENTITY =
  '<CoordinateSystemTransformMatrix><DataSpace>NIFTI_XFORM_UNKNOWN</DataSpace><TransformedSpace>NIFTI_XFORM_UNKNOWN</TransformedSpace>' +
  '<MatrixData>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</MatrixData></CoordinateSystemTransformMatrix>\n';

function dataArray(values: Float32Array | Int32Array, metadata: Record<string, string | undefined>): string {
  const isPoints = values instanceof Float32Array;
  const entries = Object.entries(metadata).flatMap(([name, value]) =>
    value ? `<MD><Name>${name}</Name><Value>${value.replace(/[^\w .-]/g, '')}</Value></MD>` : [],
  );
  return (
    `<DataArray Intent="NIFTI_INTENT_${isPoints ? 'POINTSET' : 'TRIANGLE'}" DataType="NIFTI_TYPE_${isPoints ? 'FLOAT32' : 'INT32'}" ` +
    `ArrayIndexingOrder="RowMajorOrder" Dimensionality="2" Dim0="${values.length / 3}" Dim1="3" Encoding="GZipBase64Binary" ` +
    `Endian="LittleEndian" ExternalFileName="" ExternalFileOffset="">\n<MetaData>${entries.join('')}</MetaData>\n` +
    `${isPoints ? IDENTITY : ''}<Data>${base64(deflate(new Uint8Array(values.buffer)))}</Data>\n</DataArray>\n`
  );
}

/** A surface file, which holds points and triangles and nothing else. */
export function encodeGifti(
  mesh: WritableMesh,
  geometry: 'Flat' | 'Spherical' | undefined,
  warn: Warn,
): Uint8Array[] {
  const extras = {
    'the colours': mesh.colors,
    'the normals': mesh.normals,
    'the UVs': geometry === 'Flat' ? undefined : mesh.uvs,
  };
  warnOfLosses(
    Object.entries(extras).flatMap(([words, values]) => (values ? words : [])),
    warn,
  );
  if (mesh.faceStarts) warn('GIFTI holds only triangles, so the polygons were split', 'left-out');
  const parts = [
    '<?xml version="1.0" encoding="UTF-8"?>\n<GIFTI Version="1.0" NumberOfDataArrays="2">\n<MetaData/>\n<LabelTable/>\n',
    dataArray(toSingle(mesh.positions, 'GIFTI'), {
      AnatomicalStructurePrimary: mesh.anatomy,
      GeometricType: geometry,
    }),
    dataArray(
      Int32Array.from(triangleCorners(mesh), (corner) => mesh.indices[corner]),
      {},
    ),
    '</GIFTI>\n',
  ];
  return parts.map((part) => new TextEncoder().encode(part));
}
