// The diffusion of Choi and Rycroft (2018) in steps small enough to watch. Like the guarded flow, it measures the true
// density afresh at each step, and keeps no step that folds.

import { sum } from '../../mesh/geometry.ts';
import { densityError, isUnfolded } from '../result/density-error.ts';
import type { FlowProblem } from './backend.ts';
import { type FlowIterate, type FlowResources, FlowRunner } from './runner.ts';

/** Time steps as shares of the area. Fine detail diffuses first, so growing steps lower the error about evenly. */
const TIME_STEP = { first: 2e-4, growth: 1.14, most: 0.1 };
/** In mean triangle areas. */
const SMOOTHING = 5;
const MOST_STEPS = 60;
/** Once the steps are this long, the flow ends with the first that gains less than this share of the first error. */
const SETTLED = { timeStep: 5e-3, gain: 0.003 };
const EXACT = 1e-6;

export async function* watchedFlow(
  problem: FlowProblem,
  resources: FlowResources,
): AsyncGenerator<FlowIterate, void> {
  const { triangles, landTriangles } = problem.domain;
  const targets = problem.population.subarray(0, landTriangles);
  const runner = new FlowRunner(problem, resources);
  let best = densityError(problem.points, triangles, targets);
  const leastGain = SETTLED.gain * best.error;
  try {
    for (let step = 0; step < MOST_STEPS && best.error > EXACT; step++) {
      const share = Math.min(TIME_STEP.most, TIME_STEP.first * TIME_STEP.growth ** step);
      const plan = {
        dt: share * best.area,
        smoothing: (SMOOTHING * best.area) / landTriangles,
        populationScale: best.area / sum(targets),
      };
      const state = await runner.propose(
        (backend) => backend.guardedStep(plan),
        ({ points }) => isUnfolded(points, triangles),
      );
      const now = densityError(state.points, triangles, targets);
      const gain = isUnfolded(state.points, triangles) ? best.error - now.error : 0;
      if (gain > 0) {
        best = now;
        runner.keep(state);
        yield { points: state.points, error: now.error, backend: runner.backendName };
      }
      if (share > SETTLED.timeStep && !(gain > leastGain)) return;
    }
  } finally {
    runner.dispose();
  }
}
