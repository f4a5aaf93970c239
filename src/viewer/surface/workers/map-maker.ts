import { describeAdapter } from '../../../engine/accelerator.ts';
import { detailWeights, unwrapMesh } from '../../../engine/atlas-engine.ts';
import { Likeness, tubeAspect } from '../../../engine/like-engine.ts';
import { SphereEngine } from '../../../engine/sphere-engine.ts';
import { type Solver, SurfaceEngine } from '../../../engine/surface-engine.ts';
import { type Frame, UNWRAP_DEFAULTS } from '../../../engine/vocabulary.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { counted } from '../../../support/messages.ts';
import { once } from '../../../support/once.ts';
import { isLarge, type Placement } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import type { SentSnapshot, Snapshot } from '../playback/snapshot.ts';
import { ATLAS_FIELDS, type FinishedMap, keyOf, type Recipe } from '../state/recipe.ts';
import {
  cornersLike,
  type MappedSurface,
  mappedOf,
  masked,
  ofKeptFaces,
  type Problem,
  padded,
  sharedWeights,
  takeSnapshot,
  turnedLike,
  unpack,
  vertexDensities,
} from './measure.ts';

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

export type Report = (news: SentSnapshot | Progress) => void;
type AnySolver = Solver | ReturnType<SphereEngine['solver']>;

const METHODS = {
  initial: 'diffusion',
  paper: 'paper',
  diffusion: 'diffusion',
  refined: 'refined',
} as const;
/** A sketch takes further steps until this much time has gone. */
const SKETCH_MILLISECONDS = 12;

/** A watched step may reach this far past the frame of the finished map before the view makes room. */
const OVERHANG = 1.12;
/** On a large mesh, the solver runs this many times as long as it takes to measure a step before the next is shown. */
const SOLVING_PER_SHOWING = 12;

/** Makes the maps of one mesh. It keeps the last solver, from whose last map a sketch goes on. */
export class MapMaker {
  private readonly sphere = once(() => mappedOf(this.model, SphereEngine.of(this.model.mesh)));
  private readonly detail = once(() => detailWeights(this.model.mesh));
  private kept?: {
    key: string;
    weights: Float64Array;
    mapped: MappedSurface;
    solver: AnySolver;
    hasRun: boolean;
  };

  constructor(
    private readonly model: Surface,
    private readonly placement: Placement,
    private readonly references: Pick<Model, 'cutsFrom' | 'like'>,
  ) {}

  async make(request: MapRequest, signal: AbortSignal, report: Report): Promise<FinishedMap> {
    const { kind } = request.recipe;
    if (request.shows === 'diffusion') return this.watch(request, signal, report);
    if (kind !== 'unwrap' && kind !== 'conformal') return this.iterate(request, signal, report);
    const began = performance.now();
    let map: FinishedMap;
    if (kind === 'unwrap') map = await this.unwrap(request, signal, report);
    else {
      const { engine } = await this.plane(request, signal);
      map = { ...engine.uvsOf(engine.conformalMap()), warnings: [] };
    }
    const snapshot = {
      ...(await this.show({ ...request, map })),
      seconds: (performance.now() - began) / 1000,
    };
    report(snapshot);
    const { flips, crossings } = snapshot.quality;
    if (kind === 'conformal' && flips + crossings > 0)
      map.warnings.push(
        `the conformal map overlaps itself, with ${counted(flips, 'flipped face')} and ${counted(crossings, 'boundary crossing')}`,
      );
    return map;
  }

  /** A map that was made before. */
  async show({ recipe, weights, map }: MapRequest & { map: FinishedMap }): Promise<SentSnapshot> {
    const { kind, settings, mask } = recipe;
    const { engine, points } = unpack(this.model, map, mask);
    const detail = settings.preset && (await this.detail());
    const problem = this.problemOf({ recipe, weights }, mappedOf(this.model, engine), detail);
    const stage = kind === 'unwrap' || kind === 'conformal' || kind === 'initial' ? kind : 'result';
    const snapshot = this.snapshotOf(problem, points, { stage, step: 0, seconds: 0 });
    return { ...snapshot, detail, quality: { ...snapshot.quality, ...map.atlas } };
  }

  /** Undefined unless the last solver was this recipe's, and can sketch. */
  sketch(request: MapRequest): SentSnapshot | undefined {
    if (this.kept?.key !== keyOf(request.recipe)) return undefined;
    const problem = this.problemOf(request, this.kept.mapped);
    const began = performance.now();
    let map: ReturnType<AnySolver['sketch']>;
    do map = this.kept.solver.sketch({ weights: problem.weights });
    while (map && performance.now() - began < SKETCH_MILLISECONDS);
    const seconds = (performance.now() - began) / 1000;
    return map && this.snapshotOf(problem, map.points, { stage: 'sketch', step: 0, seconds }, map.triangles);
  }

