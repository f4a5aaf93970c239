// Checks each edit before it is made. The two-sided Hausdorff distance is bounded by samples, as in Hu and others
// (2017).

import { areaVector } from '../../mesh/geometry.ts';
import { ClosestPoint, SurfaceWalker } from '../../mesh/spatial/closest-point.ts';
import { emptyBox, enclose, meetsBox, newBox, TriangleTree } from '../../mesh/spatial/triangle-tree.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { alongNormal, facesAway } from '../measure/folds.ts';
import { boxOf, piercingDepth, TOUCHING } from '../measure/piercing.ts';
import { cosine, cosineOfDegrees, dot, newVector, squaredDistance } from '../triangle-measures.ts';
import type { EditableMesh } from './editable-mesh.ts';
import type { HausdorffSamples } from './hausdorff-samples.ts';

/** In bounding-box diagonals: parts that reach this far through one another were modelled so, and may go on doing it. */
const CROSSING = 1e-6;
/** A new edge is compared with the old surface at points this many allowances apart, up to the most below. */
const SPACING = 5;

const STRICT_SPACING = 2.5;
const MOST_STEPS = 24;
const FLAT = cosineOfDegrees(40);

/** A triangle that has this many Hausdorff samples over it is on the old surface. */
const COVERED = 5;

/** When the shape takes too many vertices, the tolerance grows by this factor, up to a size that allows anything. */
const LOOSENING = 1.3;
const LOOSEST = 20;

/** The lists below are reused and never shortened, which would cost more than all the rest. */
function placeIn(list: number[], count: number, item: number): number {
  for (let i = 0; i < count; i++) if (list[i] === item) return i;
  return -1;
}

/** What the old surface allows. */
export interface Limits {
  /** For each old triangle, how far the new mesh may be from it at a tolerance of 1. */
  allowances: Float64Array;
  tolerance: number;
  /** Whether folds and piercing are allowed, as they are once nothing else meets the count. */
  isLastResort?: boolean;
  /** The old triangles over which to look for piercing; all of them if this is left out. */
  isCrowded?: Uint8Array;

  /** Whether the tolerance is a promise, so that no edit is excused by what it replaces. */
  isStrict?: boolean;
  /** Whether an edit must leave fewer triangles turned away than it found. */
  isMending?: boolean;
}

/**
 * Judges an edit before it is made, as a patch of triangles that replaces another. It must not fold, pierce the rest of
 * the mesh, leave the old surface, or leave a part of that behind; unless what it replaces did so too.
 */
export class Guard {
  /** The triangles that go. */
  private readonly before: number[] = [];
  private going = 0;
  /** The corners of those that come, and the number that each will have. */
  private corners = new Uint32Array(96);
  private readonly numbers: number[] = [];
  private coming = 0;
  /** How many Hausdorff samples each would have. */
  private readonly covers: number[] = [];
  /** The patch's Hausdorff samples, with the triangle that each would have, and its distance. */
  private readonly moved: number[] = [];
  private readonly movedTo: number[] = [];
  private readonly movedGaps: number[] = [0.5];
  private moving = 0;
  /** Whether the patch is over a crowded triangle. The tree does not follow other edits. */
  private crowded = 0;
  private readonly closest: ClosestPoint;
  private readonly walker: SurfaceWalker;
  private tree?: TriangleTree;
  private boxes = new Float64Array(192);
  private readonly box = newBox();
  private readonly normal = newVector();
  private readonly other = newVector();
  private readonly point = new Float64Array(3);

  constructor(
    private readonly mesh: EditableMesh,
    private readonly source: ClosedSurface,
    private readonly samples: HausdorffSamples,
    private limits: Limits,
  ) {
    this.closest = new ClosestPoint(mesh.positions, this.corners);
    this.walker = new SurfaceWalker(source);
  }

  get tolerance(): number {
    return this.limits.tolerance;
  }

