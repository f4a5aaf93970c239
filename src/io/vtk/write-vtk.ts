import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { escapeXml } from '../../messages.ts';
import { concatenate, toUtf8 } from '../../support/bytes.ts';
import { bytesFrom, toBase64 } from '../binary.ts';
import { dataOf, type SurfaceData } from '../data/surface-data.ts';
import type { WritableMesh } from '../mesh-file.ts';

const encode = (part: string | Uint8Array): Uint8Array => (typeof part === 'string' ? toUtf8(part) : part);
const dataPer = (mesh: WritableMesh, kind: SurfaceData['per']): SurfaceData[] =>
  dataOf(mesh).filter(({ per }) => per === kind);

/** Version 4.2, which every VTK reads, and binary, since its text cannot hold NaN. */
export function encodeLegacyVtk(mesh: WritableMesh): Uint8Array[] {
  const [vertices, faces] = [mesh.positions.length / 3, faceCount(mesh)];
  const polygons = new Int32Array(faces + mesh.indices.length);
  for (let face = 0, at = 0; face < faces; face++) {
    polygons[at++] = faceStart(mesh, face + 1) - faceStart(mesh, face);
    for (let corner = faceStart(mesh, face); corner < faceStart(mesh, face + 1); corner++)
      polygons[at++] = mesh.indices[corner];
  }
  const arrays = (heading: string, data: SurfaceData[]): (string | Uint8Array)[] =>
    data.flatMap(({ name, values }, i) => [
      i === 0 ? `\n${heading} ${values.length}\nFIELD FieldData ${data.length}` : '',
      `\n${encodeURIComponent(name) || 'data'} 1 ${values.length} double\n`,
      bytesFrom(values, 'float64', true),
    ]);
  return [
    `# vtk DataFile Version 4.2\nFrom equimap\nBINARY\nDATASET POLYDATA\nPOINTS ${vertices} double\n`,
    bytesFrom(mesh.positions, 'float64', true),
    `\nPOLYGONS ${faces} ${polygons.length}\n`,
    bytesFrom(polygons, 'int32', true),
    ...arrays('CELL_DATA', dataPer(mesh, 'face')),
    ...arrays('POINT_DATA', dataPer(mesh, 'vertex')),
    '\n',
  ].map(encode);
}

function dataArray(name: string, values: ArrayLike<number>, type = 'Float64', components = 1): string {
  const bytes = bytesFrom(values, type === 'Int32' ? 'int32' : 'float64');
  const data = toBase64(concatenate([bytesFrom([bytes.length], 'int32'), bytes]));
  return `<DataArray type="${type}" Name="${escapeXml(name)}" NumberOfComponents="${components}" format="binary">${data}</DataArray>\n`;
}

export function encodeXmlVtk(mesh: WritableMesh): Uint8Array[] {
  const arraysPer = (kind: SurfaceData['per']): string[] =>
    dataPer(mesh, kind).map(({ name, values }) => dataArray(name, values));
  const within = (tag: string, arrays: string[]): string[] => [`<${tag}>\n`, ...arrays, `</${tag}>\n`];
  const ends = new Int32Array(faceCount(mesh)).map((_, face) => faceStart(mesh, face + 1));
  return [
    '<?xml version="1.0"?>\n<VTKFile type="PolyData" version="0.1" byte_order="LittleEndian">\n<PolyData>\n',
    `<Piece NumberOfPoints="${mesh.positions.length / 3}" NumberOfPolys="${ends.length}">\n`,
    ...within('PointData', arraysPer('vertex')),
    ...within('CellData', arraysPer('face')),
    ...within('Points', [dataArray('Points', mesh.positions, 'Float64', 3)]),
    ...within('Polys', [
      dataArray('connectivity', mesh.indices, 'Int32'),
      dataArray('offsets', ends, 'Int32'),
    ]),
    '</Piece>\n</PolyData>\n</VTKFile>\n',
  ].map(encode);
}
