// Isotropic remeshing after Botsch and Kobbelt (2004): rounds of splitting long edges, collapsing short ones, flipping,
// and tangential smoothing, until the mesh is even and has the count that was asked for.

import { Role } from '../guard/editable-mesh.ts';
import type { Editor } from '../guard/editor.ts';
import type { Size } from '../sizing.ts';
import { equalizeValences, flipToDelaunay } from './edge-flip.ts';
import { raiseSmallestAngles } from './min-angle.ts';
import { releaseWeakCreases, removeFolds } from './remove-folds.ts';
import { SizingField, unevenness } from './sizing-field.ts';
import { perturb, smoothTangentially } from './smoothing.ts';
import { type LengthLimits, splitAndCollapseEdges } from './split-collapse.ts';

/** Wide limits let the mesh settle; narrow ones carry vertices from one region to another. */
const WIDE: LengthLimits = { shortest: 0.65, longest: 1.45 };
const NARROW: LengthLimits = { shortest: 0.76, longest: 1.25 };
const NONE: LengthLimits = { shortest: 0, longest: Infinity };
const ROUNDS = 4;
const VALENCE_ROUNDS = 5;
const ANGLE_SWEEPS = 3;
/** Areas that vary by less than this need no more rounds. */
const VERY_EVEN = 0.1;
/** Areas that still vary by more than this after settling mean that the map spread the samples badly. */
const EVEN_ENOUGH = 0.18;
/** A repeat that changes that figure by less than this share is the last. */
const LEAST_CHANGE = 0.1;
const MOST_REPEATS = 4;
const OVERSHOOT = 1.7;
const LAST_OVERSHOOT = 1.1;
const MOST_FOLD_PASSES = 6;

const LEAST_PROGRESS = 0.2;

export class IsotropicRemesher {
  private readonly sizing: SizingField;

  /** `sourceSizes` holds the edge length wanted on each old triangle. */
  constructor(
    private readonly editor: Editor,
    sourceSizes: Float64Array,
    private readonly size: Size,
  ) {
    this.sizing = new SizingField(editor, sourceSizes, size);
  }

  /** Yields the share of a whole remeshing that is done, and returns how uneven the areas are. */
  *run(): Generator<number, number> {
    const { editor } = this;
    this.sizing.update();
    perturb(editor);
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
    for (let sweep = 0; sweep < ANGLE_SWEEPS; sweep++) {
      raiseSmallestAngles(editor);
      yield 0.85;
    }
    for (let turn = 0; turn < MOST_FOLD_PASSES && removeFolds(editor); turn++) this.matchCount();
    return unevenness(editor.mesh);
  }

  /** Brings the mesh to its count, as far as the topology allows, giving up no more of the shape than that takes. */
  matchCount(): void {
    const { editor, sizing } = this;
    const { mesh } = editor;
    // An edge length asks for no exact count.
    while (!this.size.edgeLength && mesh.vertexCount !== sizing.vertices) {
      const { vertices } = sizing;
      const surplus = Math.abs(mesh.vertexCount - vertices);
      sizing.update();
      const edits = splitAndCollapseEdges(editor, vertices, NONE);
      flipToDelaunay(editor);
      if (edits < surplus / 20 && !this.loosen() && edits === 0) return;
    }
  }

  /** `Guard.loosen`, which past a tolerance of 1 lets go of the tips too. */
  private loosen(): boolean {
    const { mesh, guard } = this.editor;
    const isLoosened = guard.loosen();
    if (guard.tolerance > 1)
      for (let v = 0; v < mesh.vertexCount; v++) if (mesh.roles[v] === Role.tip) mesh.roles[v] = Role.free;
    return isLoosened;
  }

  private runRound(limits: LengthLimits, byValence = false): void {
    const { editor, sizing } = this;
    const { mesh, guard } = editor;
    sizing.update();
    const [before, { vertices }] = [mesh.vertexCount, sizing];
    splitAndCollapseEdges(editor, vertices, limits, 1);
    // A surplus that is going down quickly needs no help.
    const isStalled = before - mesh.vertexCount <= LEAST_PROGRESS * Math.max(0, before - vertices);
    if (sizing.isOverBudget && isStalled && guard.tolerance < 1) this.loosen();
    flipToDelaunay(editor);
    if (byValence) equalizeValences(editor);
    smoothTangentially(editor, OVERSHOOT);
    if (!byValence) flipToDelaunay(editor);
    smoothTangentially(editor, OVERSHOOT);
    releaseWeakCreases(editor);
  }

  private smooth(overshoot: number): void {
    flipToDelaunay(this.editor);
    smoothTangentially(this.editor, overshoot);
  }
}
