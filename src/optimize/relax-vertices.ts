// Gauss-Seidel on the distortion, which is convex in any one vertex. A Newton step is only as long as its worst triangle
// allows, and this mends such places for a small part of a step's cost.

import type { Lists } from '../mesh/topology.ts';
import type { Distortion } from './distortion.ts';

/** The most that one move changes a triangle's area, as a share of it. */
const REACH = 0.4;
/** A vertex whose move changes no area by this share is left alone until a neighbour moves. */
const AT_REST = 0.01;

/** Sweeps over the vertices before `firstFixed`, in place. `corners` lists each one's. No triangle folds. */
export function relaxVertices(
  distortion: Distortion,
  corners: Lists,
  points: Float64Array,
  firstFixed: number,
  sweeps: number,
): void {
  const { triangles } = distortion;
  const { starts, entries } = corners;
  const isRestless = new Uint8Array(points.length / 2).fill(1);
  let most = 0;
  for (let v = 0; v < firstFixed; v++) most = Math.max(most, starts[v + 1] - starts[v]);
  const rates = new Float64Array(2 * most);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let v = 0; v < firstFixed; v++) {
      if (!isRestless[v]) continue;
      isRestless[v] = 0;
      if (!moveVertex(distortion, corners, points, v, rates)) continue;
      for (let k = starts[v]; k < starts[v + 1]; k++) {
        const first = entries[k] - (entries[k] % 3);
        isRestless[triangles[first]] =
          isRestless[triangles[first + 1]] =
          isRestless[triangles[first + 2]] =
            1;
      }
    }
  }
}

/** One Newton step on one vertex. Gives whether it was worth noting. `rates` is room for each triangle's ∂ log d / ∂x. */
function moveVertex(
  { triangles, inverseRest, areaWeights, shapeWeights }: Distortion,
  { starts, entries }: Lists,
  points: Float64Array,
  v: number,
  rates: Float64Array,
): boolean {
  let pullX = 0;
  let pullY = 0;
  let xx = 0;
  let xy = 0;
  let yy = 0;
  let count = 0;
  for (let k = starts[v]; k < starts[v + 1]; k++) {
    const t = (entries[k] / 3) | 0;
    const corner = entries[k] - 3 * t;
    const a = 2 * triangles[3 * t];
    const b = 2 * triangles[3 * t + 1];
    const c = 2 * triangles[3 * t + 2];
    const ux = points[b] - points[a];
    const uy = points[b + 1] - points[a + 1];
    const ra = inverseRest[3 * t];
    const rb = inverseRest[3 * t + 1];
    const rc = inverseRest[3 * t + 2];
    const j00 = ra * ux;
    const j10 = ra * uy;
    const j01 = rb * ux + rc * (points[c] - points[a]);
    const j11 = rb * uy + rc * (points[c + 1] - points[a + 1]);
    // The gradient of the corner's hat function.
    const gx = corner === 0 ? -ra : corner === 1 ? ra : 0;
    const gy = corner === 0 ? -rb - rc : corner === 1 ? rb : rc;
    const d = j00 * j11 - j01 * j10;
    const inverse = 1 / d;
    const nx = (j11 * gx - j10 * gy) * inverse;
    const ny = (j00 * gy - j01 * gx) * inverse;
    const shape = shapeWeights[t] * inverse;
    const half = 0.5 * shape * (j00 * j00 + j10 * j10 + j01 * j01 + j11 * j11);
    const mx = shape * (j00 * gx + j01 * gy);
    const my = shape * (j10 * gx + j11 * gy);
    const pressure = areaWeights[t] * (d - inverse) - half;
    const stiffness = areaWeights[t] * (d + inverse) + 2 * half;
    const iso = shape * (gx * gx + gy * gy);
    pullX -= pressure * nx + mx;
    pullY -= pressure * ny + my;
    xx += iso + nx * (stiffness * nx - 2 * mx);
    xy += stiffness * nx * ny - mx * ny - my * nx;
    yy += iso + ny * (stiffness * ny - 2 * my);
    rates[count++] = nx;
    rates[count++] = ny;
  }
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-13 * xx * yy)) return false;
  const moveX = (yy * pullX - xy * pullY) / determinant;
  const moveY = (xx * pullY - xy * pullX) / determinant;
  let change = 0;
  for (let i = 0; i < count; i += 2)
    change = Math.max(change, Math.abs(rates[i] * moveX + rates[i + 1] * moveY));
  if (!(change < Infinity)) return false;
  const reach = change > REACH ? REACH / change : 1;
  points[2 * v] += reach * moveX;
  points[2 * v + 1] += reach * moveY;
  return change > AT_REST;
}
