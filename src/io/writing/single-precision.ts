import { areaVector, loopArea, significantAreas, spaceDistance, type Vector3 } from '../../mesh/geometry.ts';
import { faceCount, faceStart, type Mesh } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { counted, EquimapError } from '../../messages.ts';
import type { Warn } from './losses.ts';

export function toSingle(values: ArrayLike<number>, format: string): Float32Array<ArrayBuffer> {
  const rounded = Float32Array.from(values);
  if (rounded.every(Number.isFinite)) return rounded;
  const cause = `the coordinates are too large for ${format}; write OBJ instead`;
  throw new EquimapError('UNSUPPORTED_FORMAT', cause);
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

/** Triangles this much longer than high hardly have a side to be turned over. */
const SLIVER = 1000;

/** The positions in single precision, measured from `origin`, with a warning if that collapses or folds triangles. */
export function singlePositions(
  mesh: Mesh,
  format: string,
  warn: Warn,
  origin: ArrayLike<number> = [0, 0, 0],
): Float32Array<ArrayBuffer> {
  const exact = new Float64Array(mesh.positions).map((value, i) => value - origin[i % 3]);
  const rounded = toSingle(exact, format);
  if (exact.every((value, i) => value === rounded[i])) return rounded;
  const triangles = triangleCorners(mesh).map((corner) => mesh.indices[corner]);
  const areas = significantAreas(exact, triangles);
  const before: Vector3 = [0, 0, 0];
  const after: Vector3 = [0, 0, 0];
  let [lost, slivers] = [0, 0];
  for (let t = 0; t < areas.length; t++) {
    const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
    areaVector(exact, a, b, c, before);
    areaVector(rounded, a, b, c, after);
    if (areas[t] === 0 || before[0] * after[0] + before[1] * after[1] + before[2] * after[2] > 0) continue;
    lost++;
    if (2 * SLIVER * areas[t] < Math.max(spaceDistance(exact, a, b), spaceDistance(exact, a, c)) ** 2)
      slivers++;
  }
  if (lost > 0)
    warn(
      `${format} holds coordinates in single precision, which collapses or folds ${counted(lost, lost > slivers ? 'triangle' : 'sliver')}; write OBJ or PLY`,
      lost > slivers ? 'folded' : 'left-out',
    );
  return rounded;
}
