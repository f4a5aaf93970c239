// The plane in which a surface is most nearly its own mirror image, by iterated closest points from several starts.

import { sum } from '../../support/arrays.ts';
import { largestEigenvector } from '../../support/eigenvector.ts';
import { boxOf, cross, plus, pointAt, surfaceAreas, type Vector3, ZERO } from '../geometry.ts';
import { NearestTriangle } from '../spatial/nearest-triangle.ts';
import { AXES, findExactMirror, heightOver, type Plane, planeThrough, reflected } from './mirror-plane.ts';

const SAMPLES = 200;
/** Directions that are tried besides the axes, and how many of the best are then improved. */
const DIRECTIONS = 60;
const FINALISTS = 4;
const ROUNDS = 8;
// Lengths are over half the diagonal of the bounding box.
const POLISH = { first: 0.04, last: 0.001 };
/** A plane that the surface lies in, to within this, mirrors nothing. */
const FLAT = 0.02;
/** An axis wins over a slanted plane unless that is this much better. */
const PREFERENCE = { axis: 0.004, x: 0.002 };

export interface MirrorFit {
  plane: Plane;
  /** The mean distance of the mirror image from the surface, over half the diagonal of the bounding box. */
  misfit: number;
}

/** `better` is the plane that best halves the lines from the samples to their images. */
type Fit = MirrorFit & { better: Plane };

function evenSamples(positions: Float64Array, triangles: Uint32Array): Vector3[] {
  const areas = surfaceAreas(positions, triangles);
  const [samples, step] = [[] as Vector3[], sum(areas) / SAMPLES];
  for (let t = 0, covered = 0; t < areas.length; t++) {
    for (covered += areas[t]; (samples.length + 0.5) * step < covered; ) {
      const [r, s] = [Math.sqrt((samples.length * 0.7549 + 0.5) % 1), (samples.length * 0.5698 + 0.5) % 1];
      const [a, b, c] = [0, 1, 2].map((k) => pointAt(positions, triangles[3 * t + k]));
      samples.push(plus(plus(a, plus(b, a, -1), r * s), plus(c, a, -1), r - r * s));
    }
  }
  return samples;
}

/** A surface's centre and principal axes. A plane of symmetry passes through the one, across one of the others. */
function inertiaOf(positions: Float64Array, triangles: Uint32Array, origin: Vector3): [Vector3, Vector3[]] {
  const areas = surfaceAreas(positions, triangles);
  const [mean, moments, total] = [[0, 0, 0] as Vector3, new Array<number>(9).fill(0), 3 * sum(areas)];
  triangles.forEach((v, h) => {
    const [share, point] = [areas[(h / 3) | 0] / total, plus(pointAt(positions, v), origin, -1)];
    for (let k = 0; k < 3; k++) mean[k] += share * point[k];
    for (let i = 0; i < 9; i++) moments[i] += share * point[i % 3] * point[(i / 3) | 0];
  });
  const spread = moments.map((moment, i) => moment - mean[i % 3] * mean[(i / 3) | 0]);
  const trace = spread[0] + spread[4] + spread[8];
  const [longest, shortest] = [spread, spread.map((value, i) => (i % 4 ? 0 : trace) - value)].map(
    (matrix) => largestEigenvector([0, 3, 6].map((at) => matrix.slice(at, at + 3))) as Vector3,
  );
  const between = cross(longest, shortest);
  return [plus(origin, mean), [longest, shortest, ...(Math.hypot(...between) > 0.5 ? [between] : [])]];
}

/** With `nearAxes` it only starts from the planes across x, y and z, which takes a small part of the time. */
export function fitMirror(positions: Float64Array, triangles: Uint32Array, nearAxes = false): MirrorFit {
  const { middle, extent } = boxOf(positions);
  const [unit, tree, target] = [extent / 2, new NearestTriangle(positions, triangles), new Float64Array(3)];
  const all = evenSamples(positions, triangles);
  const rough = all.filter((_, i) => i % 4 === 0);
  const judge = (plane: Plane, samples = nearAxes ? rough : all): Fit => {
    let [direction, mean, misfit, depth] = [ZERO, ZERO, 0, 0];
    for (const point of samples) {
      target.set(reflected(plane, point));
      tree.find(target);
      tree.write(target);
      const [side, hit] = [heightOver(plane, point), pointAt(target, 0)];
      direction = plus(direction, plus(point, hit, -1), side);
      mean = plus(mean, plus(point, hit), 0.5 / samples.length);
      misfit += tree.distance / unit / samples.length;
      depth += Math.abs(side) / unit / samples.length;
    }
    if (!(depth >= FLAT && Math.hypot(...direction) > 0)) return { plane, misfit: 1, better: plane };
    return { plane, misfit, better: planeThrough(mean, direction) };
  };
  const improved = (first: Fit): Fit => {
    let fit = first;
    for (let round = 0; round < ROUNDS; round++) fit = judge(fit.better);
    return fit.misfit < first.misfit ? fit : first;
  };
  const byMisfit = (a: Fit, b: Fit): number => a.misfit - b.misfit;
  /** A compass search. The rounds before it crawl where the image can slide along the surface. */
  const polished = (start: Fit): Fit => {
    let best = start;
    for (let step = POLISH.first; step > POLISH.last; ) {
      const { normal } = best.plane;
      const foot = plus(middle, normal, -heightOver(best.plane, middle));
      const trials = [-step, step].flatMap((by) => [
        ...AXES.map((axis) => planeThrough(foot, plus(normal, axis, by))),
        planeThrough(plus(foot, normal, by * unit), normal),
      ]);
      const [next] = trials.map((plane) => judge(plane)).sort(byMisfit);
      if (next.misfit < 0.99 * best.misfit) best = next;
      else step /= 2;
    }
    return best;
  };
  // A true plane of symmetry across an axis halves the bounding box.
  const square = AXES.map((axis) => judge(planeThrough(middle, axis)));
  const score = (fit: Fit): number =>
    fit.misfit - (square.includes(fit) ? PREFERENCE.axis : 0) - PREFERENCE.x * Math.abs(fit.plane.normal[0]);
  const bestOf = (fits: Fit[]): MirrorFit => [...square, ...fits].sort((a, b) => score(a) - score(b))[0];
  if (nearAxes) return bestOf(square.map(improved));
  const exact = findExactMirror(positions, triangles);
  const [centre, axes] = inertiaOf(positions, triangles, middle);
  const slanted = Array.from({ length: DIRECTIONS }, (_, i) => {
    const [y, turn] = [(i + 0.5) / DIRECTIONS, 2.39996 * i];
    const radius = Math.sqrt(1 - y * y);
    return judge(planeThrough(centre, [radius * Math.sin(turn), y, radius * Math.cos(turn)]), rough);
  }).sort(byMisfit);
  const starts = [
    ...[...AXES, ...axes].map((axis) => planeThrough(centre, axis)),
    ...[...slanted.slice(0, FINALISTS), ...(exact ? [exact] : [])].map(({ plane }) => plane),
  ];
  const fits = starts.map((plane) => improved(judge(plane))).sort(byMisfit);
  return bestOf([polished(fits[0]), ...fits]);
}
