// Points of the old surface, each filed under a new triangle that is near, which no edit may leave behind.
import { spaceDistance } from '../../../mesh/wasm/geometry';
import { next } from '../../../mesh/wasm/topology';
import { grown, Integers, integers, List, Reals, reals } from '../../../support/wasm/arrays';
import { NearestTriangle } from '../closest-point';
import { cosineOfDegrees, Vector } from '../geometry';
import { findEdge } from '../mesh/adjacency';
import { firstSample, halfEdgeCount, triangles, twins } from '../mesh/half-edges';
import { leaving, positions, Role, roles, sourceTriangles, vertexCount } from '../mesh/vertices';
import { source } from '../source';

/** An edge that bends by less than this is held well enough by its ends. */
const FLAT = cosineOfDegrees(3);
/** Hausdorff samples along an old edge are this many to a new one, and fewer where it bends gently. */
const PER_EDGE = 4.0;
const PER_GENTLE_EDGE = 1.5;
const GENTLE = cosineOfDegrees(20);

const place = new Vector();

export class HausdorffSamples {
  count: i32 = 0;
  positions: Reals = reals(3);
  /** The old triangle of each. */
  sourceTriangles: Integers = integers(1);
  /** The distance of each from its new triangle. */
  gaps: Reals = reals(1);
  /** The next of the same new triangle, or -1. The mesh holds the first. */
  next: Integers = integers(1);
  private strays: List = new List();

  /** Puts them along the old edges that bend. The old vertices must still have their numbers. */
  addOnEdges(sizes: Reals, isDecimated: bool): void {
    for (let h = 0; h < source.twins.length; h++) {
      if (source.twins[h] > h || source.bends[h] > FLAT) continue;
      const a = source.triangles[h];
      const b = source.triangles[next(h)];
      const density = source.bends[h] > GENTLE ? PER_GENTLE_EDGE : PER_EDGE;
      const steps = Math.round((density * spaceDistance(source.positions, a, b)) / sizes[h / 3]);
      if (steps < 2) continue;
      // Without decimation, an edge that is not there has been cut at a curve's samples, and needs no more.
      const edge = leaving[a] < 0 ? -1 : findEdge(a, b);
      for (let i = 1.0; i < steps && (edge >= 0 || isDecimated); i++)
        this.add(place.blend(source.positions, a, b, b, i / steps, 0), h / 3, edge);
    }
  }

  /** Puts one on each old vertex, and each sample of a curve, that was there when `leaving` was `earlier`. */
  addOnVertices(earlier: Integers): void {
    for (let v = 0; v < vertexCount; v++)
      if (roles[v] !== Role.free && earlier[v] >= 0)
        this.add(place.load(positions, v), sourceTriangles[v], leaving[v]);
  }

  /** Files those whose vertex or edge has gone under the nearest triangle. The mesh must have no gaps. */
  fileStrays(): void {
    if (this.strays.length === 0) return;
    const search = new NearestTriangle(positions, triangles, twins, halfEdgeCount / 3);
    for (let i = 0; i < this.strays.length; i++) {
      const sample = this.strays.items[i];
      search.findFrom(max(0, search.triangle), place.load(this.positions, sample));
      this.file(sample, search.triangle);
      this.gaps[sample] = search.distance;
    }
  }

  file(sample: i32, t: i32): void {
    this.next[sample] = firstSample[t];
    firstSample[t] = sample;
  }

  private add(at: Vector, old: i32, h: i32): void {
    const count = this.count++;
    if (count === this.next.length) {
      this.positions = grown(this.positions, 6 * count);
      this.sourceTriangles = grown(this.sourceTriangles, 2 * count);
      this.gaps = grown(this.gaps, 2 * count);
      this.next = grown(this.next, 2 * count);
    }
    at.store(this.positions, count);
    this.sourceTriangles[count] = old;
    if (h < 0) this.strays.push(count);
    else this.file(count, h / 3);
  }
}
