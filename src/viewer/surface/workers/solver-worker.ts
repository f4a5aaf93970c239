// Makes the maps of one mesh, and lives as long as that is open.

import { describeAdapter } from '../../../engine/accelerator.ts';
import { detailWeights, unwrapMesh } from '../../../engine/atlas-engine.ts';
import { Likeness, tubeAspect } from '../../../engine/like-engine.ts';
import { SphereEngine } from '../../../engine/sphere-engine.ts';
import { type Solver, SurfaceEngine } from '../../../engine/surface-engine.ts';
import { type Frame, type Method, UNWRAP_DEFAULTS } from '../../../engine/vocabulary.ts';
import { counted } from '../../../messages.ts';
import { once } from '../../../support/once.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import { isLarge } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import type { SentSnapshot, Snapshot } from '../playback/snapshot.ts';
import { ATLAS_FIELDS, type Atlas, type FinishedMap, keyOf, type Recipe } from '../state/recipe.ts';
import type { MappedSurface } from './mapped-surface.ts';
import { cornersLike, mappedOf, masked, ofKeptFaces, turnedLike, unpack } from './mapped-surface.ts';
import { type Problem, padded, sharedWeights, takeSnapshot, vertexDensities } from './measure.ts';

export interface MapRequest {
  recipe: Recipe;
  weights: Float64Array;
  /**
   * Every step from the initial map, only the answer, or the diffusion in small steps. By default a later run shows its
   * late steps.
   */
  shows?: 'all' | 'answer' | 'diffusion';
  /** The map that the request gives, if it has been made before. */
  map?: FinishedMap;
}

/** How far a run has come, between the steps that are shown. */
export type Progress = { share: number } | { stepsTaken: number };

type Report = (news: SentSnapshot | Progress) => void;
/** A request that is under way. */
type Work = MapRequest & { signal: AbortSignal; report: Report };
type AnySolver = Solver | ReturnType<SphereEngine['solver']>;
interface Answer {
  points: Float64Array;
  report: Pick<FinishedMap, 'converged' | 'corners' | 'warnings'> & Partial<Pick<Frame, 'backend'>>;
}

/** The initial map is the first step of a diffusion. */
const methodOf = ({ kind }: Recipe): Method => (kind === 'refined' || kind === 'paper' ? kind : 'diffusion');

/** A sketch takes further steps until this much time has gone. */
const SKETCH_MILLISECONDS = 12;

/** A watched step may reach this far past the frame of the finished map before the view makes room. */
const OVERHANG = 1.12;
/** On a large mesh, the solver runs this many times as long as it takes to measure a step before the next is shown. */
const SOLVING_PER_SHOWING = 12;

interface KeptSolver {
  key: string;
  weights: Float64Array;
  mapped: MappedSurface;
  solver: AnySolver;
  hasRun: boolean;
}

let model: Pick<Model, 'surface' | 'placement' | 'cutsFrom' | 'like'>;
/** The last solver, from whose last map a sketch goes on. */
let kept: KeptSolver | undefined;
const sphere = once(() => mappedOf(model.surface, SphereEngine.of(model.surface.mesh)));
const detailOfFaces = once(() => detailWeights(model.surface.mesh, {}));

const secondsSince = (began: number): number => (performance.now() - began) / 1000;

async function make(request: Work): Promise<FinishedMap> {
  const { kind } = request.recipe;
  if (request.shows === 'diffusion') return watch(request);
  if (kind !== 'unwrap' && kind !== 'conformal') return iterate(request);
  const began = performance.now();
  let map: FinishedMap;
  if (kind === 'unwrap') map = await unwrap(request);
  else {
    const { engine } = await plane(request);
    map = { ...engine.uvsOf(engine.conformalMap()), warnings: [] };
  }
  const snapshot = { ...(await show({ ...request, map })), seconds: secondsSince(began) };
  request.report(snapshot);
  const { flips, crossings } = snapshot.quality;
  if (kind === 'conformal' && flips + crossings > 0)
    map.warnings.push(
      `the conformal map overlaps itself, with ${counted(flips, 'flipped face')} and ${counted(crossings, 'boundary crossing')}`,
    );
  return map;
}

/** A map that was made before. */
async function show({ recipe, weights, map }: MapRequest & { map: FinishedMap }): Promise<SentSnapshot> {
  const { kind, settings, mask } = recipe;
  const { engine, points } = unpack(model.surface, map, mask);
  const detail = settings.preset && (await detailOfFaces());
  const problem = problemOf({ recipe, weights }, mappedOf(model.surface, engine), detail);
  const stage = kind === 'unwrap' || kind === 'conformal' || kind === 'initial' ? kind : 'result';
  const snapshot = snapshotOf(problem, points, { stage, step: 0, seconds: 0 });
  return { ...snapshot, detail, quality: { ...snapshot.quality, ...map.atlas } };
}

