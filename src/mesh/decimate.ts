// A progressive mesh (Hoppe, 1996). Inner vertices collapse onto a neighbour, a scattered set of them in each round.

import { concatenated } from './arrays.ts';
import { areaVector, type Vector3 } from './geometry.ts';
import { groupByKey, type Lists, nextHalfEdge, previousHalfEdge } from './topology.ts';

const MOST_VALENCE = 24;
/** The worst triangle of a collapse must be this plump, where an equilateral one is 1, or else no worse than before. */
const PLUMP = 0.25;
/** The share of its ring's area that a collapse must keep, so that tips and sharp ridges stay. */
const KEPT_AREA = 0.8;
/** Rounds end once one removes less than this share of the triangles. */
const STALLED = 0.02;

/** The collapses so far, in order. The ring of one starts at the neighbour that took the vertex's place. */
export interface Collapses {
  count: number;
  vertices: Uint32Array;
  /** Collapse c owns the entries from `starts[c]` up to `starts[c + 1]` of the following. */
  starts: Uint32Array;
  /** The neighbours, anticlockwise. */
  ring: Uint32Array;
  /** The triangle between each neighbour and the next. The first and the last vanish. */
  triangles: Uint32Array;
  /** Its area after the collapse over its area before. */
  growths: Float32Array;
}

export class Decimator {
  readonly collapses: Collapses;
  /** The numbers of the triangles that are left. */
  survivors: Uint32Array;
  private readonly corners: Uint32Array;
  private readonly areas: Float64Array;
  /** For each vertex, the corner of the ring in hand at which the edge to it leaves, and a mark for the link test. */
  private readonly leaving: Int32Array;
  private readonly marks: Int32Array;
  /** The last vertex that each has absorbed in this round, and the one before each of those; -1 ends the chain. */
  private readonly absorbed: Int32Array;
  private readonly ring = new Uint32Array(MOST_VALENCE + 1);
  private readonly ringTriangles = new Uint32Array(MOST_VALENCE);
  /** x, y, z from the vertex to each neighbour, and then each triangle's normal. */
  private readonly spokes = new Float64Array(3 * MOST_VALENCE);
  private readonly normals = new Float64Array(3 * MOST_VALENCE);
  private readonly scores = new Float64Array(MOST_VALENCE);
  private present: Uint32Array = new Uint32Array(0);
  private lists: Lists = { starts: new Uint32Array(0), entries: new Uint32Array(0) };
  private stamp = 0;

  /** `areas` are all positive. Vertices on the boundary stay, and so do those that `isKept` marks. */
  constructor(
    private readonly positions: Float64Array,
    triangles: Uint32Array,
    areas: Float64Array,
    private readonly isKept?: Uint8Array,
  ) {
    const count = positions.length / 3;
    this.corners = triangles.slice();
    this.areas = areas.slice();
    this.survivors = new Uint32Array(areas.length);
    for (let t = 0; t < areas.length; t++) this.survivors[t] = t;
    [this.leaving, this.marks, this.absorbed] = [0, 0, 0].map(() => new Int32Array(count));
    const entries = 7 * count + MOST_VALENCE;
    this.collapses = {
      count: 0,
      vertices: new Uint32Array(count),
      starts: new Uint32Array(count + 1),
      ring: new Uint32Array(entries),
      triangles: new Uint32Array(entries),
      growths: new Float32Array(entries),
    };
  }

  /** The corners of the triangles that are left, in the mesh's own numbering. */
  triangles(): Uint32Array {
    const { survivors, corners } = this;
    const triangles = new Uint32Array(3 * survivors.length);
    for (let i = 0; i < survivors.length; i++) {
      for (let k = 0; k < 3; k++) triangles[3 * i + k] = corners[3 * survivors[i] + k];
    }
    return triangles;
  }

  /** Collapses until `goal` triangles are left, or no more can go. If it `isRuthless`, only the topology stops it. */
  reduceTo(goal: number, isRuthless = false): void {
    for (let before = Infinity; this.survivors.length > goal; ) {
      if (this.survivors.length > (isRuthless ? before - 1 : (1 - STALLED) * before)) return;
      before = this.survivors.length;
      this.round(goal, isRuthless);
    }
  }