  private async unwrap(
    { recipe: { settings }, weights }: MapRequest,
    signal: AbortSignal,
    report: Report,
  ): Promise<FinishedMap> {
    // As in the command, the usual stretch is an aim, and only one that was asked for is a bound.
    const stretch = settings.stretch === UNWRAP_DEFAULTS.stretch ? undefined : settings.stretch;
    const onProgress = (share: number): void => report({ share });
    const { report: figures, ...uvs } = (
      await unwrapMesh(this.model.mesh, { ...settings, stretch, weights, signal, onProgress })
    ).atlas;
    const atlas = Object.fromEntries(
      ATLAS_FIELDS.map((field) => [field, figures[field]]),
    ) as FinishedMap['atlas'];
    return { ...uvs, converged: figures.converged, atlas, warnings: figures.warnings };
  }

  /** The surface that a flat map is made of: the model's own, unless it is masked or has other cuts. */
  private async plane(
    { recipe: { settings, mask }, weights }: MapRequest,
    signal: AbortSignal,
  ): Promise<MappedSurface & { engine: SurfaceEngine }> {
    if (!mask && !settings.seams && settings.target !== 'tube')
      return { engine: new SurfaceEngine(this.model) };
    const seams = settings.seams === 'keep' ? this.references.cutsFrom?.seams : undefined;
    const mesh = masked({ ...this.model.mesh, ...seams }, mask);
    return mappedOf(
      this.model,
      await SurfaceEngine.seamed(mesh, { ...settings, weights: ofKeptFaces(mesh, weights), signal }),
    );
  }

  private likeness({ like }: Recipe): Likeness | undefined {
    return like && this.references.like ? new Likeness(this.references.like.mesh, {}) : undefined;
  }

  private problemOf(
    { recipe, weights: given }: MapRequest,
    mapped: MappedSurface,
    detail?: Float64Array,
  ): Problem {
    const weights = ofKeptFaces(mapped.engine.surface.mesh, given);
    const shared = recipe.kind === 'unwrap' ? sharedWeights(this.model, weights) : weights;
    const targets = mapped.engine.targets({
      weights: detail ? shared.map((weight, face) => weight * detail[face]) : shared,
    });
    return { ...mapped, placement: this.placement, recipe, weights, targets };
  }

  private snapshotOf(
    problem: Problem,
    points: Float64Array,
    rest: Pick<Snapshot, 'stage' | 'step' | 'seconds'>,
    triangles = problem.engine.surface.triangles,
  ): SentSnapshot {
    return takeSnapshot(problem, {
      backend: 'cpu',
      ...rest,
      points,
      triangles,
      warnings: [],
      error: problem.engine.error(points, problem.targets),
    });
  }

  /** Automatic seams depend on the painting, so each painting then needs a solver of its own. */
  private async solverFor(request: MapRequest, signal: AbortSignal): Promise<NonNullable<MapMaker['kept']>> {
    const { recipe, weights, shows } = request;
    const [key, { kind, settings }, { kept }] = [keyOf(recipe), recipe, this];
    const isCutAlike = !settings.seams || kept?.weights.every((weight, face) => weight === weights[face]);
    if (kept?.key === key && shows !== 'all' && isCutAlike) return kept;
    kept?.solver.dispose();
    this.kept = undefined;
    const mapped = kind === 'sphere' ? this.sphere() : await this.plane(request, signal);
    const [{ surface }, like] = [mapped.engine, this.likeness(recipe)];
    const options = {
      ...settings,
      method: METHODS[kind as keyof typeof METHODS],
      ...(recipe.isEven && { aspect: tubeAspect(surface) }),
      surfaceCorners: like && cornersLike(like, surface, settings.outerVertex),
    };
    this.kept = { key, weights, mapped, solver: mapped.engine.solver(options), hasRun: false };
    return this.kept;
  }

