// Judges each edit before it is made, as a patch of triangles that replaces another. It must not fold, pierce the rest of
// the mesh, leave the old surface, or leave a part of that behind; unless what it replaces did so too. The two-sided
// Hausdorff distance is bounded by samples, as in Hu and others (2017).
import { Bytes, grown, Integers, List, Reals, reals } from '../../../support/wasm/arrays';
import { ClosestPoint } from '../closest-point';
import { cosineOfDegrees, greater, squaredDistance, Vector } from '../geometry';
import { facesAway, leastAlongNormals } from '../measure/folds';
import { piercingDepth, TOUCHING } from '../measure/piercing';
import { isRemoved, normalOf } from '../mesh/adjacency';
import { closeGaps } from '../mesh/edits';
import { firstSample, halfEdgeCount, triangles } from '../mesh/half-edges';
import { isEdited, positions, sourceTriangles } from '../mesh/vertices';
import { source } from '../source';
import { Box, roundedAt, TriangleTree } from '../triangle-tree';
import { HausdorffSamples } from './hausdorff-samples';

/** In bounding-box diagonals: parts that reach this far through one another were modelled so, and may go on doing it. */
const CROSSING = 1e-6;
/** A new edge is compared with the old surface at points this many allowances apart, up to the most below. */
const SPACING = 5.0;
const STRICT_SPACING = 2.5;
const MOST_STEPS = 24.0;
const FLAT = cosineOfDegrees(40);
/** A triangle that has this many Hausdorff samples over it is on the old surface. */
const COVERED = 5;
/** Unless the tolerance is a promise, and one of them has used up this share of it. */
const NEAR_LIMIT = 0.55;
/** When the shape takes too many vertices, the tolerance grows by this factor, up to a size that allows anything. */
const LOOSENING = 1.3;
const LOOSEST = 20;

const normal = new Vector();
const other = new Vector();
const point = new Vector();
const box = new Box();
const own = new Box();
const near = new Box();

/** A triangle made ready for many points: an offset's products with these are its barycentric coordinates and its height. */
class Frame {
  origin: Vector = new Vector();
  second: Vector = new Vector();
  third: Vector = new Vector();
  up: Vector = new Vector();
  /** How many Hausdorff samples are over it. */
  covers: i32 = 0;
  /** The distance of the farthest. */
  widest: f64 = 0;

  fit(a: i32, b: i32, c: i32): void {
    const squared = normal.normal(positions, a, b, c).squared;
    this.origin.load(positions, a);
    this.up.set(0, 0, 0).add(normal, 1 / Math.sqrt(squared));
    this.second.set(0, 0, 0).add(other.cross(other.between(positions, a, c), normal), 1 / squared);
    this.third.set(0, 0, 0).add(other.cross(normal, other.between(positions, a, b)), 1 / squared);
    this.covers = 0;
    this.widest = 0;
  }

  /** The distance of a place that is over the triangle; Infinity for any other. */
  heightOf(place: Vector): f64 {
    const x = place.x - this.origin.x;
    const y = place.y - this.origin.y;
    const z = place.z - this.origin.z;
    const s = x * this.second.x + y * this.second.y + z * this.second.z;
    const r = x * this.third.x + y * this.third.y + z * this.third.z;
    return s > 0 && r > 0 && s + r < 1 ? abs(x * this.up.x + y * this.up.y + z * this.up.z) : Infinity;
  }
}

