// three's PLYExporter writes only triangles, in single precision, and cannot keep a seam's vertices joined.

import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { entriesOf, splitVertices } from '../../mesh/split-vertices.ts';
import { gather } from '../../support/arrays.ts';
import { toUtf8, viewOf } from '../../support/bytes.ts';
import { dataOf } from '../data/surface-data.ts';
import type { WritableMesh } from '../mesh-file.ts';
import { type Warn, warnOfLosses } from '../writing/losses.ts';
import { checkRoundedUvs, toSingle } from '../writing/single-precision.ts';

type TypeName = 'uchar' | 'int' | 'float' | 'double';

const TYPES: Record<TypeName, { bytes: number; set(view: DataView, at: number, value: number): void }> = {
  uchar: { bytes: 1, set: (view, at, value) => view.setUint8(at, value) },
  int: { bytes: 4, set: (view, at, value) => view.setInt32(at, value, true) },
  float: { bytes: 4, set: (view, at, value) => view.setFloat32(at, value, true) },
  double: { bytes: 8, set: (view, at, value) => view.setFloat64(at, value, true) },
};

/** Properties of one type whose values are interleaved, or a list with `perCorner` items for each corner. */
interface Field {
  names: string[];
  type: TypeName;
  values: ArrayLike<number>;
  list?: { lengthType: TypeName; perCorner: number };
}

/** Float where that loses nothing, since more programs read it. */
function exactField(names: string[], values: ArrayLike<number>): Field {
  let type: TypeName = 'float';
  for (let i = 0; i < values.length; i++) if (!Object.is(Math.fround(values[i]), values[i])) type = 'double';
  return { names, type, values };
}

/** An attribute's values for each vertex; undefined if the corners at some vertex disagree. */
function perVertex(
  { indices, positions }: WritableMesh,
  values: ArrayLike<number>,
  size: number,
  entries: ArrayLike<number> = indices,
): Float64Array | undefined {
  const split = splitVertices(indices, positions.length / 3, (a, b) => entries[a] === entries[b]);
  return split.corners.length > positions.length / 3
    ? undefined
    : gather(values, size, entriesOf(split, entries));
}

function listField(mesh: WritableMesh, name: string, type: TypeName, values: ArrayLike<number>): Field {
  const perCorner = values.length / mesh.indices.length;
  let longest = 0;
  for (let f = 0; f < faceCount(mesh); f++)
    longest = Math.max(longest, faceStart(mesh, f + 1) - faceStart(mesh, f));
  const lengthType = perCorner * longest > 255 ? 'int' : 'uchar';
  return { names: [name], type, values, list: { lengthType, perCorner } };
}

function chooseFields(mesh: WritableMesh, warn: Warn): [vertex: Field[], face: Field[]] {
  const vertex = [exactField(['x', 'y', 'z'], mesh.positions)];
  const face = [listField(mesh, 'vertex_indices', 'int', mesh.indices)];
  const normals = mesh.normals && perVertex(mesh, mesh.normals, 3, mesh.normalIndices);
  if (normals) vertex.push({ names: ['nx', 'ny', 'nz'], type: 'float', values: normals });
  else if (mesh.normals) warnOfLosses(['the normals, since PLY has one a vertex and no hard edges'], warn);
  if (mesh.uvs) {
    // MeshLab reads UVs only as floats.
    const rounded = toSingle(mesh.uvs, 'PLY');
    checkRoundedUvs(mesh, rounded, 'PLY', warn);
    const values = perVertex(mesh, rounded, 2, mesh.uvIndices);
    if (values) vertex.push({ names: ['s', 't'], type: 'float', values });
    else face.push(listField(mesh, 'texcoord', 'float', gather(rounded, 2, mesh.uvIndices ?? mesh.indices)));
  }
  if (mesh.colors) {
    const values = Uint8ClampedArray.from(mesh.colors, (value) => 255 * value);
    vertex.push({ names: ['red', 'green', 'blue'], type: 'uchar', values });
  }
  for (const { name, per, values } of dataOf(mesh)) {
    const fields = per === 'face' ? face : vertex;
    if (fields.some(({ names }) => names.includes(name))) continue;
    const isByte = /^(red|green|blue|alpha)$/.test(name) && values.every((value) => value === (value & 255));
    fields.push(isByte ? { names: [name], type: 'uchar', values } : exactField([name], values));
  }
  return [vertex, face];
}

function declare(element: string, count: number, fields: Field[]): string[] {
  const properties = fields.flatMap(({ names, type, list }) => {
    const kind = list ? `list ${list.lengthType} ${type}` : type;
    return names.map((name) => `property ${kind} ${name.replace(/\s/g, '_')}`);
  });
  return [`element ${element} ${count}`, ...properties];
}

function encodeRecords(mesh: WritableMesh, count: number, fields: Field[]): Uint8Array {
  const sizeOf = ({ type, values, list }: Field): number =>
    values.length * TYPES[type].bytes + (list ? count * TYPES[list.lengthType].bytes : 0);
  const bytes = new Uint8Array(fields.reduce((size, field) => size + sizeOf(field), 0));
  const view = viewOf(bytes);
  let at = 0;
  const put = (type: TypeName, value: number): void => {
    TYPES[type].set(view, at, value);
    at += TYPES[type].bytes;
  };
  for (let record = 0; record < count; record++) {
    for (const { names, type, values, list } of fields) {
      const start = list ? list.perCorner * faceStart(mesh, record) : names.length * record;
      const end = list ? list.perCorner * faceStart(mesh, record + 1) : start + names.length;
      if (list) put(list.lengthType, end - start);
      for (let i = start; i < end; i++) put(type, values[i]);
    }
  }
  return bytes;
}

/** Binary, little-endian. UVs are `s` and `t` on the vertices or, with seams, `texcoord` lists on the faces. */
export function encodePly(mesh: WritableMesh, warn: Warn): Uint8Array[] {
  const [vertexFields, faceFields] = chooseFields(mesh, warn);
  const [vertices, faces] = [mesh.positions.length / 3, faceCount(mesh)];
  const declarations = [...declare('vertex', vertices, vertexFields), ...declare('face', faces, faceFields)];
  const header = ['ply', 'format binary_little_endian 1.0', ...declarations, 'end_header', ''].join('\n');
  return [
    toUtf8(header),
    encodeRecords(mesh, vertices, vertexFields),
    encodeRecords(mesh, faces, faceFields),
  ];
}
