import { dot3, plus, pointAt, spaceDistance } from '../../mesh/geometry.ts';
import { sum } from '../../support/arrays.ts';

/** The angle by which the loop turns at each of its vertices. */
function turningAngles(positions: Float64Array, loop: Uint32Array): Float64Array {
  return Float64Array.from(loop, (vertex, i) => {
    const before = loop[(i + loop.length - 1) % loop.length];
    const after = loop[(i + 1) % loop.length];
    const [from, here, to] = [before, vertex, after].map((v) => pointAt(positions, v));
    const along = dot3(plus(here, from, -1), plus(to, here, -1));
    const lengths = spaceDistance(positions, before, vertex) * spaceDistance(positions, vertex, after);
    return lengths > 0 ? Math.acos(Math.max(-1, Math.min(1, along / lengths))) : 0;
  });
}

/**
 * The paper's Algorithm 1: a convex curve with the loop's edge lengths and, scaled to one full turn, its
 * curvature. `roundness`, from 0 to 1, blends it with a regular polygon, which has no straight stretches and
 * no short edges. Returns x, y for each vertex of the loop, about their mean.
 */
export function convexOutline(positions: Float64Array, loop: Uint32Array, roundness = 0): Float64Array {
  const count = loop.length;
  const blended = (values: Float64Array): Float64Array => {
    const total = sum(values);
    return values.map((value) =>
      total > 0 ? ((1 - roundness) * value) / total + roundness / count : 1 / count,
    );
  };
  const turns = blended(turningAngles(positions, loop));
  const lengths = blended(
    Float64Array.from(loop, (vertex, i) => spaceDistance(positions, vertex, loop[(i + 1) % count])),
  );
  const points = new Float64Array(2 * count);
  const travelled = new Float64Array(count);
  let [x, y, heading, distance] = [0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    points[2 * i] = x;
    points[2 * i + 1] = y;
    travelled[i] = distance;
    heading += 2 * Math.PI * turns[i];
    x += lengths[i] * Math.cos(heading);
    y += lengths[i] * Math.sin(heading);
    distance += lengths[i];
  }
  const mean = [0, 0];
  for (let i = 0; i < points.length; i++) {
    points[i] -= travelled[i >> 1] * (i % 2 === 0 ? x : y);
    mean[i % 2] += points[i] / count;
  }
  return points.map((value, i) => value - mean[i % 2]);
}
