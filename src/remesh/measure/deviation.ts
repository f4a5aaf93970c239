// The one-sided Hausdorff distance between two meshes, by branch and bound over their triangles.

import type { Vector3 } from '../../mesh/geometry.ts';
import type { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import type { Triangulation } from '../closed-surface.ts';
import { cosine, newVector, triangleNormal } from '../triangle-measures.ts';

/** A piece of a triangle is halved until it cannot be more than this factor farther off than what has been found. */
const ACCURACY = 1.02;
/** Or until its sides are this short, in bounding-box diagonals, or this share of the distance found. */
const FINEST = 1e-3;
const FINEST_SHARE = 0.1;
const ROUNDING = 1e-9;

/** A point of one mesh, and the nearest triangle of the other. */
interface Probe {
  place: Float64Array;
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
    this.distances = new Float64Array(this.nearest.length);
    for (let v = 0, hint = 0; v < this.nearest.length; v++) {
      search.findFrom(hint, from.positions, v);
      hint = this.nearest[v] = search.triangle;
      this.distances[v] = search.distance;
    }
    this.onBoundary = new Uint8Array(to.positions.length / 3);
    for (let h = 0; h < to.twins.length; h++) if (to.twins[h] < 0) this.onBoundary[to.triangles[h]] = 1;
  }

  get farthestVertex(): number {
    return this.distances.reduce((most, distance) => Math.max(most, distance), 0);
  }

  farthestOn(t: number): Gap | undefined {
    const { triangles } = this.from;
    this.gap = undefined;
    this.triangle = t;
    triangleNormal(this.from, t, this.normal);
    this.divide(
      this.corner(triangles[3 * t]),
      this.corner(triangles[3 * t + 1]),
      this.corner(triangles[3 * t + 2]),
    );
    return this.gap;
  }

  private get widest(): number {
    return this.gap?.distance ?? this.floor;
  }

  private noted(probe: Probe): Probe {
    if (probe.distance > this.widest)
      this.gap = { place: probe.place, triangle: this.triangle, distance: probe.distance };
    return probe;
  }

  private corner(v: number): Probe {
    return this.noted({
      place: this.from.positions.subarray(3 * v, 3 * v + 3),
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
    this.search.aim(place);
    this.search.tryTriangle(t);
    return this.search.distance;
  }

  private divide(a: Probe, b: Probe, c: Probe): void {
    const [ab, bc, ca] = [apart(a, b), apart(b, c), apart(c, a)];
    const longest = Math.max(ab, bc, ca);
    const most = ACCURACY * this.widest + ROUNDING;
    if (longest < Math.min(FINEST, Math.max(FINEST / 4, FINEST_SHARE * most))) return;
    const slope = Math.max(this.slopeAt(a), this.slopeAt(b), this.slopeAt(c));
    if (Math.max(a.distance, b.distance, c.distance) + 0.6 * slope * longest <= most) return;
    if (this.isNear(a, b, c, most) || this.isNear(b, c, a, most) || this.isNear(c, a, b, most)) return;
    const [p, q, tip] = longest === ab ? [a, b, c] : longest === bc ? [b, c, a] : [c, a, b];
    const place = p.place.map((value, k) => (value + q.place[k]) / 2);
    this.search.findFrom(p.nearest, place);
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
  hausdorff.floor = Math.max(floor, hausdorff.farthestVertex);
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
): Gap[] {
  const hausdorff = new HausdorffSearch(from, to, search, most / ACCURACY ** 2);
  const gaps: Gap[] = [];
  for (let t = 0; t < from.triangles.length / 3; t++) {
    const gap = hausdorff.farthestOn(t);
    if (gap) gaps.push(gap);
  }
  return gaps;
}
