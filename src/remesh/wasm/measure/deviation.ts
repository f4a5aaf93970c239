// The Hausdorff distance between the old mesh and the new, over vertices, edges and faces, by branch and bound.
import { Bytes, bytes, Integers, integers, Reals, reals } from '../../../support/wasm/arrays';
import { NearestTriangle } from '../closest-point';
import { greater, squaredDistance, Vector } from '../geometry';
import { halfEdgeCount, triangles, twins } from '../mesh/half-edges';
import { positions } from '../mesh/vertices';
import { source } from '../source';

/** A piece of a triangle is halved until it cannot be more than this factor farther off than what has been found. */
export const ACCURACY = 1.02;
/** Or until its sides are this short, in bounding-box diagonals, or this share of the distance found. */
const FINEST = 1e-3;
const FINEST_SHARE = 0.1;
const ROUNDING = 1e-9;
/** The search for a point's distance stops once that is under this share of what has been found. */
const SETTLES = 0.5;

const normal = new Vector();
const other = new Vector();

/** A point of one mesh, and the nearest triangle of the other. */
class Probe {
  place: Vector = new Vector();
  nearest: i32 = 0;
  distance: f64 = 0;

  set(place: Vector, nearest: i32, distance: f64): Probe {
    this.place.copy(place);
    this.nearest = nearest;
    this.distance = distance;
    return this;
  }

  apart(from: Probe): f64 {
    return other.copy(this.place).add(from.place, -1).length;
  }
}

/** The distance from the triangles of one mesh to another. */
export class HausdorffSearch {
  /** Nothing nearer than this is of interest. */
  floor: f64 = 0;
  /** The farthest point of the last triangle, if `farthestOn` found one. */
  farthest: Probe = new Probe();
  /** A triangle's corners, and then a middle for each depth of halving. */
  private probes: Probe[] = [];
  private nearest: Integers;
  private distances: Reals;
  private onBoundary: Bytes;

  constructor(
    private positions: Reals,
    private triangles: Integers,
    private to: NearestTriangle,
    toHalfEdges: i32,
  ) {
    const onBoundary = bytes(to.positions.length / 3);
    for (let h = 0; h < toHalfEdges; h++) if (to.twins[h] < 0) onBoundary[to.triangles[h]] = 1;
    this.onBoundary = onBoundary;
    this.nearest = integers(positions.length / 3);
    this.distances = reals(positions.length / 3).fill(-1);
  }

  /** The farthest that the first `count` triangles get, or `floor` if that is more. It stops once that is `enough`. */
  farthestOf(count: i32, floor: f64, enough: f64): f64 {
    this.floor = floor;
    for (let h = 0; h < 3 * count && this.floor < enough; h++)
      this.floor = greater(this.floor, this.distanceOf(this.triangles[h]));
    for (let t = 0; t < count && this.floor < enough; t++)
      if (this.farthestOn(t)) this.floor = this.farthest.distance;
    return this.floor;
  }

  /** Whether a triangle gets farther off than the floor. */
  farthestOn(t: i32): bool {
    const points = this.positions;
    const a = this.triangles[3 * t];
    const b = this.triangles[3 * t + 1];
    const c = this.triangles[3 * t + 2];
    const widest = greater(this.distanceOf(a), greater(this.distanceOf(b), this.distanceOf(c)));
    // Most of a scan's triangles are over one other triangle, or too small to reach that far.
    if (widest <= this.floor && this.nearest[a] === this.nearest[b] && this.nearest[a] === this.nearest[c])
      return false;
    const longest = greater(
      squaredDistance(points, a, b),
      greater(squaredDistance(points, b, c), squaredDistance(points, c, a)),
    );
    if (widest + 0.6 * Math.sqrt(longest) <= this.floor) return false;
    this.farthest.distance = this.floor;
    normal.normal(points, a, b, c);
    this.divide(this.corner(0, a), this.corner(1, b), this.corner(2, c), 3);
    return this.farthest.distance > this.floor;
  }

