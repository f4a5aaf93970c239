// Algorithm 5 of Choi and Rycroft (2018), which carries the diffusion cartogram of Gastner and Newman (2004) over to a
// triangle mesh.

import { signedAreas } from '../../mesh/geometry.ts';
import { sum } from '../../support/arrays.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { FlowIterate, FlowRunner } from './runner.ts';

/** The paper's epsilon, on the spread of the diffused density. */
const PAPER_SPREAD = 1e-3;
const MAX_PAPER_STEPS = 200;

/** For watching, time steps start at this share of the area and grow by this factor: fine detail diffuses first. */
const SLOW = { first: 2e-4, growth: 1.12 };

/** For each triangle, from the vertices' excess over 1. */
export const diffusedDensities = (excess: Float64Array, triangles: Uint32Array): Float64Array =>
  new Float64Array(triangles.length / 3).map(
    (_, t) =>
      1 + (excess[triangles[3 * t]] + excess[triangles[3 * t + 1]] + excess[triangles[3 * t + 2]]) / 3,
  );

/** The standard deviation over the mean. */
export function spreadOf(densities: Float64Array): number {
  const mean = sum(densities) / densities.length;
  return Math.sqrt(sum(densities.map((density) => (density - mean) ** 2)) / densities.length) / mean;
}

/** The paper's Algorithm 5: density is set once, diffused, and carries the vertices along. It may fold. */
export async function* paperFlow(runner: FlowRunner, isSlow = false): AsyncGenerator<FlowIterate, void> {
  const { problem, targets } = runner;
  const { triangles, landTriangles } = problem.domain;
  const areas = signedAreas(problem.points, triangles, new Float64Array(landTriangles));
  const raw = targets.map((target, t) => target / areas[t]);
  const mean = sum(raw) / landTriangles;
  const density = problem.population.map((_, t) => (t < landTriangles ? raw[t] / mean : 1));
  const dt = density.reduce((least, value) => Math.min(least, value, 1 / value), 1) * sum(areas);
  const [totals, counts] = [density, density.map(() => 1)].map((amounts) =>
    wasm.lumpToVertices({ triangles, amounts, vertexCount: problem.pattern.size }),
  );
  runner.keep({ ...runner.kept, excess: totals.map((total, v) => total / counts[v] - 1) });
  if (isSlow) yield runner.kept;
  const areFinite = (points: Float64Array): boolean => points.every(Number.isFinite);
  for (let step = 0; step < MAX_PAPER_STEPS; step++) {
    const time = isSlow ? Math.min(Math.max(dt, 0.05), SLOW.first * SLOW.growth ** step) : dt;
    const now = await runner.propose((backend) => backend.paperStep(time), areFinite);
    const { points, excess } = now;
    if (!excess || !areFinite(points) || points.every((value, i) => value === runner.kept.points[i])) return;
    yield runner.keep(now);
    if (spreadOf(diffusedDensities(excess, triangles)) < PAPER_SPREAD) return;
  }
}
