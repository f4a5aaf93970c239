// The two flows. Each yields the states it keeps, whichever back end computes them.
import { signedAreas, sum } from '../mesh/geometry.ts';
import { densityError, isUnfolded } from './density-error.ts';
import type { FlowProblem } from './flow-backend.ts';
import { type FlowResources, FlowRunner } from './flow-runner.ts';
import { lumpToVertices } from './operators.ts';

export interface FlowIterate {
  points: Float64Array;
  error: number;
  backend: 'gpu' | 'cpu';
}

/** The paper's epsilon, on the spread of the diffused density. */
const PAPER_SPREAD = 1e-3;
const MAX_PAPER_STEPS = 200;
const MAX_GUARDED_STEPS = 80;
/** A guarded step that gains less than this share of the error is slow; three in a row end the flow. */
const SLOW_GAIN = 0.025;
const MAX_SLOW_STEPS = 3;
const EXACT = 1e-6;
/** Smoothing time in mean triangle areas: more while moves are large, less to settle the detail. */
const smoothingFor = (error: number): number => Math.min(12, Math.max(5, 20 * error));

/** The standard deviation of the diffused density over the triangles, divided by its mean. */
function spread(excess: Float64Array, triangles: Uint32Array): number {
  let total = 0;
  let squares = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    const value = (excess[triangles[h]] + excess[triangles[h + 1]] + excess[triangles[h + 2]]) / 3;
    total += value;
    squares += value * value;
  }
  const mean = (3 * total) / triangles.length;
  return Math.sqrt(Math.max(0, (3 * squares) / triangles.length - mean * mean)) / (1 + mean);
}

/** The paper's Algorithm 5: density is set once, diffused, and carries the vertices along. It may fold. */
export async function* paperFlow(
  problem: FlowProblem,
  resources: FlowResources,
): AsyncGenerator<FlowIterate, void> {
  const { triangles, landTriangles } = problem.domain;
  const targets = problem.population.subarray(0, landTriangles);
  const areas = signedAreas(problem.points, triangles, new Float64Array(landTriangles));
  const raw = targets.map((target, t) => target / areas[t]);
  const mean = sum(raw) / landTriangles;
  const density = problem.population.map((_, t) => (t < landTriangles ? raw[t] / mean : 1));
  const dt = density.reduce((least, value) => Math.min(least, value, 1 / value), 1) * sum(areas);
  const [totals, counts] = [density, density.map(() => 1)].map((values) => {
    const lumped = new Float64Array(problem.pattern.size);
    lumpToVertices(triangles, values, lumped);
    return lumped;
  });
  const runner = new FlowRunner(
    { ...problem, excess: totals.map((total, v) => total / counts[v] - 1) },
    resources,
  );
  const isFiniteState = ({ points }: { points: Float64Array }): boolean => points.every(Number.isFinite);
  try {
    for (let step = 0; step < MAX_PAPER_STEPS; step++) {
      const state = await runner.propose((backend) => backend.paperStep(dt), isFiniteState);
      const { points, excess } = state;
      if (!excess || !isFiniteState(state) || points.every((value, i) => value === runner.kept.points[i]))
        return;
      runner.keep(state);
      yield { points, error: densityError(points, triangles, targets).error, backend: runner.backendName };
      if (spread(excess, triangles) < PAPER_SPREAD) return;
    }
  } finally {
    runner.dispose();
  }
}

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
      slow = now.error < (1 - SLOW_GAIN) * best.error ? 0 : slow + 1;
      if (slow > 0) dt /= 4;
      if (!(now.error < best.error && isUnfolded(state.points, triangles))) continue;
      best = now;
      runner.keep(state);
      yield { points: state.points, error: now.error, backend: runner.backendName };
    }
  } finally {
    runner.dispose();
  }
}
