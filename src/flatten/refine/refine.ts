import { Continuation, FULL_STEP } from '../../optimize/continuation.ts';
import { Distortion } from '../../optimize/distortion.ts';
import { newtonStep } from '../../optimize/newton-step.ts';
import type { Land } from '../land.ts';
import { densityError } from '../result/density-error.ts';
import { holeGrowth } from '../sea/lakes.ts';
import { Workspace } from '../workspace.ts';
import { renewedSea, restScaffold } from './scaffold.ts';

const MAX_STEPS = 400;
/** A triangle thinner than this weighs less in proportion, or its stiffness would swamp its neighbours' digits. */
const SLIVER = 0.01;
const EXACT = 1e-9;

export interface Refinement {
  land: Land;
  /** The area due to each triangle of the land; together 1. */
  targets: Float64Array;
  holeAreas: Float64Array;
  tolerance: number;
  isWithinTolerance(points: Float64Array): boolean;
  /** The start is the answer to a like problem, so mu need not start high. */
  warm: boolean;
}

export interface RefineIterate {
  /** A new one whenever the sea has been rebuilt. */
  workspace: Workspace;
  points: Float64Array;
  error: number;
}

/** Half by area and half by count, so that neither large nor small triangles are neglected. */
function landDistortion({ land, targets }: Refinement, triangles: Uint32Array): Distortion {
  const distortion = new Distortion(triangles);
  const { corners } = land.shapes;
  for (let t = 0; t < targets.length; t++) {
    const base = corners[3 * t];
    const x = corners[3 * t + 1];
    const y = corners[3 * t + 2];
    const thickness = (base * y) / Math.max(base * base, x * x + y * y, (x - base) * (x - base) + y * y);
    distortion.setRest(t, base, x, y, targets[t]);
    distortion.areaWeights[t] = (Math.min(1, thickness / SLIVER) * (targets[t] + 1 / targets.length)) / 2;
  }
  return distortion;
}

/** Minimizes the distortion by Newton's method. Every iterate is unfolded, sea included, and so has no overlap. */
export function* refine(
  problem: Refinement,
  start: Omit<RefineIterate, 'error'>,
): Generator<RefineIterate, void> {
  const { land, targets, holeAreas } = problem;
  const schedule = new Continuation(problem.tolerance, problem.warm);
  let { workspace, points } = start;
  let distortion = landDistortion(problem, workspace.domain.triangles);
  let wasHindered = false;
  for (let step = 0; step < MAX_STEPS; step++) {
    const sea = wasHindered ? renewedSea(workspace.domain, points, land) : undefined;
    if (sea) {
      workspace = new Workspace(sea);
      points = sea.points;
      distortion = landDistortion(problem, sea.triangles);
    }
    const { mu } = schedule;
    for (let t = 0; t < targets.length; t++) distortion.shapeWeights[t] = mu * distortion.areaWeights[t];
    restScaffold(distortion, workspace.domain, points, mu, holeGrowth(land, holeAreas, points));
    const result = newtonStep(workspace.newtonSystem(), distortion, points);
    if (!result) return;
    points = result.points;
    wasHindered = result.length < FULL_STEP;
    yield { workspace, points, error: densityError(points, land.triangles, targets).error };
    if (result.energy < EXACT * mu || schedule.isOverAfter(result, () => problem.isWithinTolerance(points)))
      return;
  }
}
