// AssemblyScript, for ../refine/scaffold.ts. `triangles` are those of the scaffold alone, so a boundary is an edge without a twin.
import { signedArea } from '../../mesh/wasm/geometry';
import { findTwins, group, next, previous } from '../../mesh/wasm/topology';
import { InOut, Integers, integers, List, Reals } from '../../support/wasm/arrays';
import { quality } from './scaffold';

const ROUNDS = 2;
/** A flip must gain this factor, so that rounding cannot undo it again. */
const GAIN = 1.000001;

function setTwins(twins: Integers, h: i32, twin: i32): void {
  twins[h] = twin;
  if (twin >= 0) twins[twin] = h;
}

/** Flips edges for as long as that improves the worse of their two triangles. */
function flipEdges(triangles: Integers, twins: Integers, points: Reals): void {
  const pending = new List();
  for (let h = 0; h < twins.length; h++) if (twins[h] > h) pending.push(h);
  while (pending.length > 0) {
    const h = pending.pop();
    const twin = twins[h];
    if (twin < 0) continue;
    const a = triangles[h];
    const b = triangles[twin];
    const left = triangles[previous(h)];
    const right = triangles[previous(twin)];
    const before = min(quality(points, a, b, left), quality(points, b, a, right));
    if (!(min(quality(points, right, b, left), quality(points, left, a, right)) > GAIN * abs(before)))
      continue;
    triangles[h] = right;
    triangles[twin] = left;
    setTwins(twins, h, twins[previous(twin)]);
    setTwins(twins, twin, twins[previous(h)]);
    setTwins(twins, previous(h), previous(twin));
    pending.push(h);
    pending.push(next(h));
    pending.push(twin);
    pending.push(next(twin));
  }
}

function thinnestAround(triangles: Integers, corners: Integers, first: i32, end: i32, points: Reals): f64 {
  let thinnest = Infinity;
  for (let k = first; k < end; k++) {
    const h = corners[k];
    thinnest = min(thinnest, quality(points, triangles[h], triangles[next(h)], triangles[previous(h)]));
  }
  return thinnest;
}

/** Moves each of the scaffold's own vertices to the middle of the scaffold round it, if that leaves no thinner triangle. */
function centreVertices(triangles: Integers, points: Reals, landVertices: i32, firstFixed: i32): void {
  const starts = integers(points.length / 2 + 1);
  const corners = group(triangles, starts);
  for (let v = landVertices; v < firstFixed; v++) {
    const x = points[2 * v];
    const y = points[2 * v + 1];
    const before = thinnestAround(triangles, corners, starts[v], starts[v + 1], points);
    let moveX: f64 = 0;
    let moveY: f64 = 0;
    let area: f64 = 0;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const b = triangles[next(corners[k])];
      const c = triangles[previous(corners[k])];
      const own = signedArea(points, v, b, c);
      moveX += own * (points[2 * b] + points[2 * c] - 2 * x);
      moveY += own * (points[2 * b + 1] + points[2 * c + 1] - 2 * y);
      area += own;
    }
    points[2 * v] += moveX / (3 * area);
    points[2 * v + 1] += moveY / (3 * area);
    if (thinnestAround(triangles, corners, starts[v], starts[v + 1], points) > before) continue;
    points[2 * v] = x;
    points[2 * v + 1] = y;
  }
}

/** Each triangle stays in its own hole or pocket, or outside them all, and unfolded. */
export function improveScaffold(
  triangles: InOut<Integers>,
  points: InOut<Reals>,
  landVertices: i32,
  firstFixed: i32,
): void {
  const twins = findTwins(triangles, points.length / 2);
  for (let round = 0; round < ROUNDS; round++) {
    centreVertices(triangles, points, landVertices, firstFixed);
    flipEdges(triangles, twins, points);
  }
}
