import { Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import { flipToDelaunay, flipToValence } from './edge-flip.ts';
import { dissolveFolds, releaseRails } from './polish.ts';
import { relax, shake } from './relax.ts';
import { type LengthLimits, resize } from './resize.ts';
import { Sizer, unevenness } from './vertex-sizes.ts';
import { widenAngles } from './widen.ts';

/** Wide limits let the mesh settle; narrow ones carry vertices from one region to another. */
const WIDE: LengthLimits = { shortest: 0.65, longest: 1.45 };
const NARROW: LengthLimits = { shortest: 0.76, longest: 1.25 };
const NONE: LengthLimits = { shortest: 0, longest: Infinity };
const ROUNDS = 4;
const VALENCE_ROUNDS = 5;
const WIDENINGS = 3;
/** Areas that vary by less than this need no more rounds. */
const VERY_EVEN = 0.1;
/** Areas that still vary by more than this after settling mean that the map spread the samples badly. */
const EVEN_ENOUGH = 0.18;
/** A repeat that changes that figure by less than this share is the last. */
const LEAST_CHANGE = 0.1;
const MOST_REPEATS = 4;
const OVERSHOOT = 1.7;
const LAST_OVERSHOOT = 1.1;
const MOST_POLISHES = 6;
/** When the shape takes too many vertices, the tolerance grows by this factor, up to a size that allows anything. */
const LOOSENING = 1.3;
const LOOSEST = 20;
const LEAST_PROGRESS = 0.2;

/** Evens out a mesh by the surface's own metric, after Botsch and Kobbelt (2004). */
export class IsotropicRemesher {
  private readonly sizer: Sizer;

  /** `hostSizes` holds the edge length wanted on each old triangle. */
  constructor(
    private readonly editor: Editor,
    hostSizes: Float64Array,
    private readonly vertices: number,
  ) {
    this.sizer = new Sizer(editor.mesh, hostSizes, vertices);
  }

  /** Yields the share of a whole remeshing that is done, and returns how uneven the areas are. */
  *run(): Generator<number, number> {
    const { editor } = this;
    this.sizer.update();
    shake(editor);
    this.smooth(OVERSHOOT);
    flipToDelaunay(editor);
    let uneven = Infinity;
    for (let repeat = 0, before = Infinity; repeat <= MOST_REPEATS; repeat++) {
      const done = 0.8 - 0.45 / (1 + repeat);
      for (let round = 0; repeat > 0 && round < ROUNDS; round++) {
        this.runRound(NARROW);
        yield done;
      }
      for (let round = 1; round <= ROUNDS && !(round > 2 && uneven < VERY_EVEN); round++) {
        this.runRound(WIDE);
        uneven = unevenness(editor.mesh);
        yield done;
      }
      if (!(uneven > EVEN_ENOUGH) || Math.abs(uneven / before - 1) < LEAST_CHANGE) break;
      before = uneven;
    }
    for (let round = 0; round < VALENCE_ROUNDS && uneven > VERY_EVEN; round++) {
      this.runRound(WIDE, true);
      yield 0.8;
    }
    this.matchCount();
    this.smooth(LAST_OVERSHOOT);
    for (let sweep = 0; sweep < WIDENINGS; sweep++) {
      widenAngles(editor);
      yield 0.85;
    }
    for (let turn = 0; turn < MOST_POLISHES && dissolveFolds(editor); turn++) this.matchCount();
    return unevenness(editor.mesh);
  }

  /** Brings the mesh to its count, as far as the topology allows, giving up no more of the shape than that takes. */
  matchCount(): void {
    const { editor, vertices } = this;
    const { mesh } = editor;
    while (mesh.vertexCount !== vertices) {
      const surplus = Math.abs(mesh.vertexCount - vertices);
      this.sizer.update();
      const edits = resize(editor, vertices, NONE);
      flipToDelaunay(editor);
      if (edits < surplus / 20 && !this.loosen() && edits === 0) return;
    }
  }

  /** Gives up a little more of the shape. Returns false if there is nothing left to give. */
  private loosen(): boolean {
    const { mesh, guard } = this.editor;
    if (guard.limits.tolerance > LOOSEST) {
      // The count comes first, and the report says what that cost.
      const wasSound = guard.limits.keepsFacing;
      guard.limits.keepsFacing = guard.limits.keepsApart = false;
      return wasSound;
    }
    guard.limits.tolerance *= guard.limits.tolerance > 1 ? LOOSENING ** 2 : LOOSENING;
    if (guard.limits.tolerance > 1)
      for (let v = 0; v < mesh.vertexCount; v++) if (mesh.roles[v] === Role.anchor) mesh.roles[v] = Role.free;
    return true;
  }

  private runRound(limits: LengthLimits, byValence = false): void {
    const { editor, vertices, sizer } = this;
    const { mesh, guard } = editor;
    sizer.update();
    const before = mesh.vertexCount;
    resize(editor, vertices, limits, 1);
    // A surplus that is going down quickly needs no help.
    const isStalled = before - mesh.vertexCount <= LEAST_PROGRESS * Math.max(0, before - vertices);
    if (sizer.isOverspent && isStalled && guard.limits.tolerance < 1) this.loosen();
    flipToDelaunay(editor);
    if (byValence) flipToValence(editor);
    relax(editor, OVERSHOOT);
    if (!byValence) flipToDelaunay(editor);
    relax(editor, OVERSHOOT);
    releaseRails(editor);
  }

  private smooth(overshoot: number): void {
    flipToDelaunay(this.editor);
    relax(this.editor, overshoot);
  }
}