  /** A vertex is searched for when it is first needed. Below the floor, a triangle that it is over will do. */
  private distanceOf(v: i32): f64 {
    if (this.distances[v] >= 0) return this.distances[v];
    const to = this.to;
    const hint = max(0, to.triangle);
    to.aim(other.load(this.positions, v));
    to.tryTriangle(hint);
    if (!to.isInside || to.distance > this.floor) to.findFrom(hint, other, SETTLES * this.floor);
    this.nearest[v] = to.triangle;
    this.distances[v] = to.distance;
    return to.distance;
  }

  private probe(i: i32, place: Vector, nearest: i32, distance: f64): Probe {
    if (i === this.probes.length) this.probes.push(new Probe());
    if (distance > this.farthest.distance) this.farthest.set(place, nearest, distance);
    return this.probes[i].set(place, nearest, distance);
  }

  private corner(i: i32, v: i32): Probe {
    return this.probe(i, other.load(this.positions, v), this.nearest[v], this.distances[v]);
  }

  /** How fast the distance grows along the triangle, going by the tilt of what a probe is nearest to. */
  private slopeAt(probe: Probe): f64 {
    const a = this.to.triangles[3 * probe.nearest];
    const b = this.to.triangles[3 * probe.nearest + 1];
    const c = this.to.triangles[3 * probe.nearest + 2];
    if (this.onBoundary[a] | this.onBoundary[b] | this.onBoundary[c]) return 1;
    const facing = normal.cosine(other.normal(this.to.positions, a, b, c));
    return facing > 0 ? Math.sqrt(max(0, 1 - facing * facing)) : 1;
  }

  /** The distance to one triangle is convex, so a piece is no farther from it than its corners are. */
  private isNear(a: Probe, b: Probe, c: Probe, most: f64): bool {
    this.to.aim(b.place);
    if (this.to.tryTriangle(a.nearest) > most * most) return false;
    this.to.aim(c.place);
    return this.to.tryTriangle(a.nearest) <= most * most;
  }

  private divide(a: Probe, b: Probe, c: Probe, depth: i32): void {
    const ab = a.apart(b);
    const bc = b.apart(c);
    const longest = greater(ab, greater(bc, c.apart(a)));
    const most = ACCURACY * this.farthest.distance + ROUNDING;
    if (longest < min(FINEST, greater(FINEST / 4, FINEST_SHARE * most))) return;
    const slope = greater(this.slopeAt(a), greater(this.slopeAt(b), this.slopeAt(c)));
    if (greater(a.distance, greater(b.distance, c.distance)) + 0.6 * slope * longest <= most) return;
    if (this.isNear(a, b, c, most) || this.isNear(b, c, a, most) || this.isNear(c, a, b, most)) return;
    const p = longest === ab ? a : longest === bc ? b : c;
    const q = longest === ab ? b : longest === bc ? c : a;
    const tip = longest === ab ? c : longest === bc ? a : b;
    other.set(0, 0, 0).add(p.place, 0.5).add(q.place, 0.5);
    this.to.findNear(p.nearest, other, this.floor, Infinity);
    const middle = this.probe(depth, other, this.to.triangle, this.to.distance);
    this.divide(p, middle, tip, depth + 1);
    this.divide(middle, q, tip, depth + 1);
  }
}

export function fromOldToNew(): HausdorffSearch {
  const search = new NearestTriangle(positions, triangles, twins, halfEdgeCount / 3);
  return new HausdorffSearch(source.positions, source.triangles, search, halfEdgeCount);
}

export function fromNewToOld(): HausdorffSearch {
  return new HausdorffSearch(positions, triangles, source.search, source.twins.length);
}

/** The farthest that a point of either mesh lies from the other. If that is known to be at most `bound`, the search can end near it. */
export function hausdorffDistance(bound: f64): f64 {
  const enough = bound / ACCURACY ** 2.5;
  return fromNewToOld().farthestOf(
    halfEdgeCount / 3,
    fromOldToNew().farthestOf(source.count, 0, enough),
    enough,
  );
}