/** Undefined unless the last solver was this recipe's, and can sketch. */
function sketch(request: MapRequest): SentSnapshot | undefined {
  if (kept?.key !== keyOf(request.recipe)) return undefined;
  const problem = problemOf(request, kept.mapped);
  const began = performance.now();
  let map: ReturnType<AnySolver['sketch']>;
  do map = kept.solver.sketch({ weights: problem.weights });
  while (map && performance.now() - began < SKETCH_MILLISECONDS);
  const seconds = secondsSince(began);
  return map && snapshotOf(problem, map.points, { stage: 'sketch', step: 0, seconds }, map.triangles);
}

async function unwrap({ recipe: { settings }, weights, signal, report }: Work): Promise<FinishedMap> {
  // As in the command, the usual stretch is an aim, and only one that was asked for is a bound.
  const stretch = settings.stretch === UNWRAP_DEFAULTS.stretch ? undefined : settings.stretch;
  const onProgress = (share: number): void => report({ share });
  const made = await unwrapMesh(model.surface.mesh, { ...settings, stretch, weights, signal, onProgress });
  const { report: figures, ...uvs } = made.atlas;
  const atlas = Object.fromEntries(ATLAS_FIELDS.map((field) => [field, figures[field]])) as Atlas;
  return { ...uvs, converged: figures.converged, atlas, warnings: figures.warnings };
}

/** The surface that a flat map is made of: the model's own, unless it is masked or has other cuts. */
async function plane({ recipe, weights, signal }: Work): Promise<MappedSurface & { engine: SurfaceEngine }> {
  const { settings, mask } = recipe;
  if (!mask && !settings.seams && settings.target !== 'tube')
    return { engine: new SurfaceEngine(model.surface) };
  const seams = settings.seams === 'keep' ? model.cutsFrom?.seams : undefined;
  const mesh = masked({ ...model.surface.mesh, ...seams }, mask);
  const options = { ...settings, weights: ofKeptFaces(mesh, weights), signal };
  return mappedOf(model.surface, await SurfaceEngine.seamed(mesh, options));
}

const likeness = ({ like }: Recipe): Likeness | undefined =>
  like && model.like ? new Likeness(model.like.mesh, {}) : undefined;

function problemOf(request: MapRequest, mapped: MappedSurface, detail?: Float64Array): Problem {
  const [{ recipe }, { engine }] = [request, mapped];
  const weights = ofKeptFaces(engine.surface.mesh, request.weights);
  const shared = recipe.kind === 'unwrap' ? sharedWeights(model.surface, weights) : weights;
  const targets = engine.targets({
    weights: detail ? shared.map((each, face) => each * detail[face]) : shared,
  });
  return { ...mapped, placement: model.placement, recipe, weights, targets };
}

function snapshotOf(
  problem: Problem,
  points: Float64Array,
  rest: Pick<Snapshot, 'stage' | 'step' | 'seconds'>,
  triangles = problem.engine.surface.triangles,
): SentSnapshot {
  const error = problem.engine.error(points, problem.targets);
  return takeSnapshot(problem, { backend: 'cpu', ...rest, points, triangles, warnings: [], error });
}

/** Automatic seams depend on the painting, so each painting then needs a solver of its own. */
async function solverFor(request: Work): Promise<KeptSolver> {
  const { recipe, weights, shows } = request;
  const [key, { kind, settings }] = [keyOf(recipe), recipe];
  const isCutAlike = !settings.seams || kept?.weights.every((weight, face) => weight === weights[face]);
  if (kept?.key === key && shows !== 'all' && isCutAlike) return kept;
  kept?.solver.dispose();
  kept = undefined;
  const mapped = kind === 'sphere' ? sphere() : await plane(request);
  const [{ surface }, like] = [mapped.engine, likeness(recipe)];
  const options = {
    ...settings,
    method: methodOf(recipe),
    ...(recipe.isEven && { aspect: tubeAspect(surface) }),
    surfaceCorners: like && cornersLike(like, surface, settings.outerVertex),
  };
  kept = { key, weights, mapped, solver: mapped.engine.solver(options), hasRun: false };
  return kept;
}

