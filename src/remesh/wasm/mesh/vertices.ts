// The new mesh's vertices. There is always room for one more, the spare: the place and the source triangle of vertex number
// `vertexCount` are free to be written.
import { bytes, grown, Integers, integers, Reals, reals } from '../../../support/wasm/arrays';

/** What may happen to a vertex. */
export enum Role {
  /** Moves over the surface, and may be merged into any neighbour. */
  free,
  /** An old vertex that is still to be removed. */
  old,
  /** An old vertex on a feature curve, to be removed along that curve. */
  oldOnCurve,
  /** Holds a tip of the surface, and gives way only to avoid a poor triangle. */
  tip,
  /** Moves along a feature curve, and may be merged into its neighbours on that. */
  sliding,
  /** Holds a corner or an end of feature curves. */
  fixed,
}

export let vertexCount = 0;
export let positions = reals(0);
/** For each vertex, the old triangle that it lies on. */
export let sourceTriangles = integers(0);
export let roles = integers(0);
/** For each vertex, 1 once a triangle of its has changed. Whoever reads it clears it. */
export let isEdited = bytes(0);
/** For each vertex, the edge length wanted there. */
export let sizes = reals(0);
/** For each vertex, the length of its shortest edge that could not be collapsed lately, or Infinity. */
export let featureSizes = reals(0);
/** For a vertex on a curve, how far along its feature curve it is; for a fixed one, the old vertex that it is. */
export let along = reals(0);
/** For each vertex, a half-edge that starts there, or -1 once it is removed. */
export let leaving = integers(0);

export function loadVertices(places: Reals, olds: Integers): void {
  vertexCount = olds.length;
  positions = places;
  sourceTriangles = olds;
  roles = integers(vertexCount);
  isEdited = bytes(vertexCount);
  sizes = reals(vertexCount);
  featureSizes = reals(vertexCount).fill(Infinity);
  along = reals(vertexCount);
  leaving = integers(vertexCount).fill(-1);
  keepVertices(vertexCount);
}

/** Makes the mesh end after so many vertices, and a spare. */
export function keepVertices(count: i32): void {
  vertexCount = count;
  if (count < sourceTriangles.length) return;
  const length = count + count / 4 + 1;
  positions = grown(positions, 3 * length);
  sourceTriangles = grown(sourceTriangles, length);
  roles = grown(roles, length);
  isEdited = grown(isEdited, length);
  sizes = grown(sizes, length);
  featureSizes = grown(featureSizes, length);
  along = grown(along, length);
  leaving = grown(leaving, length);
}

export function countVertices(): i32 {
  return vertexCount;
}

/** Gives one vertex the place of another. */
export function copyVertex(from: i32, to: i32): void {
  for (let k = 0; k < 3; k++) positions[3 * to + k] = positions[3 * from + k];
  sourceTriangles[to] = sourceTriangles[from];
  along[to] = along[from];
}

/** Drops the removed vertices, and returns the new number of each that is left. */
export function compactVertices(): Integers {
  const renumbered = integers(vertexCount);
  let kept = 0;
  for (let v = 0; v < renumbered.length; v++) {
    if (leaving[v] < 0) continue;
    copyVertex(v, kept);
    featureSizes[kept] = featureSizes[v];
    roles[kept] = roles[v];
    isEdited[kept] = isEdited[v];
    sizes[kept] = sizes[v];
    renumbered[v] = kept++;
  }
  keepVertices(kept);
  return renumbered;
}
