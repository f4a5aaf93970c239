// Files of every format, made with none of the product's code.
import { facesOf, pointsOf, type TestMesh } from './meshes.ts';

export const bytesOf = (text: string) => new TextEncoder().encode(text);
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const linesOf = (lines: string[]) => `${lines.join('\n')}\n`;

export function objText(mesh: TestMesh) {
  const faces = facesOf(mesh).map((face) => `f ${face.map((v) => v + 1).join(' ')}`);
  return linesOf([...pointsOf(mesh).map((point) => `v ${point.join(' ')}`), ...faces]);
}

const recordsOf = (mesh: TestMesh) => [
  ...pointsOf(mesh),
  ...facesOf(mesh).map((face) => [face.length, ...face]),
];

export function offText(mesh: TestMesh) {
  const counts = `${pointsOf(mesh).length} ${facesOf(mesh).length} 0`;
  return linesOf(['OFF', counts, ...recordsOf(mesh).map((record) => record.join(' '))]);
}

/** With `weights`, each face has a "weight" property. */
export function plyBytes(mesh: TestMesh, format = 'binary_little_endian', weights?: number[]) {
  const [points, faces] = [pointsOf(mesh), facesOf(mesh)];
  const header = linesOf([
    'ply',
    `format ${format} 1.0`,
    `element vertex ${points.length}`,
    ...[...'xyz'].map((axis) => `property double ${axis}`),
    `element face ${faces.length}`,
    'property list uchar int vertex_indices',
    ...(weights ? ['property double weight'] : []),
    'end_header',
  ]);
  const weightOf = (face: number) => (weights ? [weights[face]] : []);
  if (format === 'ascii') {
    const records = [...points, ...faces.map((face, f) => [face.length, ...face, ...weightOf(f)])];
    return bytesOf(header + linesOf(records.map((record) => record.join(' '))));
  }
  const ordered = (value: Float64Array | Int32Array) => {
    const bytes = Buffer.from(value.buffer);
    return format === 'binary_big_endian' ? bytes.reverse() : bytes;
  };
  const double = (value: number) => ordered(Float64Array.of(value));
  const faceBytes = faces.flatMap((face, f) => [
    Buffer.of(face.length),
    ...face.map((v) => ordered(Int32Array.of(v))),
    ...weightOf(f).map(double),
  ]);
  return Buffer.concat([bytesOf(header), ...points.flat().map(double), ...faceBytes]);
}

const trianglesOf = (mesh: TestMesh) => {
  const points = pointsOf(mesh);
  return facesOf(mesh).map((face) => face.map((v) => points[v]));
};

export function stlText(mesh: TestMesh) {
  const facets = trianglesOf(mesh).flatMap((corners) => [
    'facet normal 0 0 1',
    '  outer loop',
    ...corners.map((point) => `    vertex ${point.join(' ')}`),
    '  endloop',
    'endfacet',
  ]);
  return linesOf(['solid my part', ...facets, 'endsolid my part']);
}

export function stlBytes(mesh: TestMesh, title = 'made for a test') {
  const facets = trianglesOf(mesh).flatMap((corners) => [
    Buffer.from(Float32Array.of(0, 0, 1, ...corners.flat()).buffer),
    Buffer.alloc(2),
  ]);
  return Buffer.concat([
    bytesOf(title.padEnd(80)),
    Buffer.from(Uint32Array.of(facets.length / 2).buffer),
    ...facets,
  ]);
}

/** The JSON and the one buffer of a glTF with one node, for a test to alter. */
export function gltfParts({ positions, indices }: TestMesh) {
  const parts = [Float32Array.from(positions), indices].map((array) => Buffer.from(array.slice().buffer));
  const binary = Buffer.concat(parts);
  // biome-ignore lint/suspicious/noExplicitAny: tests put anything into it, wrong things too.
  const json: any = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: positions.length / 3 },
      { bufferView: 1, componentType: 5125, type: 'SCALAR', count: indices.length },
    ],
    bufferViews: [
      { buffer: 0, byteLength: parts[0].length },
      { buffer: 0, byteOffset: parts[0].length, byteLength: parts[1].length },
    ],
    buffers: [{ byteLength: binary.length }],
  };
  return { json, binary };
}

/** Adds floats, or bytes, to `gltfParts`, and gives their accessor. */
export function addAccessor(
  parts,
  type: string,
  values: number[],
  Type: Float32ArrayConstructor | Uint8ArrayConstructor = Float32Array,
) {
  const { json } = parts;
  const bytes = Buffer.from(Type.from(values).buffer);
  const bufferView =
    json.bufferViews.push({ buffer: 0, byteOffset: parts.binary.length, byteLength: bytes.length }) - 1;
  parts.binary = Buffer.concat([parts.binary, bytes, Buffer.alloc(-bytes.length & 3)]);
  json.buffers[0].byteLength = parts.binary.length;
  const count = values.length / ({ SCALAR: 1, MAT4: 16 }[type] ?? Number(type[3]));
  return (
    json.accessors.push({ bufferView, type, count, componentType: Type === Float32Array ? 5126 : 5121 }) - 1
  );
}

export function glbBytes({ json, binary }: { json: unknown; binary: Uint8Array }) {
  const text = Buffer.from(JSON.stringify(json));
  const padded = Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')]);
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const chunks = Buffer.concat([
    words(padded.length, 0x4e4f534a),
    padded,
    words(binary.length, 0x004e4942),
    binary,
  ]);
  return Buffer.concat([words(0x46546c67, 2, 12 + chunks.length), chunks]);
}
