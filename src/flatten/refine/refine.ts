import { Continuation, FULL_STEP } from '../../optimize/continuation.ts';
import { newtonStep } from '../../optimize/newton-step.ts';
import type { Land } from '../land.ts';
import { densityError } from '../result/density-error.ts';
import { holeGrowth } from '../sea/lakes.ts';
import { Workspace } from '../workspace.ts';
import { landDistortion } from './land-distortion.ts';
import { renewedSea, restScaffold } from './scaffold.ts';

const MAX_STEPS = 400;
const EXACT = 1e-9;

export interface Refinement {
  land: Land;
  /** The area due to each triangle of the land; together 1. */
  targets: Float64Array;
  holeAreas: Float64Array;
  tolerance: number;
  /** The share of the tolerance that a map uses. */
  measureSpent(points: Float64Array): number;
  /** The mu of the answer to a like problem, if the start is that answer. */
  lastMu?: number;
}

export interface RefineIterate {
  /** A new one whenever the sea has been rebuilt. */
  workspace: Workspace;
  points: Float64Array;
  error: number;
  mu: number;
}

/** Minimizes the distortion by Newton's method. Every iterate is unfolded, sea included, and so has no overlap. */
export function* refine(
  problem: Refinement,
  start: Pick<RefineIterate, 'workspace' | 'points'>,
): Generator<RefineIterate, void> {
  const { land, targets, holeAreas } = problem;
  const schedule = new Continuation(problem.tolerance, problem.lastMu);
  let { workspace, points } = start;
  let distortion = landDistortion(land.shapes, targets, workspace.domain.triangles);
  let wasHindered = false;
  for (let step = 0; step < MAX_STEPS; step++) {
    const sea = wasHindered ? renewedSea(workspace.domain, points, land) : undefined;
    if (sea) {
      workspace = new Workspace(sea);
      points = sea.points;
      distortion = landDistortion(land.shapes, targets, sea.triangles);
    }
    const { mu } = schedule;
    for (let t = 0; t < targets.length; t++) distortion.shapeWeights[t] = mu * distortion.areaWeights[t];
    restScaffold(distortion, workspace.domain, points, mu, holeGrowth(land, holeAreas, points));
    const result = newtonStep(workspace.newtonSystem(), distortion, points);
    if (!result) return;
    points = result.points;
    wasHindered = result.length < FULL_STEP;
    yield { workspace, points, mu, error: densityError(points, land.triangles, targets).error };
    if (result.energy < EXACT * mu || schedule.isOverAfter(result, () => problem.measureSpent(points)))
      return;
  }
}