  /** Makes some edits under other limits. */
  under<Result>(changes: Partial<Limits>, edit: () => Result): Result {
    const { limits } = this;
    this.limits = { ...limits, ...changes };
    const result = edit();
    this.limits = limits;
    return result;
  }

  /** Gives up a little more of the shape, for good. Returns false if there is nothing left to give. */
  loosen(): boolean {
    const { tolerance, isLastResort } = this.limits;
    // The count comes first, and the report says what that cost.
    const changes =
      tolerance > LOOSEST
        ? { isLastResort: true }
        : { tolerance: tolerance * (tolerance > 1 ? LOOSENING ** 2 : LOOSENING) };
    this.limits = { ...this.limits, ...changes, isCrowded: undefined };
    this.tree = undefined;
    return !isLastResort;
  }

  /** To be called when the triangles have been renumbered, with the old number of each. */
  renumber(old: Uint32Array): void {
    if (this.tree && this.tree.leaves < old.length / 1.5) this.tree.refit(old);
    else this.tree = undefined;
  }

  begin(): void {
    this.going = this.coming = 0;
  }

  remove(t: number): void {
    this.before[this.going++] = t;
  }

  add(t: number, a: number, b: number, c: number): void {
    const at = 3 * this.coming;
    if (at === this.corners.length) {
      this.corners = Uint32Array.from([...this.corners, ...this.corners]);
      this.boxes = new Float64Array(4 * at);
    }
    this.covers[this.coming] = 0;
    this.numbers[this.coming++] = t;
    this.corners[at] = a;
    this.corners[at + 1] = b;
    this.corners[at + 2] = c;
  }

  /** How far the new mesh may be from the old surface at a new vertex. */
  allowanceAt(v: number): number {
    return this.limits.tolerance * this.limits.allowances[this.mesh.sourceTriangles[v]];
  }

  /** The side that starts at each triangle's first corner is the one that is compared with the old surface. */
  allows(): boolean {
    return this.keepsSamplesNear() && this.keepsFacing() && this.staysOnSurface() && this.keepsApart();
  }

  /** Records the edit that was last allowed, once it has been made. */
  commit(): void {
    const { before, numbers, moved, movedTo, movedGaps, tree } = this;
    const { firstSample: first, triangles, isEdited } = this.mesh;
    const { next, gaps } = this.samples;
    for (let i = 0; i < this.going; i++) first[before[i]] = -1;
    for (let i = 0; i < this.moving; i++) {
      next[moved[i]] = first[movedTo[i]];
      first[movedTo[i]] = moved[i];
      gaps[moved[i]] = movedGaps[i];
    }
    for (let i = 0; i < this.coming; i++) {
      const t = numbers[i];
      for (let h = 3 * t; h < 3 * t + 3; h++) isEdited[triangles[h]] = 1;
      if (!tree) continue;
      if (this.coming > this.going && placeIn(before, this.going, t) < 0) tree.insert(t, numbers[i - 1]);
      for (let h = 3 * t; this.crowded && h < 3 * t + 3; h++) tree.follow(t, triangles[h]);
    }
  }

  private keepsSamplesNear(): boolean {
    const { before, numbers, closest, moved, movedTo, movedGaps } = this;
    const { positions, sourceTriangles, gaps, next } = this.samples;
    const { allowances, tolerance, isCrowded } = this.limits;
    const { weights } = closest;
    this.moving = this.crowded = 0;
    closest.lookAt(this.mesh.positions, this.corners);
    for (let i = 0; i < this.going; i++) {
      const own = Math.max(0, placeIn(numbers, this.coming, before[i]));
      for (let w = this.mesh.firstSample[before[i]]; w >= 0; w = next[w]) {
        const allowed = Math.max(tolerance * allowances[sourceTriangles[w]], gaps[w]);
        closest.aim(positions, w);
        for (let j = 0; j < this.coming; j++) {
          // Its own triangle comes first, and then those to either side in turn.
          closest.tryTriangle((own + (j & 1 ? this.coming - ((j + 1) >> 1) : j >> 1)) % this.coming);
          if (weights[0] > 0 && weights[1] > 0 && weights[2] > 0 && closest.distance <= allowed) break;
        }
        if (!(closest.distance <= allowed)) return false;
        if (isCrowded) this.crowded |= isCrowded[sourceTriangles[w]];
        moved[this.moving] = w;
        movedTo[this.moving] = numbers[closest.triangle];
        movedGaps[this.moving++] = closest.distance;
        if (weights[0] > 0 && weights[1] > 0 && weights[2] > 0) this.covers[closest.triangle]++;
      }
    }
    return true;
  }