class Guard {
  samples: HausdorffSamples = new HausdorffSamples();
  /** The share of the tolerance that Hausdorff samples are held to for now, so that what matters least goes first. */
  share: f64 = 1;
  /** Whether the old mesh is so fine that its samples lie all over, and not only along its edges. */
  isDense: bool = false;
  /** Whether an edit must leave fewer triangles turned away than it found. */
  isMending: bool = false;
  /** Whether folds and piercing are allowed, as they are once nothing else meets the count. */
  private isLastResort: bool = false;
  /** The triangles that go, the numbers that those which come will have, and their corners. */
  private going: List = new List();
  private coming: List = new List();
  private corners: List = new List();
  private frames: Frame[] = [];
  /** Each of the patch's Hausdorff samples with the triangle that it would have, and its distance from that. */
  private moved: List = new List();
  private movedGaps: Reals = reals(64);
  /** Whether the patch is over a crowded triangle. The tree does not follow other edits. */
  private isInCrowd: bool = false;
  private tree: TriangleTree | null = null;
  private closest: ClosestPoint = new ClosestPoint(positions, triangles);
  private oldCorners: List = new List();

  constructor(
    /** For each old triangle, how far the new mesh may be from it at a tolerance of 1. */
    private allowances: Reals,
    public tolerance: f64,
    /** The old triangles over which to look for piercing; all of them if this is empty. */
    public isCrowded: Bytes,
    /** Whether the tolerance is a promise, so that no edit is excused by what it replaces. */
    private isStrict: bool,
  ) {}

  /** Gives up a little more of the shape, for good. Returns false if there is nothing left to give. */
  loosen(): bool {
    if (this.isLastResort) return false;
    // The count comes first, and the report says what that cost.
    if (this.tolerance > LOOSEST) this.isLastResort = true;
    else this.tolerance *= this.tolerance > 1 ? LOOSENING * LOOSENING : LOOSENING;
    this.isCrowded = [];
    this.tree = null;
    return true;
  }

  /** Closes the gaps that collapses left in the mesh. */
  compact(): void {
    const old = closeGaps();
    const tree = this.tree;
    if (tree && 1.5 * tree.leaves < old.length) tree.refit(positions, triangles, old);
    else this.tree = null;
  }

  /** How far the new mesh may be from the old surface at a new vertex. */
  allowanceAt(v: i32): f64 {
    return this.tolerance * this.allowances[sourceTriangles[v]];
  }

  begin(): void {
    this.going.clear();
    this.coming.clear();
    this.corners.clear();
  }

  remove(t: i32): void {
    this.going.push(t);
  }

  /** The side from a to b is the one that is compared with the old surface. */
  add(t: i32, a: i32, b: i32, c: i32): void {
    this.coming.push(t);
    this.corners.push(a);
    this.corners.push(b);
    this.corners.push(c);
  }

  allows(): bool {
    return this.keepsSamplesNear() && this.keepsFacing() && this.staysOnSurface() && this.keepsApart();
  }

  /** Records the edit that was last allowed, once it has been made. */
  commit(): void {
    const going = this.going;
    const coming = this.coming;
    const moved = this.moved;
    const tree = this.tree;
    for (let i = 0; i < going.length; i++) firstSample[going.items[i]] = -1;
    for (let i = 0; i < moved.length; i += 2) {
      this.samples.file(moved.items[i], moved.items[i + 1]);
      this.samples.gaps[moved.items[i]] = this.movedGaps[i >> 1];
    }
    for (let i = 0; i < coming.length; i++) {
      const t = coming.items[i];
      for (let h = 3 * t; h < 3 * t + 3; h++) isEdited[triangles[h]] = 1;
      if (!tree) continue;
      if (coming.length > going.length && going.indexOf(t) < 0) tree.insert(t, coming.items[i - 1]);
      if (this.isInCrowd) tree.follow(positions, triangles, t);
    }
  }

  private keepsSamplesNear(): bool {
    const samples = this.samples;
    const corners = this.corners.items;
    const count = this.coming.length;
    for (let i = 0; i < count; i++) {
      if (i === this.frames.length) this.frames.push(new Frame());
      this.frames[i].fit(corners[3 * i], corners[3 * i + 1], corners[3 * i + 2]);
    }
    this.moved.clear();
    this.isInCrowd = this.isCrowded.length === 0;
    for (let i = 0; i < this.going.length; i++) {
      const first = max(0, this.coming.indexOf(this.going.items[i]));
      for (let sample = firstSample[this.going.items[i]]; sample >= 0; sample = samples.next[sample])
        if (!this.rehouse(sample, first)) return false;
    }
    return true;
  }

