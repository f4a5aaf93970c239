import { areaVector, type Vector3 } from '../../mesh/geometry.ts';
import { faceCount, faceStart, type Mesh } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { encodeLines, viewOf } from '../../support/bytes.ts';

const STL_HEADER_BYTES = 84;
const STL_FACET_BYTES = 50;

/** Binary STL. Its header does not start with "solid", from which some readers would expect text. */
export function encodeStl(mesh: Mesh, positions: Float32Array): Uint8Array[] {
  const vertices = triangleCorners(mesh).map((corner) => mesh.indices[corner]);
  const bytes = new Uint8Array(STL_HEADER_BYTES + (STL_FACET_BYTES * vertices.length) / 3);
  const view = viewOf(bytes);
  bytes.set(new TextEncoder().encode('Binary STL from equimap'));
  view.setUint32(STL_HEADER_BYTES - 4, vertices.length / 3, true);
  const normal: Vector3 = [0, 0, 0];
  for (let h = 0, at = STL_HEADER_BYTES; h < vertices.length; h += 3, at += STL_FACET_BYTES) {
    const length =
      Math.hypot(...areaVector(mesh.positions, vertices[h], vertices[h + 1], vertices[h + 2], normal)) || 1;
    for (let k = 0; k < 3; k++) view.setFloat32(at + 4 * k, normal[k] / length, true);
    for (let k = 0; k < 9; k++)
      view.setFloat32(at + 12 + 4 * k, positions[3 * vertices[h + Math.floor(k / 3)] + (k % 3)], true);
  }
  return [bytes];
}

/** OFF, or COFF if there are colours. Polygons stay polygons, and every coordinate reads back exactly. */
export function* encodeOff(mesh: Mesh): Generator<Uint8Array> {
  const { positions, indices, colors } = mesh;
  const slice = (values: ArrayLike<number>, from: number, to: number): number[] =>
    Array.prototype.slice.call(values, from, to);
  yield new TextEncoder().encode(
    `${colors ? 'COFF' : 'OFF'}\n${positions.length / 3} ${faceCount(mesh)} 0\n`,
  );
  yield* encodeLines(0, positions.length / 3, (v) => {
    const color = colors
      ? [...slice(colors, 3 * v, 3 * v + 3), 1].map((value) => Math.round(255 * value))
      : [];
    return [...slice(positions, 3 * v, 3 * v + 3), ...color].join(' ');
  });
  yield* encodeLines(0, faceCount(mesh), (face) => {
    const corners = slice(indices, faceStart(mesh, face), faceStart(mesh, face + 1));
    return `${corners.length} ${corners.join(' ')}`;
  });
}