  private round(goal: number, isRuthless: boolean): void {
    const { survivors, corners, areas, collapses, isKept } = this;
    const count = this.marks.length;
    this.present = this.triangles();
    this.lists = groupByKey(this.present, count);
    this.absorbed.fill(-1);
    const isLocked = isKept ? isKept.slice() : new Uint8Array(count);
    // A last round must not spend all its collapses at one end of the mesh.
    const share = Math.min(1, (2.2 * (survivors.length - goal)) / survivors.length);
    let left = survivors.length;
    for (let v = 0; v < count && (left > 4 || !isRuthless); v++) {
      if (isLocked[v] || (!isRuthless && (v * 0.6180339887) % 1 > share + 0.1)) continue;
      const valence = this.findRing(v);
      const target = valence < 3 ? -1 : this.chooseTarget(v, valence, isRuthless);
      if (target < 0) continue;
      if (collapses.starts[collapses.count] + valence > collapses.ring.length) {
        collapses.ring = concatenated([collapses.ring, collapses.ring]);
        collapses.triangles = concatenated([collapses.triangles, collapses.triangles]);
        collapses.growths = concatenated([collapses.growths, collapses.growths]);
      }
      this.collapse(v, valence, target);
      for (let i = 0; i < valence; i++) isLocked[this.ring[i]] = 1;
      left -= 2;
    }
    const { present } = this;
    this.survivors = new Uint32Array(left);
    for (let i = 0, next = 0; i < survivors.length; i++) {
      if (areas[survivors[i]] === 0) continue;
      this.survivors[next++] = survivors[i];
      for (let k = 0; k < 3; k++) corners[3 * survivors[i] + k] = present[3 * i + k];
    }
  }