  private keepsFacing(): boolean {
    if (this.limits.isLastResort) return true;
    const { source, walker, corners } = this;
    const { positions, sourceTriangles, triangles } = this.mesh;
    let turned = this.limits.isMending ? 1 : 0;
    for (let h = 0; h < 3 * this.coming; h += 3)
      if (facesAway(source, walker, positions, sourceTriangles, corners[h], corners[h + 1], corners[h + 2]))
        turned++;
    for (let i = 0; turned > 0 && i < this.going; i++) {
      const h = 3 * this.before[i];
      if (
        facesAway(
          source,
          walker,
          positions,
          sourceTriangles,
          triangles[h],
          triangles[h + 1],
          triangles[h + 2],
        )
      )
        turned--;
    }
    return turned === 0;
  }

  private staysOnSurface(): boolean {
    const { corners, mesh } = this;
    const allowed = this.allowanceAt(corners[0]);
    const { isStrict } = this.limits;
    let worst = 0;
    for (let h = 0; h < 3 * this.coming && !(isStrict && worst > allowed); h += 3)
      if (isStrict || this.covers[h / 3] < COVERED)
        worst = Math.max(
          worst,
          this.distanceOf(
            corners[h],
            corners[h + 1],
            corners[h + 2],
            allowed,
            isStrict || this.covers[h / 3] === 0,
          ),
        );
    if (worst <= allowed || isStrict) return worst <= allowed;
    return this.before
      .slice(0, this.going)
      .some(
        (t) =>
          this.distanceOf(
            mesh.triangles[3 * t],
            mesh.triangles[3 * t + 1],
            mesh.triangles[3 * t + 2],
            allowed,
          ) >= worst,
      );
  }

  /** How far the middle of a triangle or its side a, b is from the old surface; exact only above `allowed`. */
  private distanceOf(a: number, b: number, c: number, allowed: number, withMiddle = true): number {
    const { source, normal } = this;
    const { positions, sourceTriangles } = this.mesh;
    areaVector(positions, a, b, c, normal);
    const facing = Math.max(
      0,
      Math.min(
        alongNormal(source, sourceTriangles[a], normal),
        alongNormal(source, sourceTriangles[b], normal),
        alongNormal(source, sourceTriangles[c], normal),
      ),
    );
    const side = squaredDistance(positions, a, b);
    const longest = Math.max(side, squaredDistance(positions, b, c), squaredDistance(positions, c, a));
    // Where the surface leaves every corner at a shallow angle it cannot get far, save by a bump that a Hausdorff sample sees.
    if (longest * (1 - (facing * facing) / dot(normal, normal)) < 4 * allowed * allowed) return 0;
    const steps = Math.min(
      MOST_STEPS,
      Math.max(2, Math.ceil(Math.sqrt(side) / ((this.limits.isStrict ? STRICT_SPACING : SPACING) * allowed))),
    );
    let worst = withMiddle ? this.distanceAt(a, b, c, 1 / 3, 1 / 3, allowed) : 0;
    for (let i = 1; i < steps && worst <= allowed; i++)
      worst = Math.max(worst, this.distanceAt(a, b, c, i / steps, 0, allowed));
    return worst;
  }

