import { spaceDistance } from '../../../mesh/wasm/geometry';
import { next, previous } from '../../../mesh/wasm/topology';
import { grown, integers } from '../../../support/wasm/arrays';
import { Vector } from '../geometry';
import { triangles, twins } from './half-edges';
import { leaving, positions } from './vertices';

/** The half-edges found by the last `gatherFan`. */
export let fan = integers(32);

/** The vertex that a half-edge ends at. */
export function endOf(h: i32): i32 {
  return triangles[next(h)];
}

/** The vertex that faces a half-edge in its triangle. */
export function tipOf(h: i32): i32 {
  return triangles[previous(h)];
}

/** The end of the edge h that is not v. */
export function otherEnd(h: i32, v: i32): i32 {
  return triangles[h] + endOf(h) - v;
}

export function edgeLength(h: i32): f64 {
  return spaceDistance(positions, triangles[h], endOf(h));
}

export function isRemoved(h: i32): bool {
  return triangles[h] < 0;
}

export function normalOf(t: i32, out: Vector): Vector {
  return out.normal(positions, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
}

/** Puts the half-edges that leave v into `fan`, and returns how many there are. */
export function gatherFan(v: i32): i32 {
  const first = leaving[v];
  let count = 0;
  let h = first;
  do {
    if (count === fan.length) fan = grown(fan, 2 * count);
    fan[count++] = h;
    h = twins[previous(h)];
  } while (h !== first && h >= 0);
  if (h === first) return count;
  for (h = twins[first]; h >= 0; h = twins[next(h)]) {
    if (count === fan.length) fan = grown(fan, 2 * count);
    fan[count++] = next(h);
  }
  return count;
}

/** A half-edge between two vertices, running either way, or -1. */
export function findEdge(a: i32, b: i32): i32 {
  for (let i = gatherFan(a) - 1; i >= 0; i--) {
    if (endOf(fan[i]) === b) return fan[i];
    if (tipOf(fan[i]) === b) return previous(fan[i]);
  }
  return -1;
}
