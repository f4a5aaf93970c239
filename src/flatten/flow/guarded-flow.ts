// The diffusion flow of Choi and Rycroft (2018), changed so that it cannot fold: the density is measured afresh at each
// step, the move is smoothed, and a step stops short of the first triangle that would collapse.

import { sum } from '../../mesh/geometry.ts';
import { densityError, isUnfolded } from '../result/density-error.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { FlowProblem } from './backend.ts';
import { type FlowIterate, type FlowResources, FlowRunner } from './runner.ts';

const MAX_GUARDED_STEPS = 80;
/** A guarded step that gains less than this share of the error is slow; three in a row end the flow. */
const SLOW_GAIN = 0.025;
const MAX_SLOW_STEPS = 3;
const EXACT = 1e-6;
/** A triangle this low, on a land of unit area, could be folded by rounding when the map is put in its place. */
const LEAST_HEIGHT = 1e-12;
/** Smoothing time in mean triangle areas: more while moves are large, less to settle the detail. */
const smoothingFor = (error: number): number => Math.min(12, Math.max(5, 20 * error));

/** Diffuses the true density afresh at each step, and keeps a step only if it is unfolded and lowers the error. */
export async function* guardedFlow(
  problem: FlowProblem,
  resources: FlowResources,
): AsyncGenerator<FlowIterate, void> {
  const { triangles, landTriangles } = problem.domain;
  const targets = problem.population.subarray(0, landTriangles);
  const population = sum(targets);
  const runner = new FlowRunner(problem, resources);
  let best = densityError(problem.points, triangles, targets);
  const land = triangles.subarray(0, 3 * landTriangles);
  const countCrushed = (points: Float64Array): number =>
    wasm.countFolds({ points, triangles: land, leastHeight: LEAST_HEIGHT });
  const mostCrushed = countCrushed(problem.points);
  let dt = best.area / 10;
  try {
    for (
      let step = 0, slow = 0;
      step < MAX_GUARDED_STEPS && slow < MAX_SLOW_STEPS && best.error > EXACT;
      step++
    ) {
      const smoothing = (smoothingFor(best.error) * best.area) / landTriangles;
      const plan = { dt, smoothing, populationScale: best.area / population };
      const state = await runner.propose(
        (backend) => backend.guardedStep(plan),
        ({ points }) => isUnfolded(points, triangles),
      );
      const now = densityError(state.points, triangles, targets);
      const isCrushed = countCrushed(state.points) > mostCrushed;
      slow = !isCrushed && now.error < (1 - SLOW_GAIN) * best.error ? 0 : slow + 1;
      if (slow > 0) dt /= 4;
      if (isCrushed || !(now.error < best.error && isUnfolded(state.points, triangles))) continue;
      best = now;
      runner.keep(state);
      yield { points: state.points, error: now.error, backend: runner.backendName };
    }
  } finally {
    runner.dispose();
  }
}