  /** Finds a sample a triangle of the patch that is near enough: its `first`, and then those to either side in turn. */
  private rehouse(sample: i32, first: i32): bool {
    const samples = this.samples;
    const count = this.coming.length;
    const old = samples.sourceTriangles[sample];
    const allowed = greater(this.share * this.tolerance * this.allowances[old], samples.gaps[sample]);
    point.load(samples.positions, sample);
    let gap: f64 = Infinity;
    let place = first;
    for (let tried = 0; tried < count && gap > allowed; tried++) {
      place += tried & 1 ? -tried : tried;
      place += place < 0 ? count : place >= count ? -count : 0;
      gap = this.frames[place].heightOf(point);
    }
    if (gap <= allowed) this.frames[place].covers++;
    else {
      const closest = this.closest;
      closest.positions = positions;
      closest.triangles = this.corners.items;
      closest.aim(point);
      for (let i = 0; i < count; i++) closest.tryTriangle(i);
      if (!(closest.distance <= allowed)) return false;
      place = closest.triangle;
      gap = closest.distance;
    }
    this.frames[place].widest = greater(this.frames[place].widest, gap);
    this.isInCrowd = this.isInCrowd || this.isCrowded[old] > 0;
    const at = this.moved.length >> 1;
    if (at === this.movedGaps.length) this.movedGaps = grown(this.movedGaps, 2 * at);
    this.movedGaps[at] = gap;
    this.moved.push(sample);
    this.moved.push(this.coming.items[place]);
    return true;
  }

  private keepsFacing(): bool {
    if (this.isLastResort) return true;
    const corners = this.corners.items;
    let turned = i32(this.isMending);
    for (let h = 0; h < this.corners.length; h += 3)
      if (facesAway(corners[h], corners[h + 1], corners[h + 2])) turned++;
    for (let i = 0; turned > 0 && i < this.going.length; i++) {
      const h = 3 * this.going.items[i];
      if (facesAway(triangles[h], triangles[h + 1], triangles[h + 2])) turned--;
    }
    return turned === 0;
  }

  private staysOnSurface(): bool {
    const corners = this.corners.items;
    const allowed = this.allowanceAt(corners[0]);
    let worst: f64 = 0;
    for (let i = 0; i < this.coming.length && !(this.isStrict && worst > allowed); i++) {
      const frame = this.frames[i];
      // Where layers are close, a stray triangle may be too hemmed in to be repaired.
      const covers = this.isStrict && (!this.isDense || this.isInCrowd) ? 0 : frame.covers;
      // Near a promised limit, the distance peaks at the new edges, which run between the samples.
      if (covers < COVERED || (this.isStrict && frame.widest > NEAR_LIMIT * allowed))
        worst = greater(worst, this.distanceOf(corners, i, allowed, covers === 0));
    }
    if (worst <= allowed || this.isStrict) return worst <= allowed;
    for (let i = 0; i < this.going.length; i++)
      if (this.distanceOf(triangles, this.going.items[i], allowed, true) >= worst) return true;
    return false;
  }

