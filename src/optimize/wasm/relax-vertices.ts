// AssemblyScript, for ../relax-vertices.ts.
import { Integers, Reals } from '../../sparse/wasm/graph';

/** The most that one move changes a triangle's area, as a share of it. */
const REACH = 0.4;
/** A vertex whose move changes no area by this share is left alone until a neighbour moves. */
const AT_REST = 0.01;

const HELD = 2;

/** `room` holds a zero for each corner, and two for each vertex. Vertices that have `rails` stay. */
export function relaxVertices(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  room: Integers,
  rails: StaticArray<u8>,
  points: Reals,
  firstFixed: i32,
  sweeps: i32,
): void {
  // The corners at a vertex are a linked list, whose links count from 1.
  const firstCorner = triangles.length;
  const isAtRest = firstCorner + points.length / 2;
  for (let h = 0; h < triangles.length; h++) {
    room[h] = room[firstCorner + triangles[h]];
    room[firstCorner + triangles[h]] = h + 1;
  }
  for (let v = 0; v < rails.length; v++) if (rails[v]) room[isAtRest + v] = HELD;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let v = 0; v < firstFixed; v++) {
      if (room[isAtRest + v]) continue;
      room[isAtRest + v] = 1;
      const first = room[firstCorner + v] - 1;
      if (!moveVertex(triangles, inverseRest, areaWeights, shapeWeights, points, room, v, first)) continue;
      for (let h = first; h >= 0; h = room[h] - 1) {
        for (let k = 0; k < 3; k++) room[isAtRest + triangles[h - (h % 3) + k]] &= HELD;
      }
    }
  }
}

/** One Newton step on one vertex, whose corners start at `first`. Gives whether the move was worth noting. */
function moveVertex(
  triangles: Integers,
  inverseRest: Reals,
  areaWeights: Reals,
  shapeWeights: Reals,
  points: Reals,
  room: Integers,
  v: i32,
  first: i32,
): bool {
  let pullX: f64 = 0;
  let pullY: f64 = 0;
  let xx: f64 = 0;
  let xy: f64 = 0;
  let yy: f64 = 0;
  for (let h = first; h >= 0; h = room[h] - 1) {
    const t = h / 3;
    const corner = h - 3 * t;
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
    const gx = corner === 0 ? -ra : corner === 1 ? ra : 0.0;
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
  }
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-13 * xx * yy)) return false;
  const moveX = (yy * pullX - xy * pullY) / determinant;
  const moveY = (xx * pullY - xy * pullX) / determinant;
  let change: f64 = 0;
  for (let h = first; h >= 0; h = room[h] - 1) {
    const corner = h % 3;
    const b = 2 * triangles[corner === 2 ? h - 2 : h + 1];
    const c = 2 * triangles[corner === 0 ? h + 2 : h - 1];
    const acrossX = points[c] - points[b];
    const acrossY = points[c + 1] - points[b + 1];
    const area = acrossX * (points[2 * v + 1] - points[b + 1]) - acrossY * (points[2 * v] - points[b]);
    change = Math.max(change, Math.abs((acrossX * moveY - acrossY * moveX) / area));
  }
  if (!(change < Infinity)) return false;
  const reach = change > REACH ? REACH / change : 1.0;
  points[2 * v] += reach * moveX;
  points[2 * v + 1] += reach * moveY;
  return change > AT_REST;
}
