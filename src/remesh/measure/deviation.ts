// The one-sided Hausdorff distance between two meshes, by branch and bound over their triangles.

import { countingNumbers } from '../../mesh/arrays.ts';
import type { Vector3 } from '../../mesh/geometry.ts';
import type { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import type { Triangulation } from '../closed-surface.ts';
import { cosine, newVector, squaredDistance, triangleNormal } from '../triangle-measures.ts';

/** A piece of a triangle is halved until it cannot be more than this factor farther off than what has been found. */
const ACCURACY = 1.02;
/** Or until its sides are this short, in bounding-box diagonals, or this share of the distance found. */
const FINEST = 1e-3;
const FINEST_SHARE = 0.1;
const ROUNDING = 1e-9;
/** The search for a point's distance stops once that is under this share of what has been found. */
const SETTLES = 0.5;

/** A point of one mesh, and the nearest triangle of the other. */
interface Probe {
  place: Vector3;
  nearest: number;
  distance: number;
}

export interface Gap {
  /** x, y, z of a point, and the triangle that it is on. */
  place: Float64Array;
  triangle: number;
  distance: number;
}

const apart = ({ place: a }: Probe, { place: b }: Probe): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

/** The distance from one mesh to another, over vertices, edges and faces, by branch and bound. */
class HausdorffSearch {
  /** Nothing nearer than this is of interest. */
  floor: number;

  /** The farthest point of the last triangle, if it is above the floor. */
  private gap?: Gap;
  private triangle = 0;
  private readonly normal: Vector3 = newVector();
  private readonly other: Vector3 = newVector();
  private readonly point = new Float64Array(3);
  private readonly nearest: Uint32Array;
  private readonly distances: Float64Array;
  private readonly onBoundary: Uint8Array;

  constructor(
    private readonly from: Triangulation,
    private readonly to: Triangulation,
    private readonly search: NearestTriangle,
    floor: number,
  ) {
    this.floor = floor;
    this.nearest = new Uint32Array(from.positions.length / 3);
    this.distances = new Float64Array(this.nearest.length).fill(-1);
    this.onBoundary = new Uint8Array(to.positions.length / 3);
    for (let h = 0; h < to.twins.length; h++) if (to.twins[h] < 0) this.onBoundary[to.triangles[h]] = 1;
  }

  farthestOn(t: number): Gap | undefined {
    const { from } = this;
    const a = from.triangles[3 * t];
    const b = from.triangles[3 * t + 1];
    const c = from.triangles[3 * t + 2];
    // Most of a scan's triangles are too small to reach that far.
    const longest = Math.max(
      squaredDistance(from.positions, a, b),
      squaredDistance(from.positions, b, c),
      squaredDistance(from.positions, c, a),
    );
    if (
      Math.max(this.distanceOf(a), this.distanceOf(b), this.distanceOf(c)) + 0.6 * Math.sqrt(longest) <=
      this.floor
    )
      return undefined;
    this.gap = undefined;
    this.triangle = t;
    triangleNormal(from, t, this.normal);
    this.divide(this.corner(a), this.corner(b), this.corner(c));
    return this.gap;
  }

  /** A vertex is searched for when it is first needed. */
  distanceOf(v: number): number {
    const { search, distances } = this;
    if (distances[v] >= 0) return distances[v];
    search.findFrom(Math.max(0, search.triangle), this.from.positions, v, SETTLES * this.floor);
    this.nearest[v] = search.triangle;
    distances[v] = search.distance;
    return distances[v];
  }

  private get widest(): number {
    return this.gap?.distance ?? this.floor;
  }

  private noted(probe: Probe): Probe {
    if (probe.distance > this.widest)
      this.gap = { place: Float64Array.from(probe.place), triangle: this.triangle, distance: probe.distance };
    return probe;
  }

  private corner(v: number): Probe {
    const { positions } = this.from;
    return this.noted({
      place: [positions[3 * v], positions[3 * v + 1], positions[3 * v + 2]],
      nearest: this.nearest[v],
      distance: this.distances[v],
    });
  }

  /** How fast the distance grows along the triangle, going by the tilt of what a probe is nearest to. */
  private slopeAt({ nearest }: Probe): number {
    const { to, onBoundary } = this;
    if (
      onBoundary[to.triangles[3 * nearest]] |
      onBoundary[to.triangles[3 * nearest + 1]] |
      onBoundary[to.triangles[3 * nearest + 2]]
    )
      return 1;
    const facing = cosine(this.normal, triangleNormal(to, nearest, this.other));
    return facing > 0 ? Math.sqrt(Math.max(0, 1 - facing * facing)) : 1;
  }

  /** The distance to one triangle is convex, so a piece is no farther from it than its corners are. */
  private isNear(a: Probe, b: Probe, c: Probe, most: number): boolean {
    return this.reach(b, a.nearest) <= most && this.reach(c, a.nearest) <= most;
  }

  private reach({ place }: Probe, t: number): number {
    this.search.aim(this.atPoint(place));
    this.search.tryTriangle(t);
    return this.search.distance;
  }

  private atPoint(place: Vector3): Float64Array {
    for (let k = 0; k < 3; k++) this.point[k] = place[k];
    return this.point;
  }

  private divide(a: Probe, b: Probe, c: Probe): void {
    const ab = apart(a, b);
    const bc = apart(b, c);
    const ca = apart(c, a);
    const longest = Math.max(ab, bc, ca);
    const most = ACCURACY * this.widest + ROUNDING;
    if (longest < Math.min(FINEST, Math.max(FINEST / 4, FINEST_SHARE * most))) return;
    const slope = Math.max(this.slopeAt(a), this.slopeAt(b), this.slopeAt(c));
    if (Math.max(a.distance, b.distance, c.distance) + 0.6 * slope * longest <= most) return;
    if (this.isNear(a, b, c, most) || this.isNear(b, c, a, most) || this.isNear(c, a, b, most)) return;
    const p = longest === ab ? a : longest === bc ? b : c;
    const q = longest === ab ? b : longest === bc ? c : a;
    const tip = longest === ab ? c : longest === bc ? a : b;
    const place: Vector3 = [
      (p.place[0] + q.place[0]) / 2,
      (p.place[1] + q.place[1]) / 2,
      (p.place[2] + q.place[2]) / 2,
    ];
    this.search.findFrom(p.nearest, this.atPoint(place), 0, (SETTLES * this.floor) / 2);
    const middle = this.noted({ place, nearest: this.search.triangle, distance: this.search.distance });
    this.divide(p, middle, tip);
    this.divide(middle, q, tip);
  }
}

/** The farthest that any point of one mesh lies from another, or `floor` if that is more. `search` is of the other. */
export function hausdorffDistance(
  from: Triangulation,
  to: Triangulation,
  search: NearestTriangle,
  floor = 0,
): number {
  const hausdorff = new HausdorffSearch(from, to, search, floor);
  for (let v = 0; v < from.positions.length / 3; v++)
    hausdorff.floor = Math.max(hausdorff.floor, hausdorff.distanceOf(v));
  for (let t = 0; t < from.triangles.length / 3; t++)
    hausdorff.floor = hausdorff.farthestOn(t)?.distance ?? hausdorff.floor;
  return hausdorff.floor;
}

/** The farthest point of each triangle that strays from the other mesh by more than `most`. */
export function gapsOver(
  from: Triangulation,
  to: Triangulation,
  search: NearestTriangle,
  most: number,
  among: Iterable<number> = countingNumbers(from.triangles.length / 3),
): Gap[] {
  const hausdorff = new HausdorffSearch(from, to, search, most / ACCURACY ** 2);
  const gaps: Gap[] = [];
  for (const t of among) {
    const gap = hausdorff.farthestOn(t);
    if (gap) gaps.push(gap);
  }
  return gaps;
}