  /** How far the middle of a triangle or its first side is from the old surface; exact only above `allowed`. */
  private distanceOf(corners: Integers, t: i32, allowed: f64, withMiddle: bool): f64 {
    const a = corners[3 * t];
    const b = corners[3 * t + 1];
    const c = corners[3 * t + 2];
    const facing = greater(0, leastAlongNormals(a, b, c, normal.normal(positions, a, b, c)));
    const side = squaredDistance(positions, a, b);
    const longest = greater(
      side,
      greater(squaredDistance(positions, b, c), squaredDistance(positions, c, a)),
    );
    // Where the surface leaves every corner at a shallow angle it cannot get far, save by a bump that a Hausdorff sample sees.
    if (longest * (1 - (facing * facing) / normal.squared) < 4 * allowed * allowed) return 0;
    const spacing = (this.isStrict ? STRICT_SPACING : SPACING) * allowed;
    const steps = min(MOST_STEPS, max(2, Math.ceil(Math.sqrt(side) / spacing)));
    const reach = this.isStrict ? 1.001 * allowed : Infinity;
    const search = source.search;
    let worst: f64 = 0;
    if (withMiddle) {
      search.findFrom(sourceTriangles[a], point.middle(positions, a, b, c), allowed, reach);
      worst = search.distance;
    }
    for (
      let i = 1.0, start = sourceTriangles[a];
      i < steps && worst <= allowed;
      i++, start = search.triangle
    ) {
      search.findNear(start, point.blend(positions, a, b, c, i / steps, 0), allowed, reach);
      worst = greater(worst, search.distance);
    }
    return worst;
  }

  private keepsApart(): bool {
    for (let h = 0; h < this.corners.length && !this.isInCrowd; h++)
      this.isInCrowd = this.isCrowded[sourceTriangles[this.corners.items[h]]] > 0;
    if (this.isLastResort || !this.isInCrowd) return true;
    const depth = this.depthOf(this.corners);
    if (depth <= TOUCHING) return true;
    this.oldCorners.clear();
    for (let h = 0; h < 3 * this.going.length; h++)
      this.oldCorners.push(triangles[3 * this.going.items[h / 3] + (h % 3)]);
    const before = this.depthOf(this.oldCorners);
    return before > CROSSING || (before > TOUCHING && depth <= CROSSING);
  }

  /** How far some triangles reach through one another, or through the mesh without those that go. */
  private depthOf(patch: List): f64 {
    const corners = patch.items;
    const count = patch.length / 3;
    if (!this.tree) this.tree = new TriangleTree(positions, triangles, halfEdgeCount / 3);
    // Triangles that meet and face one way are the graph of a height, which cannot pierce itself.
    let isFlat = true;
    normal.normal(positions, corners[0], corners[1], corners[2]);
    for (let h = 3; h < patch.length && isFlat; h += 3)
      isFlat = normal.cosine(other.normal(positions, corners[h], corners[h + 1], corners[h + 2])) > FLAT;
    let depth: f64 = 0;
    for (let i = 0; i < count && !isFlat; i++)
      for (let j = 0; j < i; j++) depth = greater(depth, piercingDepth(positions, corners, i, corners, j));
    box.empty();
    for (let h = 0; h < patch.length; h++) box.enclose(roundedAt(positions, corners[h]));
    const found = (this.tree as TriangleTree).search(box);
    for (let n = found.length - 1; n >= 0 && depth <= CROSSING; n--) {
      const t = found.items[n];
      if (isRemoved(3 * t) || !box.meets(near.around(positions, triangles, t).low, near.high)) continue;
      if (
        this.going.indexOf(t) >= 0 ||
        (isFlat && touches(patch, t) && normal.cosine(normalOf(t, other)) > FLAT)
      )
        continue;
      for (let i = 0; i < count; i++)
        if (own.around(positions, corners, i).meets(near.low, near.high))
          depth = greater(depth, piercingDepth(positions, corners, i, triangles, t));
    }
    return depth;
  }
}

function touches(patch: List, t: i32): bool {
  for (let h = 3 * t; h < 3 * t + 3; h++) if (patch.indexOf(triangles[h]) >= 0) return true;
  return false;
}

export let guard = changetype<Guard>(0);

/** See `Limits` in ../../retile.ts. */
export function setLimits(allowances: Reals, tolerance: f64, isCrowded: Bytes, isStrict: bool): void {
  guard = new Guard(allowances, tolerance, isCrowded, isStrict);
}