  private distanceAt(
    a: number,
    b: number,
    c: number,
    second: number,
    third: number,
    allowed: number,
  ): number {
    const { point } = this;
    const { positions, sourceTriangles } = this.mesh;
    for (let k = 0; k < 3; k++)
      point[k] =
        (1 - second - third) * positions[3 * a + k] +
        second * positions[3 * b + k] +
        third * positions[3 * c + k];
    const search = this.source.search();
    const reach = this.limits.isStrict ? 1.001 * allowed : Infinity;
    search.findFrom(sourceTriangles[second > 0.5 ? b : a], point, 0, allowed, reach);
    return search.distance;
  }

  private keepsApart(): boolean {
    const { isLastResort, isCrowded } = this.limits;
    if (!isCrowded) this.crowded = 1;
    for (let h = 0; isCrowded && h < 3 * this.coming; h++)
      this.crowded |= isCrowded[this.mesh.sourceTriangles[this.corners[h]]];
    if (isLastResort || !this.crowded) return true;
    const depth = this.depthOf(this.corners, this.coming);
    if (depth <= TOUCHING) return true;
    const old = this.before
      .slice(0, this.going)
      .flatMap((t) => [...this.mesh.triangles.subarray(3 * t, 3 * t + 3)]);
    if (2 * old.length > this.boxes.length) this.boxes = new Float64Array(4 * old.length);
    const depthBefore = this.depthOf(Uint32Array.from(old), this.going);
    return depthBefore > CROSSING || (depthBefore > TOUCHING && depth <= CROSSING);
  }

  /** Whether some triangles all face much as the first does, whose normal it leaves in `normal`. */
  private isFlat(corners: Uint32Array, count: number): boolean {
    const { positions } = this.mesh;
    areaVector(positions, corners[0], corners[1], corners[2], this.normal);
    for (let h = 3; h < 3 * count; h += 3)
      if (
        !(
          cosine(this.normal, areaVector(positions, corners[h], corners[h + 1], corners[h + 2], this.other)) >
          FLAT
        )
      )
        return false;
    return true;
  }

  /** Triangles that meet and face one way are the graph of a height, which cannot pierce itself. */
  private continuesPatch(t: number, corners: Uint32Array, count: number): boolean {
    const { positions, triangles } = this.mesh;
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    for (let h = 0; h < 3 * count; h++)
      if (corners[h] === a || corners[h] === b || corners[h] === c)
        return cosine(this.normal, areaVector(positions, a, b, c, this.other)) > FLAT;
    return false;
  }

  /** How far some triangles reach through one another, or through the mesh without those that go. */
  private depthOf(corners: Uint32Array, count: number): number {
    const { mesh, box, boxes } = this;
    const { positions, triangles } = mesh;
    this.tree ??= new TriangleTree(mesh, mesh.halfEdgeCount / 3);
    const isFlat = this.isFlat(corners, count);
    emptyBox(box);
    for (let h = 0; h < 3 * count; h++) enclose(box, 0, positions, corners[h]);
    let depth = 0;
    let hasBoxes = false;
    for (let i = 0; i < count && !isFlat; i++)
      for (let j = 0; j < i; j++)
        depth = Math.max(depth, piercingDepth(positions, corners, 3 * i, corners, 3 * j));
    for (let n = this.tree.search(box) - 1; n >= 0 && depth <= CROSSING; n--) {
      const t = this.tree.found[n];
      if (
        mesh.isRemoved(3 * t) ||
        !meetsBox(positions, triangles, 3 * t, box, 0) ||
        placeIn(this.before, this.going, t) >= 0
      )
        continue;
      if (isFlat && this.continuesPatch(t, corners, count)) continue;
      for (let i = 0; i < count; i++) {
        if (!hasBoxes) boxOf(positions, corners, 3 * i, boxes, 6 * i);
        if (meetsBox(positions, triangles, 3 * t, boxes, 6 * i))
          depth = Math.max(depth, piercingDepth(positions, corners, 3 * i, triangles, 3 * t));
      }
      hasBoxes = true;
    }
    return depth;
  }
}
