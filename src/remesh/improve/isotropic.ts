import type { ClosedSurface } from '../closed-surface.ts';
import { SurfaceWalker } from '../closest-point.ts';
import { removeOldVertices } from '../lattice/retile.ts';
import { Anchors, releaseCreases } from './anchors.ts';
import { flipToDelaunay } from './edge-flip.ts';
import type { EditableMesh } from './editable-mesh.ts';
import { polish } from './polish.ts';
import { relax, shake } from './relax.ts';
import { type LengthLimits, resize } from './resize.ts';
import { flipToFit } from './ridge-flips.ts';
import { unevenness, updateSizes } from './vertex-sizes.ts';

/** Wide limits let the mesh settle; narrow ones carry vertices from one region to another. */
const WIDE: LengthLimits = { shortest: 0.65, longest: 1.45 };
const NARROW: LengthLimits = { shortest: 0.76, longest: 1.25 };
const ROUNDS = 4;
/** Areas that vary by less than this need no more rounds. */
const VERY_EVEN = 0.1;
/** Areas that still vary by more than this after settling mean that the map spread the samples badly. */
const EVEN_ENOUGH = 0.18;
/** A repeat that changes that figure by less than this share is the last. */
const LEAST_CHANGE = 0.1;
const MOST_REPEATS = 8;
const OVERSHOOT = 1.7;
const LAST_OVERSHOOT = 1.1;
const MOST_POLISHES = 6;

/** Evens out a mesh by the surface's own metric, after Botsch and Kobbelt (2004). */
export class IsotropicRemesher {
  private readonly mesh: EditableMesh;
  private readonly source: ClosedSurface;
  private readonly walker: SurfaceWalker;
  private readonly hostSizes: Float64Array;
  private readonly vertices: number;

  /** `hostSizes` holds the edge length wanted on each old triangle. */
  constructor(mesh: EditableMesh, source: ClosedSurface, hostSizes: Float64Array, vertices: number) {
    this.mesh = mesh;
    this.source = source;
    this.walker = new SurfaceWalker(source);
    this.hostSizes = hostSizes;
    this.vertices = vertices;
  }

  /** Yields the share of a whole remeshing that is done. */
  *run(): Generator<number> {
    const { mesh, source, walker } = this;
    updateSizes(mesh, this.hostSizes, this.vertices);
    shake(mesh, walker);
    this.smooth(OVERSHOOT);
    flipToDelaunay(mesh);
    for (let repeat = 0, before = Infinity; repeat <= MOST_REPEATS; repeat++) {
      for (let round = 0; repeat > 0 && round < ROUNDS; round++) {
        this.runRound(NARROW);
        yield 0.85;
      }
      const after = yield* this.settle(repeat === 0 ? 0.35 : 0.85);
      if (!(after > EVEN_ENOUGH) || Math.abs(after / before - 1) < LEAST_CHANGE) break;
      before = after;
    }
    this.matchCount();
    this.smooth(LAST_OVERSHOOT);
    flipToDelaunay(mesh);
    flipToFit(mesh, walker);
    for (let turn = 1; polish(mesh, source, walker, turn < MOST_POLISHES); turn++) this.matchCount();
  }

  /** Brings the mesh to its count, as far as the topology allows, with no other change. */
  matchCount(): void {
    const { mesh, vertices } = this;
    while (mesh.vertexCount !== vertices) {
      updateSizes(mesh, this.hostSizes, vertices);
      if (resize(mesh, this.walker, vertices, { shortest: 0, longest: Infinity }) === 0) return;
      flipToDelaunay(mesh);
    }
  }

  /** Yields progress that rises from `done`, and returns how uneven the areas still are. */
  private *settle(done: number): Generator<number, number> {
    const anchors = new Anchors(this.mesh, this.source, this.walker);
    for (let round = 1; ; round++) {
      this.runRound(WIDE, anchors);
      yield done + ((0.85 - done) * round) / ROUNDS;
      const uneven = unevenness(this.mesh);
      if (round === ROUNDS || (round > 1 && uneven < VERY_EVEN)) return uneven;
    }
  }

  private runRound(limits: LengthLimits, anchors?: Anchors): void {
    const { mesh, vertices } = this;
    updateSizes(mesh, this.hostSizes, vertices);
    anchors?.add();
    resize(mesh, this.walker, vertices, limits);
    this.smooth(OVERSHOOT);
    this.smooth(OVERSHOOT);
    removeOldVertices(mesh);
    releaseCreases(mesh);
  }

  private smooth(overshoot: number): void {
    flipToDelaunay(this.mesh);
    relax(this.mesh, this.walker, overshoot);
  }
}
