// AssemblyScript, for ../cut/seams.ts, which gives the reasoning.
import { cutTo, Indices, InOut, Integers, integers, List, Reals, reals } from '../../support/wasm/arrays';
import { countingNumbers, join, next, previous, roughlyDescending, setOf } from './topology';

/** Stretch up to this is no reason to cut. A hemisphere has 2 at its rim. */
const ACCEPTED_STRETCH = 1.7;

export function subtractAngles(
  triangles: Integers,
  lengths: Reals,
  areas: Reals,
  defects: InOut<Reals>,
): void {
  for (let h = 0; h < triangles.length; h++) {
    const before = lengths[previous(h)];
    const across = lengths[next(h)];
    const cosine = lengths[h] * lengths[h] + before * before - across * across;
    // A triangle with no area may have no angles either, but they must still add up to a half turn.
    defects[triangles[h]] -= areas[h / 3] > 0 ? Math.atan2(4 * areas[h / 3], cosine) : Math.PI / 3;
  }
}

/** The vertices off the seams, the farthest first. */
function farthestFirst(vertices: Integers, distance: Reals): Integers {
  const offSeams = integers(vertices.length);
  const distances = reals(vertices.length);
  let count = 0;
  for (let i = 0; i < vertices.length; i++) {
    offSeams[count] = vertices[i];
    distances[count] = distance[vertices[i]];
    if (distances[count] > 0 && distances[count] < Infinity) count++;
  }
  const order = roughlyDescending(cutTo(distances, count));
  for (let i = 0; i < count; i++) order[i] = offSeams[order[i]];
  return order;
}

/** How much a contour through the midpoints of edges grows in one triangle when it takes in the start of `h`. */
function contourGrowth(lengths: Reals, h: i32, hasNext: bool, hasPrevious: bool): f64 {
  if (hasNext === hasPrevious) return ((hasNext ? -1.0 : 1.0) * lengths[next(h)]) / 2;
  return ((hasNext ? 1.0 : -1.0) * (lengths[h] - lengths[previous(h)])) / 2;
}

/** Regions that grow and merge. Each is named by its oldest member, which keeps the sums. */
class Regions {
  gain: Reals;
  shrinkage: Reals;
  private sets: Integers;
  private area: Reals;
  private neck: Reals;
  private curvature: Reals;

  constructor(size: i32) {
    this.sets = countingNumbers(size);
    this.gain = reals(size);
    this.shrinkage = reals(size);
    this.area = reals(size);
    this.neck = reals(size);
    this.curvature = reals(size);
  }

  merge(i: i32, j: i32): void {
    const a = setOf(this.sets, i);
    const b = setOf(this.sets, j);
    if (!join(this.sets, a, b)) return;
    const older = min(a, b);
    this.area[older] = this.area[a] + this.area[b];
    this.neck[older] = this.neck[a] + this.neck[b];
    this.curvature[older] = this.curvature[a] + this.curvature[b];
    this.shrinkage[older] = max(this.shrinkage[a], this.shrinkage[b]);
  }

  /** Adds a member's share to its region, and returns the region. */
  grow(member: i32, area: f64, neck: f64, curvature: f64): i32 {
    const region = setOf(this.sets, member);
    this.area[region] += area;
    this.neck[region] += neck;
    this.curvature[region] += curvature;
    const rate = this.curvature[region] / (this.neck[region] * this.neck[region]) || 0;
    const stretch = 1 + rate * this.area[region];
    if (stretch > ACCEPTED_STRETCH) this.gain[region] += area * Math.log(stretch / ACCEPTED_STRETCH);
    this.shrinkage[region] += rate * area;
    return region;
  }

  /**
   * Long triangles make a neck jagged, and so too long. A tube's shrinkage is also K depth² / A; half of that
   * allows for a depth that is measured along edges.
   */
  boundShrinkage(region: i32, depth: f64): void {
    const bound = (this.curvature[region] * depth * depth) / (2 * this.area[region]);
    if (bound > this.shrinkage[region]) this.shrinkage[region] = bound;
  }
}

class Tips {
  /** The vertices that are farther from the seams than their neighbours are, the farthest first. */
  tips!: Indices;
  /** The area times the log of the stretch that a seam to each would save. */
  gains!: Reals;
  /** The log of how much an initial map would shrink each, which is twice a tube's length over its width. */
  shrinkages!: Reals;
}

/**
 * Grows a region from each tip down to the seams, and adds up what it suffers on the way. Where two regions
 * meet, the one with the farther tip carries on.
 */
export function findTips(
  triangles: Integers,
  lengths: Reals,
  areas: Reals,
  starts: Integers,
  leaving: Integers,
  vertices: Integers,
  distance: Reals,
  defects: Reals,
): Tips {
  const order = farthestFirst(vertices, distance);
  const rank = integers(defects.length).fill(-1);
  const regions = new Regions(order.length);
  const tips = new List();
  for (let i = 0; i < order.length; i++) {
    const v = order[i];
    let area: f64 = 0;
    let neck: f64 = 0;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const h = leaving[k];
      const ahead = rank[triangles[next(h)]];
      const behind = rank[triangles[previous(h)]];
      if (ahead >= 0) regions.merge(i, ahead);
      if (behind >= 0) regions.merge(i, behind);
      area += areas[h / 3] / 3;
      neck += contourGrowth(lengths, h, ahead >= 0, behind >= 0);
    }
    rank[v] = i;
    const region = regions.grow(i, area, neck, defects[v]);
    regions.boundShrinkage(region, distance[order[region]] - distance[v]);
    if (region === i) tips.push(i);
  }
  const gains = reals(tips.length);
  const shrinkages = reals(tips.length);
  for (let k = 0; k < tips.length; k++) {
    gains[k] = regions.gain[tips.items[k]];
    shrinkages[k] = regions.shrinkage[tips.items[k]];
    tips.items[k] = order[tips.items[k]];
  }
  return { tips: tips.finish(), gains, shrinkages };
}