  /** Puts a vertex's neighbours in order, and gives their number: 0 if it is gone, crowded or on the boundary. */
  private findRing(v: number): number {
    const { present, leaving, marks, ring, ringTriangles } = this;
    const { starts, entries } = this.lists;
    const valence = starts[v + 1] - starts[v];
    if (valence === 0 || valence > MOST_VALENCE) return 0;
    const stamp = ++this.stamp;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const neighbour = present[nextHalfEdge(entries[k])];
      leaving[neighbour] = entries[k];
      marks[neighbour] = stamp;
    }
    ring[0] = present[nextHalfEdge(entries[starts[v]])];
    for (let i = 0; i < valence; i++) {
      ringTriangles[i] = leaving[ring[i]];
      ring[i + 1] = present[previousHalfEdge(ringTriangles[i])];
      if (marks[ring[i + 1]] !== stamp) return 0;
    }
    return valence;
  }

  /** The place in the ring of the neighbour whose fan has the best worst triangle, or -1. */
  private chooseTarget(v: number, valence: number, isRuthless: boolean): number {
    const { positions, ring, spokes, scores } = this;
    for (let i = 0; i < valence; i++) {
      for (let k = 0; k < 3; k++) spokes[3 * i + k] = positions[3 * ring[i] + k] - positions[3 * v + k];
    }
    let area = 0;
    for (let i = 0; i < valence; i++) area += this.areas[this.survivors[(this.ringTriangles[i] / 3) | 0]];
    const least = isRuthless ? -Infinity : Math.min(PLUMP, this.measureRing(valence));
    if (isRuthless) this.measureRing(valence);
    for (let i = 0; i < valence; i++)
      scores[i] = this.scoreFan(i, valence, isRuthless ? 0 : KEPT_AREA * area, least);
    for (;;) {
      let best = 0;
      for (let i = 1; i < valence; i++) if (scores[i] > scores[best]) best = i;
      if (!(scores[best] > least)) return -1;
      if (this.keepsTopology(best, valence)) return best;
      scores[best] = -Infinity;
    }
  }

  /** Finds the ring's normals, and gives the plumpness of its worst triangle. */
  private measureRing(valence: number): number {
    const { spokes, normals } = this;
    let worst = 1;
    for (let a = 0; a < 3 * valence; a += 3) {
      const b = a + 3 === 3 * valence ? 0 : a + 3;
      let squares = 0;
      let size = 0;
      for (let k = 0; k < 3; k++) {
        const next = k === 2 ? 0 : k + 1;
        const last = k === 0 ? 2 : k - 1;
        const normal = spokes[a + next] * spokes[b + last] - spokes[a + last] * spokes[b + next];
        normals[a + k] = normal;
        size += normal * normal;
        squares += spokes[a + k] * spokes[a + k] + spokes[b + k] * (spokes[b + k] - spokes[a + k]);
      }
      worst = Math.min(worst, Math.sqrt(3 * size) / squares || 0);
    }
    return worst;
  }

  /** The plumpness of the worst triangle of a fan; negative if one is turned over. It gives up below `least`. */
  private scoreFan(apex: number, valence: number, leastArea: number, least: number): number {
    const { spokes, normals } = this;
    const end = 3 * valence;
    let a = apex + 1 === valence ? 0 : 3 * apex + 3;
    let ux = spokes[a] - spokes[3 * apex];
    let uy = spokes[a + 1] - spokes[3 * apex + 1];
    let uz = spokes[a + 2] - spokes[3 * apex + 2];
    let worst = 1;
    let area = 0;
    for (let i = 2; i < valence && worst > least; i++) {
      const b = a + 3 === end ? 0 : a + 3;
      const vx = spokes[b] - spokes[3 * apex];
      const vy = spokes[b + 1] - spokes[3 * apex + 1];
      const vz = spokes[b + 2] - spokes[3 * apex + 2];
      const x = uy * vz - uz * vy;
      const y = uz * vx - ux * vz;
      const z = ux * vy - uy * vx;
      const size = Math.sqrt(x * x + y * y + z * z);
      const squares = ux * ux + uy * uy + uz * uz + vx * (vx - ux) + vy * (vy - uy) + vz * (vz - uz);
      const plumpness = (Math.sqrt(3) * size) / squares || 0;
      const isTurned = x * normals[a] + y * normals[a + 1] + z * normals[a + 2] < 0;
      worst = Math.min(worst, isTurned ? plumpness - 1 : plumpness);
      area += size / 2;
      a = b;
      ux = vx;
      uy = vy;
      uz = vz;
    }
    return area < leastArea ? -Infinity : worst;
  }

  /** Whether no edge of the fan is there already. */
  private keepsTopology(apex: number, valence: number): boolean {
    const { present, marks, ring, absorbed } = this;
    const { starts, entries } = this.lists;
    const stamp = ++this.stamp;
    for (let i = 2; i < valence - 1; i++) marks[ring[(apex + i) % valence]] = stamp;
    for (let owner = ring[apex]; owner >= 0; owner = absorbed[owner]) {
      for (let k = starts[owner]; k < starts[owner + 1]; k++) {
        if (marks[present[nextHalfEdge(entries[k])]] === stamp) return false;
        if (marks[present[previousHalfEdge(entries[k])]] === stamp) return false;
      }
    }
    return true;
  }

  private collapse(v: number, valence: number, apex: number): void {
    const { collapses, present, areas, absorbed, ring } = this;
    const kept = ring[apex];
    const first = collapses.starts[collapses.count];
    for (let i = 0; i < valence; i++) {
      const place = (apex + i) % valence;
      const corner = this.ringTriangles[place];
      const t = this.survivors[(corner / 3) | 0];
      let area = 0;
      if (i > 0 && i < valence - 1) {
        areaVector(this.positions, kept, ring[place], ring[place + 1], normal);
        area = Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
        area = Math.max(area, 1e-3 * areas[t]);
        present[corner] = kept;
      }
      collapses.ring[first + i] = ring[place];
      collapses.triangles[first + i] = t;
      collapses.growths[first + i] = area / areas[t];
      areas[t] = area;
    }
    absorbed[v] = absorbed[kept];
    absorbed[kept] = v;
    collapses.vertices[collapses.count] = v;
    collapses.starts[++collapses.count] = first + valence;
  }
}

const normal: Vector3 = [0.5, 0.5, 0.5];

/** Hands the amounts of vanishing triangles to their rings, in place. It gives what each entry of each ring had before. */
export function gatherAmounts(
  { count, starts, triangles, growths }: Collapses,
  amounts: Float64Array,
): Float64Array {
  const before = new Float64Array(starts[count]);
  for (let c = 0; c < count; c++) {
    let total = 0;
    let grown = 0;
    for (let i = starts[c]; i < starts[c + 1]; i++) {
      before[i] = amounts[triangles[i]];
      total += before[i];
      grown += before[i] * growths[i];
    }
    for (let i = starts[c]; i < starts[c + 1]; i++)
      amounts[triangles[i]] = (before[i] * growths[i] * total) / grown;
  }
  return before;
}
