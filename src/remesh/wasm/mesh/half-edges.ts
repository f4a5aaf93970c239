// The new mesh's triangles. There is always room for the two that a split adds.
import { findTwins } from '../../../mesh/wasm/topology';
import { grown, Integers, integers, Reals } from '../../../support/wasm/arrays';
import { leaving, loadVertices, vertexCount } from './vertices';

export let halfEdgeCount = 0;
/** The corners of a removed triangle are -1. */
export let triangles = integers(0);
export let twins = integers(0);
/** For each half-edge, the number from 1 of the feature curve that it follows, else 0. The boundary always has one. */
export let onCurve = integers(0);
/** For each triangle, the first of its Hausdorff samples, or -1. */
export let firstSample = integers(0);

/** Takes a mesh to edit or to measure. `olds` holds the old triangle that each vertex is on. */
export function loadMesh(places: Reals, olds: Integers, corners: Integers): void {
  loadVertices(places, olds);
  halfEdgeCount = corners.length;
  triangles = corners;
  twins = findTwins(corners, vertexCount);
  onCurve = integers(halfEdgeCount);
  firstSample = integers(halfEdgeCount / 3).fill(-1);
  for (let h = 0; h < halfEdgeCount; h++) leaving[triangles[h]] = h;
  keepHalfEdges(halfEdgeCount);
}

export function keepHalfEdges(count: i32): void {
  halfEdgeCount = count;
  if (count + 6 <= triangles.length) return;
  const length = count + 3 * (count / 12) + 6;
  triangles = grown(triangles, length);
  twins = grown(twins, length);
  onCurve = grown(onCurve, length);
  firstSample = grown(firstSample, length / 3);
}

/** Makes two half-edges twins; the second may be -1. */
export function link(h: i32, twin: i32, curve: i32): void {
  twins[h] = twin;
  onCurve[h] = curve;
  if (twin < 0) return;
  twins[twin] = h;
  onCurve[twin] = curve;
}
