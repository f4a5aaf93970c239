// Newton's method on one island, with no scaffold. Shape weighs much, and a triangle's area weighs more only once it nears
// the tolerance, so that every triangle's allowance is spent on shape.

import { naturalHoleAreas } from '../../flatten/land.ts';
import { Refiner } from '../../flatten/refine/refine.ts';
import { triangleErrorOverTolerance } from '../../flatten/result/convergence.ts';
import { gradedSea } from '../../flatten/sea/graded-sea.ts';
import { initialMap } from '../../flatten/start/initial-map.ts';
import { landDistortion } from '../../flatten/triangle-shapes.ts';
import { Workspace } from '../../flatten/workspace.ts';
import { signedAreas } from '../../mesh/geometry.ts';
import { Continuation, FULL_STEP } from '../../optimize/continuation.ts';
import { NewtonSystem } from '../../optimize/newton-system.ts';
import { scale, sum } from '../../support/arrays.ts';
import { type FlatIsland, type Island, vertexCountOf } from './island.ts';

/** The weight on shape, over the tolerance. */
const MU_PER_TOLERANCE = 2.5;
/** As shares of the tolerance: the error from which a triangle's weight rises, and the most that it may end with. */
const AIM = 0.65;
const ALLOWED = 0.97;
/** The share of triangles that may miss the tolerance; 1% may, and the islands of one mesh are not rounded alike. */
const OUTLIERS = 0.007;
/** Stretch is plain to see on a flat face, so it is left to the rest. */
const FLAT_STIFFNESS = 30;
const MOST_BOOST = 1e7;
const MOST_STEPS = 80;
/** A Newton decrement under this share of the energy leaves nothing to see. */
const SETTLED = 0.05;
/** Nor does this before a full step, which leaves far less. */
const NEARLY_SETTLED = 0.5;
const EXACT = 1e-4;
/** Above this energy, over mu, a map still has far to go, and weights that rose now would hold it where it is. */
const ROUGH = 4;

/** Lowers an island's stretch with its areas within `tolerance`, in place. */
export function relax(island: FlatIsland, tolerance: number): void {
  const { triangles, shapes, boosts } = island;
  const total = sum(island.targets);
  const targets = scale(island.targets.slice(), 1 / total);
  const areas = signedAreas(island.points, triangles);
  let points = scale(island.points.slice(), 1 / Math.sqrt(sum(areas)));
  const mu = MU_PER_TOLERANCE * tolerance;
  const distortion = landDistortion(shapes, targets, triangles);
  const weights = distortion.areaWeights.slice();
  for (let t = 0; t < targets.length; t++) {
    distortion.areaWeights[t] *= boosts[t];
    // Stretch is judged by area, so a sliver's shape counts for little.
    distortion.shapeWeights[t] = mu * Math.min(weights[t] * 2, 0.9 * targets[t] + 0.1 * weights[t]);
    if (island.isFlat[t]) distortion.shapeWeights[t] *= FLAT_STIFFNESS;
  }
  const countOutliers = (mayBoost: boolean): number => {
    const factor = 1 / sum(signedAreas(points, triangles, areas));
    let outliers = 0;
    for (let t = 0; t < targets.length; t++) {
      const error = Math.abs((factor * areas[t]) / targets[t] - 1) / tolerance;
      if (error <= AIM || shapes.degenerate[t]) continue;
      if (error > ALLOWED) outliers++;
      if (mayBoost) boosts[t] = Math.min(MOST_BOOST, boosts[t] * Math.min(8, (error / AIM) ** 2));
      distortion.areaWeights[t] = weights[t] * boosts[t];
    }
    return outliers;
  };
  if (distortion.value(points) > EXACT * mu || countOutliers(false) > 0) {
    const system = NewtonSystem.forMesh(triangles, vertexCountOf(island));
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const step = system.step(distortion, points);
      if (!step) break;
      points = step.points;
      const left = step.length === 0 ? 0 : step.decrement / (step.energyBefore + 0.1 * mu);
      const outliers = countOutliers((step.length > FULL_STEP && step.energy < ROUGH * mu) || left < SETTLED);
      const isSettled = left < SETTLED || (step.length > FULL_STEP && left < NEARLY_SETTLED);
      if (isSettled && outliers <= OUTLIERS * targets.length) break;
    }
    system.release();
  }
  island.points = scale(points, Math.sqrt(total / sum(signedAreas(points, triangles, areas))));
}

/** Solves a disk inside a scaffold, as `flatten` does, which keeps it off itself without a further cut. */
export function* solveInScaffold(disk: Island, tolerance: number): Generator<void, FlatIsland> {
  const total = sum(disk.targets);
  const targets = scale(disk.targets.slice(), 1 / total);
  const atArea = (points: Float64Array, area: number): Float64Array => {
    const own = points.slice(0, 2 * vertexCountOf(disk));
    return scale(own, Math.sqrt(area / sum(signedAreas(own, disk.triangles))));
  };
  const sea = gradedSea(atArea(initialMap(disk, targets, 'mean-value').points, 1), disk, 'bare');
  const errorOverTolerance = (points: Float64Array): number =>
    triangleErrorOverTolerance(disk, points, targets, tolerance, OUTLIERS);
  const problem = { land: disk, targets, holeAreas: naturalHoleAreas(disk, targets) };
  const refiner = new Refiner(problem, new Workspace(sea));
  for (const _ of refiner.run(new Continuation(tolerance), errorOverTolerance)) yield;
  return { ...disk, points: atArea(refiner.domain.points, total) };
}
