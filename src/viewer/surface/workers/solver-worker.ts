import type { Solver } from '../../../engine/surface-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { FlattenReport, Frame, Method, Settings } from '../../../engine/vocabulary.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { counted } from '../../../support/messages.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { MapKind } from '../state/settings.ts';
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

interface KeptSolver {
  solver: Solver;
  /** As JSON. */
  settings: string;
  /** Whether its next run starts from its last map. */
  warm: boolean;
}

let loaded: Pick<Problem, 'engine' | 'scale'>;
const solvers = new Map<Method, KeptSolver>();
let running = new AbortController();
let previous: Promise<unknown> = Promise.resolve();

function solverFor(method: Method, request: SolveRequest): KeptSolver {
  const settings = JSON.stringify(request.settings);
  const old = solvers.get(method);
  if (old?.settings === settings && !request.cold) return old;
  old?.solver.dispose();
  solvers.delete(method);
  const kept = {
    solver: loaded.engine.solver({ ...request.settings, method }),
    settings,
    warm: false,
  };
  solvers.set(method, kept);
  return kept;
}

/** A map that no frame describes: the surface alone, with no sea. */
function wholeMap(
  { engine, targets }: Problem,
  points: Float64Array,
): Pick<Frame, 'points' | 'triangles' | 'error' | 'backend'> {
  const { triangles } = engine.surface;
  return { points, triangles, backend: 'cpu', error: engine.error(points, targets) };
}

/** A run may end on an earlier and better iterate, or pack its pieces afresh. */
function differs(result: Snapshot, last: Snapshot): boolean {
  return result.points.some((value, i) => Math.abs(value - last.points[i]) > 1e-4);
}

async function flow(
  method: Method,
  problem: Problem,
  request: SolveRequest,
  signal: AbortSignal,
  report: Report,
): Promise<Outcome> {
  const kept = solverFor(method, request);
  const frames = kept.solver.run({ weights: problem.weights }, signal);
  let seconds = 0;
  let last: Snapshot | undefined;
  for (;;) {
    const start = performance.now();
    const { done, value } = await frames.next();
    seconds += (performance.now() - start) / 1000;
    if (done) {
      const step = (last?.step ?? -1) + 1;
      const result = takeSnapshot(problem, {
        ...wholeMap(problem, value.points),
        stage: 'result',
        step,
        seconds,
      });
      if (!last || differs(result, last)) report(result);
      return { ...value, warnings: value.report.warnings };
    }
    const stage = kept.warm && value.stage === 'initial' ? 'previous' : value.stage;
    // The paper's method always starts afresh.
    kept.warm = method !== 'paper';
    last = takeSnapshot(problem, { ...value, stage, seconds });
    report(last);
  }
}

async function initial(problem: Problem, { settings }: SolveRequest, report: Report): Promise<Outcome> {
  const start = performance.now();
  const solver = problem.engine.solver({ ...settings, backend: 'cpu' });
  try {
    for await (const frame of solver.run({ weights: problem.weights })) {
      report(takeSnapshot(problem, { ...frame, seconds: (performance.now() - start) / 1000 }));
      return {
        points: frame.points.slice(0, (2 * problem.engine.surface.positions.length) / 3),
        warnings: [],
      };
    }
    throw new Error('The solver gave no initial map.');
  } finally {
    solver.dispose();
  }
}

function conformal(problem: Problem, report: Report): Outcome {
  const start = performance.now();
  const points = problem.engine.conformalMap();
  const seconds = (performance.now() - start) / 1000;
  const snapshot = takeSnapshot(problem, {
    ...wholeMap(problem, points),
    stage: 'conformal',
    step: 0,
    seconds,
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
    const problem = { ...loaded, weights, targets: loaded.engine.targets({ weights }) };
    if (map === 'conformal') return conformal(problem, report);
    if (map === 'initial') return initial(problem, request, report);
    return flow(map, problem, request, signal, report);
  });
  previous = outcome.catch(() => {});
  return outcome;
}

function load({ surface, scale }: { surface: Surface; scale: number }): void {
  loaded = { engine: new SurfaceEngine(surface), scale };
}

const calls = { load, solve, cancel };

export type SolverApi = typeof calls;

answerCalls(calls);
