import { createSolver, type SurfaceSolver } from '../../api/solver.ts';
import { conformalMap } from '../../flatten/conformal.ts';
import { trianglePopulation } from '../../flatten/population.ts';
import type { FlattenReport, Method, Settings } from '../../flatten/types.ts';
import { counted } from '../../io/messages.ts';
import { signedAreas, sum } from '../../mesh/geometry.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { MapKind } from '../state/settings.ts';
import { answerCalls } from './calls.ts';
import { type Problem, takeSnapshot } from './measure.ts';

// Lives as long as its mesh is open, so that each run can start from the last map.

export interface SolveRequest {
  map: MapKind;
  weights: Float64Array;
  settings: Omit<Settings, 'method'>;
  /** Start from the initial map, not from the last one. */
  cold?: boolean;
}

export interface Outcome {
  /** x, y for each vertex of the surface, in the mesh's own units. */
  points: Float64Array;
  /** Only the methods have one. */
  report?: FlattenReport;
  warnings: string[];
}

type Report = (snapshot: Snapshot) => void;

let loaded: Pick<Problem, 'surface' | 'scale'>;
const solvers = new Map<Method, { solver: SurfaceSolver; settings: string }>();
let running = new AbortController();
let previous: Promise<unknown> = Promise.resolve();

function solverFor(method: Method, { settings, cold }: SolveRequest): SurfaceSolver {
  const kept = solvers.get(method);
  if (kept?.settings === JSON.stringify(settings) && !cold) return kept.solver;
  kept?.solver.dispose();
  solvers.delete(method);
  const solver = createSolver(loaded.surface, { ...settings, method });
  solvers.set(method, { solver, settings: JSON.stringify(settings) });
  return solver;
}

async function flow(
  solver: SurfaceSolver,
  problem: Problem,
  signal: AbortSignal,
  report: Report,
): Promise<Outcome> {
  const frames = solver.run({ weights: problem.weights }, signal);
  let seconds = 0;
  for (;;) {
    const start = performance.now();
    const { done, value } = await frames.next();
    seconds += (performance.now() - start) / 1000;
    if (done) return { ...value, warnings: value.report.warnings };
    report(takeSnapshot(problem, { ...value, seconds }));
  }
}

async function initial(problem: Problem, { settings }: SolveRequest, report: Report): Promise<Outcome> {
  const start = performance.now();
  const solver = createSolver(problem.surface, { ...settings, backend: 'cpu' });
  try {
    for await (const frame of solver.run({ weights: problem.weights })) {
      report(takeSnapshot(problem, { ...frame, seconds: (performance.now() - start) / 1000 }));
      return { points: frame.points.slice(0, (2 * problem.surface.positions.length) / 3), warnings: [] };
    }
    throw new Error('The solver gave no initial map.');
  } finally {
    solver.dispose();
  }
}

function conformal(problem: Problem, report: Report): Outcome {
  const { surface, targets } = problem;
  const start = performance.now();
  const points = conformalMap(surface);
  const seconds = (performance.now() - start) / 1000;
  const areas = signedAreas(points, surface.triangles);
  const squares = targets.map((target, t) => target * Math.log(target / Math.abs(areas[t])) ** 2);
  const error = Math.sqrt(sum(squares) / sum(targets));
  const { triangles } = surface;
  const snapshot = takeSnapshot(problem, {
    stage: 'conformal',
    step: 0,
    backend: 'cpu',
    error,
    seconds,
    points,
    triangles,
  });
  report(snapshot);
  const { flips, crossings } = snapshot.quality;
  const faults = `${counted(flips, 'flipped face')} and ${counted(crossings, 'boundary crossing')}`;
  return {
    points,
    warnings: flips + crossings > 0 ? [`the conformal map overlaps itself, with ${faults}`] : [],
  };
}

function cancel(): void {
  running.abort();
}

/** Cancels the run before it, and waits until that has let go of its solver. */
function solve(request: SolveRequest, report: Report): Promise<Outcome> {
  cancel();
  running = new AbortController();
  const { signal } = running;
  const outcome = previous.then(() => {
    signal.throwIfAborted();
    const { map, weights } = request;
    const problem = { ...loaded, weights, targets: trianglePopulation(loaded.surface, { weights }).values };
    if (map === 'conformal') return conformal(problem, report);
    if (map === 'initial') return initial(problem, request, report);
    return flow(solverFor(map, request), problem, signal, report);
  });
  previous = outcome.catch(() => {});
  return outcome;
}

function load(given: typeof loaded): void {
  loaded = given;
}

const calls = { load, solve, cancel };

export type SolverApi = typeof calls;

answerCalls(calls);