async function iterate(request: Work): Promise<FinishedMap> {
  const [{ kind }, { shows, signal, report }] = [request.recipe, request];
  const own = await solverFor(request);
  const problem = problemOf(request, own.mapped);
  const frames: AsyncGenerator<Frame, Answer> = own.solver.run({ weights: problem.weights }, signal);
  let [seconds, steps, nextShowing] = [0, 0, 0];
  let last: SentSnapshot | undefined;
  for (;;) {
    const start = performance.now();
    const { done, value } = await frames.next();
    seconds += secondsSince(start);
    if (done) {
      const like = likeness(request.recipe);
      if (like) value.points = turnedLike(like, problem.engine.surface, value.points);
      own.hasRun = kind === 'refined' || kind === 'sphere';
      const answer = snapshotOf(problem, value.points, { stage: 'result', step: steps, seconds });
      report({ ...asAnswer(answer, last), flowBackend: value.report.backend });
      const { converged, corners, warnings } = value.report;
      return { ...uvsOf(problem, value.points), converged, corners, warnings };
    }
    if (seconds < nextShowing) report({ stepsTaken: value.step });
    if (shows === 'answer' || seconds < nextShowing) continue;
    const stage = steps > 0 ? value.stage : own.hasRun ? 'previous' : 'initial';
    const began = performance.now();
    const { excess, ...frame } = value;
    last = takeSnapshot(problem, { ...frame, stage, step: steps++, seconds });
    report(last);
    if (isLarge(model.surface)) nextShowing = seconds + SOLVING_PER_SHOWING * secondsSince(began);
    if (kind !== 'initial') continue;
    await frames.return(undefined as never);
    return { ...uvsOf(problem, value.points), warnings: value.warnings };
  }
}

/** A run in small steps, on a solver of its own, that ends on the very map that the request gives when it is not watched. */
async function watch(request: Work): Promise<FinishedMap> {
  const { recipe, signal, report } = request;
  const map = request.map ?? (await iterate({ ...request, shows: 'answer', report: () => {} }));
  const mapped = await plane(request);
  const [problem, end] = [problemOf(request, mapped), await show({ ...request, map })];
  // A hardware adapter is taken without timing it, since the steps are shown no faster than any can compute them.
  const adapter = recipe.settings.backend === 'auto' ? await describeAdapter() : undefined;
  const solver = mapped.engine.solver({
    ...recipe.settings,
    ...(adapter && !adapter.isSoftware && { backend: 'gpu' }),
    method: methodOf(recipe),
    corners: map.corners,
  });
  const began = performance.now();
  let [step, warnings] = [0, [] as string[]];
  try {
    for await (const { excess, ...frame } of solver.run({ weights: problem.weights }, signal, true)) {
      // The paper's flow begins by showing the initial map again, with its density.
      if (recipe.kind === 'paper' && !excess) continue;
      const stage = step > 0 ? frame.stage : 'initial';
      const shown = takeSnapshot(problem, { ...frame, stage, step: step++, seconds: secondsSince(began) });
      const halfSize = end.halfSize.map((half, k) => Math.max(half, shown.halfSize[k] / OVERHANG));
      const densities = excess
        ? Float32Array.from(excess, (value) => 1 + value)
        : vertexDensities(problem, frame.points);
      const diffused = mapped.kept ? padded(densities, shown.points.length / 2) : densities;
      report({ ...shown, halfSize, diffused });
      ({ warnings } = frame);
    }
  } finally {
    solver.dispose();
  }
  report({ ...end, step, warnings, seconds: secondsSince(began) });
  return map;
}

function uvsOf({ engine }: Problem, points: Float64Array): Omit<FinishedMap, 'warnings'> {
  const { positions, reversedFaces } = engine.surface;
  return engine instanceof SphereEngine
    ? { uvs: engine.positionsOf(points), uvIndices: new Uint32Array(0), reversedFaces }
    : engine.uvsOf(points.subarray(0, (2 * positions.length) / 3));
}

/** A run may end on an earlier and better iterate, or pack its pieces afresh. Otherwise its answer is its last step. */
function asAnswer(answer: SentSnapshot, last?: SentSnapshot): SentSnapshot {
  const isLast = last && answer.points.every((value, i) => Math.abs(value - last.points[i]) < 1e-4);
  return isLast ? { ...last, quality: answer.quality } : answer;
}

let running = new AbortController();
let previous: Promise<unknown> = Promise.resolve();

/** Cancels the work before it, and waits until that has let go of its solver. */
function next<Result>(work: (signal: AbortSignal) => Result | Promise<Result>): Promise<Result> {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const result = previous.then(() => {
    signal.throwIfAborted();
    return work(signal);
  });
  previous = result.catch(() => {});
  return result;
}

const calls = {
  load(given: typeof model): void {
    model = given;
  },
  solve: (request: MapRequest, report: Report) => next((signal) => make({ ...request, signal, report })),
  show: (request: MapRequest & { map: FinishedMap }) => next(() => show(request)),
  sketch: (request: MapRequest) => next(() => sketch(request)),
  cancel: (): void => running.abort(),
};

export type SolverApi = typeof calls;

answerCalls(calls);
