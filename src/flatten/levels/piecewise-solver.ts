import { signedAreas } from '../../mesh/geometry.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { Continuation } from '../../optimize/continuation.ts';
import { type NewtonStep, NewtonSystem } from '../../optimize/newton-system.ts';
import { concatenated, gather, scale, scatter, sum } from '../../support/arrays.ts';
import { once } from '../../support/once.ts';
import { describeLand, type Land } from '../land.ts';
import type { Refinement } from '../refine/refine.ts';
import { allowedOutliers, triangleErrorOverTolerance, triangleErrors } from '../result/convergence.ts';
import type { FlatMesh } from '../sea/domain.ts';
import type { ResolvedSettings } from '../settings.ts';
import { initialMap, nudged } from '../start/initial-map.ts';
import { type FrontView, GUTTER, packBoxes, scalesTo, upright } from '../start/placement.ts';
import { landDistortion } from '../triangle-shapes.ts';
import type { Stage } from '../types.ts';
import { type Iterate, type Job, LevelSolver } from './level-solver.ts';
import { firstCopies, OutlierBudget, type Piece, piecesOf } from './pieces.ts';

// A piece of a few triangles takes far longer to set up than to solve. So a crowd of them is solved in batches, each as
// one system and with no scaffold. The few that then overlap themselves are left to be solved alone.

/** A piece with no more triangles than this is small, and so many of them are a crowd. */
const SMALL = 100;
const CROWD = 100;
const PIECES_PER_BATCH = 24;
/** The share of a batch's triangles that may miss the tolerance. */
const OUTLIERS = 0.008;
const MOST_STEPS = 60;

type Problem = Pick<Refinement, 'land' | 'targets'>;

/** An outline that only touches itself crosses once it is nudged outwards. */
const isClear = (land: Land, points: Float64Array): boolean =>
  [points, nudged(land, points, -1e-4)].every((map) => countCrossings(map, loopEdges(land.outlines)) === 0);

/** The maps of the pieces; none if they miss the tolerance. */
function solveBatch(batch: Problem[], tolerance: number): Float64Array[] {
  const firsts = [0];
  for (const { land } of batch) firsts.push(firsts[firsts.length - 1] + land.positions.length / 3);
  const land = describeLand({
    positions: concatenated(batch.map((piece) => piece.land.positions)),
    triangles: concatenated(batch.map((piece, i) => piece.land.triangles.map((v) => v + firsts[i]))),
  });
  const targets = scale(concatenated(batch.map((piece) => piece.targets)), 1 / batch.length);
  let { points } = initialMap(land, targets, 'mean-value');
  const distortion = landDistortion(land.shapes, targets, land.triangles);
  const system = NewtonSystem.forMesh(land.triangles, firsts[batch.length]);
  const errorOverTolerance = (): number =>
    triangleErrorOverTolerance(land, points, targets, tolerance, OUTLIERS);
  const step = (mu: number): NewtonStep | undefined => {
    distortion.weighShapes(mu);
    const result = system.step(distortion, points);
    points = result?.points ?? points;
    return result;
  };
  for (const _ of new Continuation(tolerance).run(step, errorOverTolerance, MOST_STEPS));
  system.release();
  return errorOverTolerance() <= 1 ? batch.map((_, i) => points.slice(2 * firsts[i], 2 * firsts[i + 1])) : [];
}

/** A finished map for each problem that is one of a crowd, and could be solved so. */
function solveSmallPieces(problems: Problem[], tolerance: number): Map<Land, Float64Array> {
  const maps = new Map<Land, Float64Array>();
  const small = problems.filter(
    ({ land: { holes, shapes } }) =>
      shapes.areas.length <= SMALL && holes.length === 0 && !shapes.degenerate.includes(1),
  );
  for (let first = 0; small.length >= CROWD && first < small.length; first += PIECES_PER_BATCH) {
    const batch = small.slice(first, first + PIECES_PER_BATCH);
    for (const [i, points] of solveBatch(batch, tolerance).entries())
      if (isClear(batch[i].land, points)) maps.set(batch[i].land, points);
  }
  return maps;
}

/** A flow on fewer triangles than this is not worth a GPU's while, unless it is the largest. */
const WORTH_A_GPU = 5000;
const STAGES: Stage[] = ['initial', 'flow', 'refine'];

interface Run {
  piece: number;
  steps: AsyncGenerator<Iterate, Float64Array>;
  /** The step that waits for the other pieces to reach its stage. */
  next?: IteratorResult<Iterate, Float64Array>;
}

async function* finished(points: Float64Array, { triangles }: Land): AsyncGenerator<Iterate, Float64Array> {
  yield { stage: 'initial', backend: 'cpu', isLate: true, map: () => ({ points, triangles }) };
  return points;
}

/** Solves each piece in a sea of its own, all in step. Its iterates are the pieces side by side, without their seas. */
export class PiecewiseSolver {
  private readonly pieces: Piece[];
  private readonly solvers: LevelSolver[];
  private readonly mayBatch: boolean;
  /** Each piece's last map, of about unit area, and the population that it was for. */
  private maps: (() => Float64Array)[] = [];
  private shares: Float64Array[] = [];

