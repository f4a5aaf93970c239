import { EquimapError } from '../../errors.ts';
import { areaVector, loopArea, type Vector3 } from '../../mesh/geometry.ts';
import { faceCount, faceStart, type Mesh } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { counted } from '../../support/messages.ts';
import type { Warn } from './losses.ts';

export function toSingle(values: ArrayLike<number>, format: string): Float32Array<ArrayBuffer> {
  const rounded = Float32Array.from(values);
  if (rounded.every(Number.isFinite)) return rounded;
  throw new EquimapError(
    'UNSUPPORTED_FORMAT',
    `the coordinates are too large for ${format}; write OBJ instead`,
  );
}

/** Warns if faces that were anticlockwise in the mesh's UVs are not in the `rounded` ones. */
export function checkRoundedUvs(mesh: Mesh, rounded: ArrayLike<number>, format: string, warn: Warn): void {
  const corners = Uint32Array.from(mesh.uvIndices ?? mesh.indices);
  let lost = 0;
  for (let face = 0; face < faceCount(mesh); face++) {
    const loop = corners.subarray(faceStart(mesh, face), faceStart(mesh, face + 1));
    if (!(loopArea(rounded, loop) > 0) && loopArea(mesh.uvs ?? rounded, loop) > 0) lost++;
  }
  if (lost === 0) return;
  const cause = `${format} holds UVs in single precision, which collapses or folds ${counted(lost, 'face')}`;
  warn(`${cause}; fit the map to the unit square, or write OBJ`, 'folded');
}

/** The same for a mesh on the unit sphere. */
export function checkRoundedSphere(mesh: Mesh, warn: Warn): void {
  const [rounded, corners] = [Float32Array.from(mesh.positions), triangleCorners(mesh)];
  const normal: Vector3 = [0, 0, 0];
  let lost = 0;
  for (let h = 0; h < corners.length; h += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => mesh.indices[corners[h + k]]);
    const facesOut = (places: ArrayLike<number>): boolean =>
      areaVector(places, a, b, c, normal).reduce((total, x, k) => total + x * places[3 * a + k], 0) > 0;
    if (!facesOut(rounded) && facesOut(mesh.positions)) lost++;
  }
  if (lost > 0)
    warn(`single precision collapses or folds ${counted(lost, 'triangle')}; write OBJ or PLY`, 'folded');
}
