import { next } from '../../../mesh/wasm/topology';
import { List, reals } from '../../../support/wasm/arrays';
import { cornerAngle, cosineOfDegrees, sharpestCosine, squaredDistance } from '../geometry';
import { flip } from '../guard/editor';
import { endOf, isRemoved, tipOf } from '../mesh/adjacency';
import { halfEdgeCount, onCurve, triangles, twins } from '../mesh/half-edges';
import { positions, Role, roles, vertexCount } from '../mesh/vertices';

/** A flip for the sake of valence leaves no angle under this, unless there was one. */
const FAIR_COSINE = cosineOfDegrees(20);

const pending = new List();

/** The cosine of the angle that faces a half-edge, doubled. */
function facingCosine(h: i32): f64 {
  const first = squaredDistance(positions, triangles[h], tipOf(h));
  const second = squaredDistance(positions, endOf(h), tipOf(h));
  return (first + second - squaredDistance(positions, triangles[h], endOf(h))) / Math.sqrt(first * second);
}

/** Flips edges towards the Delaunay triangulation in the surface's own metric. */
export function flipToDelaunay(): void {
  for (let first = 0; first < halfEdgeCount; first += 3) {
    if (isRemoved(first)) continue;
    // The two angles that face an edge can only sum to more than a half turn if one is obtuse.
    const ab = squaredDistance(positions, triangles[first], triangles[first + 1]);
    const bc = squaredDistance(positions, triangles[first + 1], triangles[first + 2]);
    const ca = squaredDistance(positions, triangles[first + 2], triangles[first]);
    if (ab > bc + ca || bc > ca + ab || ca > ab + bc)
      pending.push(first + (ca > max(ab, bc) ? 2 : i32(bc > ab)));
    for (let flips = 0; pending.length > 0; ) {
      const h = pending.pop();
      const twin = twins[h];
      // Rounding could keep flips going round for ever.
      if (onCurve[h] || flips > halfEdgeCount || !(facingCosine(h) + facingCosine(twin) < -1e-9) || !flip(h))
        continue;
      flips++;
      pending.push(h);
      pending.push(twin);
      pending.push(next(h));
      pending.push(next(twin));
    }
  }
}

/** Flips edges so that more vertices have six triangles, which relaxation then makes more nearly equilateral. */
export function equalizeValences(): void {
  // How many more triangles each has than would be equilateral in the angle round it.
  const surplus = reals(vertexCount);
  for (let v = 0; v < vertexCount; v++) if (roles[v] === Role.free) surplus[v] = -6;
  for (let h = 0; h < halfEdgeCount; h++) {
    const v = triangles[h];
    surplus[v] +=
      roles[v] === Role.free ? 1.0 : 1 - cornerAngle(positions, v, endOf(h), tipOf(h)) / (Math.PI / 3);
  }
  for (let h = 0; h < halfEdgeCount; h++) {
    if (twins[h] < h || onCurve[h]) continue;
    const a = triangles[h];
    const b = endOf(h);
    const c = tipOf(h);
    const d = tipOf(twins[h]);
    // The sum of the squared surpluses falls by twice this, less 4.
    if (surplus[a] + surplus[b] - surplus[c] - surplus[d] < 2.5) continue;
    if (max(sharpestCosine(positions, c, d, a), sharpestCosine(positions, c, d, b)) > FAIR_COSINE || !flip(h))
      continue;
    surplus[a]--;
    surplus[b]--;
    surplus[c]++;
    surplus[d]++;
  }
}