  private async iterate(request: MapRequest, signal: AbortSignal, report: Report): Promise<FinishedMap> {
    const [{ kind }, { shows }] = [request.recipe, request];
    const kept = await this.solverFor(request, signal);
    const problem = this.problemOf(request, kept.mapped);
    const frames: AsyncGenerator<
      Frame,
      {
        points: Float64Array;
        report: Pick<FinishedMap, 'converged' | 'corners' | 'warnings'> & Partial<Pick<Frame, 'backend'>>;
      }
    > = kept.solver.run({ weights: problem.weights }, signal);
    let [seconds, steps, nextShowing] = [0, 0, 0];
    let last: SentSnapshot | undefined;
    for (;;) {
      const start = performance.now();
      const { done, value } = await frames.next();
      seconds += (performance.now() - start) / 1000;
      if (done) {
        const like = this.likeness(request.recipe);
        if (like) value.points = turnedLike(like, problem.engine.surface, value.points);
        kept.hasRun = kind === 'refined' || kind === 'sphere';
        report({
          ...asAnswer(
            this.snapshotOf(problem, value.points, { stage: 'result', step: steps, seconds }),
            last,
          ),
          flowBackend: value.report.backend,
        });
        const { converged, corners, warnings } = value.report;
        return { ...this.uvsOf(problem, value.points), converged, corners, warnings };
      }
      if (seconds < nextShowing) report({ stepsTaken: value.step });
      if (shows === 'answer' || seconds < nextShowing) continue;
      const stage = steps > 0 ? value.stage : kept.hasRun ? 'previous' : 'initial';
      const began = performance.now();
      const { excess, ...frame } = value;
      last = takeSnapshot(problem, { ...frame, stage, step: steps++, seconds });
      report(last);
      if (isLarge(this.model))
        nextShowing = seconds + (SOLVING_PER_SHOWING * (performance.now() - began)) / 1000;
      if (kind !== 'initial') continue;
      await frames.return(undefined as never);
      return { ...this.uvsOf(problem, value.points), warnings: value.warnings };
    }
  }

  /** A run in small steps, on a solver of its own, that ends on the very map that the request gives when it is not watched. */
  private async watch(request: MapRequest, signal: AbortSignal, report: Report): Promise<FinishedMap> {
    const { recipe } = request;
    const map = request.map ?? (await this.iterate({ ...request, shows: 'answer' }, signal, () => {}));
    const mapped = await this.plane(request, signal);
    const [problem, end] = [this.problemOf(request, mapped), await this.show({ ...request, map })];
    // A hardware adapter is taken without timing it, since the steps are shown no faster than any can compute them.
    const adapter = recipe.settings.backend === 'auto' ? await describeAdapter() : undefined;
    const solver = mapped.engine.solver({
      ...recipe.settings,
      ...(adapter && !adapter.isSoftware && { backend: 'gpu' }),
      method: METHODS[recipe.kind as keyof typeof METHODS],
      corners: map.corners,
    });
    const began = performance.now();
    const seconds = (): number => (performance.now() - began) / 1000;
    let [step, warnings] = [0, [] as string[]];
    try {
      for await (const { excess, ...frame } of solver.run({ weights: problem.weights }, signal, true)) {
        // The paper's flow begins by showing the initial map again, with its density.
        if (recipe.kind === 'paper' && !excess) continue;
        const stage = step > 0 ? frame.stage : 'initial';
        const shown = takeSnapshot(problem, { ...frame, stage, step: step++, seconds: seconds() });
        const [width, height] = end.halfSize.map((half, k) => Math.max(half, shown.halfSize[k] / OVERHANG));
        const diffused = excess
          ? Float32Array.from(excess, (value) => 1 + value)
          : vertexDensities(problem, frame.points);
        report({
          ...shown,
          halfSize: [width, height],
          diffused: mapped.kept ? padded(diffused, shown.points.length / 2) : diffused,
        });
        ({ warnings } = frame);
      }
    } finally {
      solver.dispose();
    }
    report({ ...end, step, warnings, seconds: seconds() });
    return map;
  }

  private uvsOf(
    { engine }: Problem,
    points: Float64Array,
  ): Pick<FinishedMap, 'uvs' | 'uvIndices' | 'reversedFaces'> {
    const { positions, reversedFaces } = engine.surface;
    return engine instanceof SphereEngine
      ? { uvs: engine.positionsOf(points), uvIndices: new Uint32Array(0), reversedFaces }
      : engine.uvsOf(points.subarray(0, (2 * positions.length) / 3));
  }
}

/** A run may end on an earlier and better iterate, or pack its pieces afresh. Otherwise its answer is its last step. */
function asAnswer(answer: SentSnapshot, last?: SentSnapshot): SentSnapshot {
  const isLast = last && answer.points.every((value, i) => Math.abs(value - last.points[i]) < 1e-4);
  return isLast ? { ...last, quality: answer.quality } : answer;
}
