// The diffusion flow of Choi and Rycroft (2018), changed so that it cannot fold: the density is measured afresh at each
// step, the move is smoothed, and a step stops short of the first triangle that would collapse.

import { sum } from '../../support/arrays.ts';
import { isUnfolded } from '../result/quality.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { FlowIterate, FlowRunner } from './runner.ts';

const MAX_GUARDED_STEPS = 80;
/** A guarded step that gains less than this share of the error is slow; three in a row end the flow. */
const SLOW_GAIN = 0.025;
const MAX_SLOW_STEPS = 3;
const EXACT = 1e-6;
/** A triangle this low, on a land of unit area, could be folded by rounding when the map is put in its place. */
const LEAST_HEIGHT = 1e-12;
/** Smoothing time in mean triangle areas: more while moves are large, less to settle the detail. */
const smoothingFor = (error: number): number => Math.min(12, Math.max(5, 20 * error));

/** `smoothing` is in mean triangle areas. */
function proposeStep(runner: FlowRunner, dt: number, smoothing: number): Promise<FlowIterate> {
  const { kept, targets, problem } = runner;
  const plan = {
    dt,
    smoothing: (smoothing * kept.area) / targets.length,
    populationScale: kept.area / sum(targets),
  };
  return runner.propose(
    (backend) => backend.guardedStep(plan),
    (points) => isUnfolded(points, problem.domain.triangles),
  );
}

/** Keeps a step only if it is unfolded and lowers the error. */
export async function* guardedFlow(runner: FlowRunner): AsyncGenerator<FlowIterate, void> {
  const { triangles, landTriangles } = runner.problem.domain;
  const land = triangles.subarray(0, 3 * landTriangles);
  const countCrushed = (points: Float64Array): number =>
    wasm.countFolds({ points, triangles: land, leastHeight: LEAST_HEIGHT });
  const mostCrushed = countCrushed(runner.kept.points);
  let dt = runner.kept.area / 10;
  for (let step = 0, slow = 0; step < MAX_GUARDED_STEPS && slow < MAX_SLOW_STEPS; step++) {
    const { error } = runner.kept;
    if (!(error > EXACT)) return;
    const now = await proposeStep(runner, dt, smoothingFor(error));
    const isCrushed = countCrushed(now.points) > mostCrushed;
    slow = !isCrushed && now.error < (1 - SLOW_GAIN) * error ? 0 : slow + 1;
    if (slow > 0) dt /= 4;
    if (!isCrushed && now.error < error && isUnfolded(now.points, triangles)) yield runner.keep(now);
  }
}

/** Time steps as shares of the area. Fine detail diffuses first, so growing steps lower the error about evenly. */
const TIME_STEP = { first: 2e-4, growth: 1.14, most: 0.1 };
const WATCHED = { smoothing: 5, mostSteps: 60 };
/** Once the steps are this long, the flow ends with the first that gains less than this share of the first error. */
const SETTLED = { timeStep: 5e-3, gain: 0.003 };

/** The same in steps small enough to watch. */
export async function* watchedFlow(runner: FlowRunner): AsyncGenerator<FlowIterate, void> {
  const leastGain = SETTLED.gain * runner.kept.error;
  for (let step = 0; step < WATCHED.mostSteps && runner.kept.error > EXACT; step++) {
    const share = Math.min(TIME_STEP.most, TIME_STEP.first * TIME_STEP.growth ** step);
    const now = await proposeStep(runner, share * runner.kept.area, WATCHED.smoothing);
    const gain = isUnfolded(now.points, runner.problem.domain.triangles) ? runner.kept.error - now.error : 0;
    if (gain > 0) yield runner.keep(now);
    if (share > SETTLED.timeStep && !(gain > leastGain)) return;
  }
}