  constructor(
    readonly land: Land,
    private readonly view: FrontView,
    private readonly settings: ResolvedSettings,
    given?: Float64Array,
  ) {
    this.pieces = piecesOf(land);
    this.mayBatch = !given && settings.init === 'mean-value';
    this.solvers = this.pieces.map(
      (piece) => new LevelSolver(piece.land, settings, given && gather(given, 2, piece.vertices)),
    );
  }

  async *solve(job: Job): AsyncGenerator<Iterate, Float64Array> {
    const { pieces } = this;
    const shares = this.sharesOf(job.targets);
    const originals = firstCopies(pieces, shares);
    const largest = pieces.reduce((most, { members }) => Math.max(most, members.length), 0);
    const budget = new OutlierBudget(allowedOutliers(this.land), job.targets.length);
    const { tolerance } = this.settings;
    const copies = new Uint32Array(pieces.length);
    for (const piece of originals) copies[piece]++;
    const countOutliers = (piece: number, points: Float64Array): number =>
      copies[piece] *
      triangleErrors(pieces[piece].land, points, shares[piece]).filter((error) => Math.abs(error) > tolerance)
        .length;
    const sizeOf = (piece: number): number => copies[piece] * shares[piece].length;
    const distinct = [...new Set(originals)];
    const problems = distinct.map((piece) => ({ land: pieces[piece].land, targets: shares[piece] }));
    const solved = solveSmallPieces(this.mayBatch ? problems : [], tolerance);
    job.clock.book('refine');
    const runs = distinct.map((piece): Run => {
      const [{ land, members }, targets] = [pieces[piece], shares[piece]];
      const points = solved.get(land);
      if (points) return { piece, steps: finished(points, land) };
      const steps = this.solvers[piece].solve({
        ...job,
        targets,
        errorOverTolerance: (points) => {
          budget.claim(piece, countOutliers(piece, points));
          const outliers = budget.shareFor(piece, sizeOf(piece));
          return triangleErrorOverTolerance(land, points, targets, tolerance, outliers);
        },
        accelerator: members.length >= Math.min(largest, WORTH_A_GPU) ? job.accelerator : undefined,
      });
      return { piece, steps };
    });
    const maps: (() => Float64Array)[] = [];
    try {
      for (let active = runs; active.length > 0; ) {
        for (const run of active) run.next ??= await run.steps.next();
        const waiting = active.flatMap(({ next }) => (next?.done === false ? next.value : []));
        const stage = STAGES.find((each) => waiting.some((iterate) => iterate.stage === each));
        active = active.filter((run) => {
          const { done, value } = run.next as IteratorResult<Iterate, Float64Array>;
          if (done) budget.settle(run.piece, sizeOf(run.piece), countOutliers(run.piece, value));
          if (done) maps[run.piece] = () => value;
          else if (value.stage === stage) [maps[run.piece], run.next] = [() => value.map().points, undefined];
          return !done;
        });
        const shown = originals.map((piece) => maps[piece]);
        if (!stage) [this.maps, this.shares] = [shown, shares];
        else
          yield {
            stage,
            backend: waiting.some(({ backend }) => backend === 'gpu') ? 'gpu' : 'cpu',
            isLate: waiting.every(({ isLate }) => isLate),
            map: once(() => this.sideBySide(shown, job.targets)),
          };
      }
    } finally {
      for (const { steps } of runs) await steps.return(job.targets);
    }
    return this.sideBySide(this.maps, job.targets).points;
  }

  /** Only pieces whose population has changed within itself take a step. */
  sketch(targets: Float64Array): FlatMesh | undefined {
    if (this.maps.length === 0) return undefined;
    this.sharesOf(targets).forEach((shares, piece) => {
      if (shares.every((share, t) => Math.abs(share / this.shares[piece][t] - 1) < 1e-9)) return;
      const sketched = this.solvers[piece].sketch(shares);
      if (sketched) this.maps[piece] = () => sketched.points;
    });
    return this.sideBySide(this.maps, targets);
  }

  release(): void {
    for (const solver of this.solvers) solver.release();
  }

  private sharesOf(targets: Float64Array): Float64Array[] {
    return this.pieces.map(({ members }) => {
      const own = gather(targets, 1, members);
      return scale(own, 1 / sum(own));
    });
  }

  private sideBySide(maps: (() => Float64Array)[], targets: Float64Array): FlatMesh {
    const { land, view } = this;
    const apart = new Float64Array(view.points.length);
    for (const [piece, { vertices }] of this.pieces.entries()) scatter(maps[piece](), 2, vertices, apart);
    const points = upright(apart, view, scalesTo(land, signedAreas(apart, land.triangles), targets));
    packBoxes(points, view, GUTTER);
    return { points, triangles: land.triangles };
  }
}
