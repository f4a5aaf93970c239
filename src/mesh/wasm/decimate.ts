// AssemblyScript, for ../../optimize/hierarchy.ts.
import {
  Bytes,
  cutTo,
  Indices,
  InOut,
  Integers,
  integers,
  List,
  Reals,
  reals,
  Singles,
} from '../../support/wasm/arrays';
import { surfaceArea } from './geometry';
import { group, next, previous } from './topology';

const MOST_VALENCE = 24;
/** The worst triangle of a collapse must have this quality, where an equilateral one is 1, or else no worse than before. */
const FAIR_QUALITY = 0.25;
/** The share of its ring's area that a collapse must keep, so that tips and sharp ridges stay. */
const KEPT_AREA = 0.8;

/** Fans often share their worst triangle. Of qualities this close the first wins, so that rounding does not choose. */
const TIE = 1e-4;

class Round {
  vertices: List = new List();
  entryStarts: List = new List();
  rings: List = new List();
  triangles: List = new List();
  /** The bits of single-precision numbers. */
  growths: List = new List();
  ring: Integers = integers(MOST_VALENCE + 1);
  private ringTriangles: Integers = integers(MOST_VALENCE);
  /** The corners at each vertex when the round began. */
  private starts: Integers;
  private entries: Integers;
  /** For each vertex, the corner of the ring in hand at which the edge to it leaves, and a mark for the link test. */
  private leaving: Integers;
  private marks: Integers;
  /** The last vertex that each has absorbed in this round, and the one before each of those; -1 ends the chain. */
  private absorbed: Integers;
  /** x, y, z from the vertex to each neighbour, and then each triangle's normal. */
  private spokes: Reals = reals(3 * MOST_VALENCE);
  private normals: Reals = reals(3 * MOST_VALENCE);
  private scores: Reals = reals(MOST_VALENCE);
  private stamp: i32 = 0;

  constructor(
    private positions: Reals,
    private present: Integers,
    private survivors: Integers,
    private areas: Reals,
    private ranks: Integers,
  ) {
    const count = positions.length / 3;
    const starts = integers(count + 1);
    this.starts = starts;
    this.entries = group(present, starts);
    this.leaving = integers(count);
    this.marks = integers(count);
    this.absorbed = integers(count).fill(-1);
  }

  /** Puts a vertex's neighbours in order, and gives their number: 0 if it is gone, crowded or on the boundary. */
  findRing(v: i32): i32 {
    const present = this.present;
    const leaving = this.leaving;
    const marks = this.marks;
    const ring = this.ring;
    const ringTriangles = this.ringTriangles;
    const starts = this.starts;
    const entries = this.entries;
    const valence = starts[v + 1] - starts[v];
    if (valence === 0 || valence > MOST_VALENCE) return 0;
    const stamp = ++this.stamp;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const neighbour = present[next(entries[k])];
      leaving[neighbour] = entries[k];
      marks[neighbour] = stamp;
      if (k === starts[v] || this.ranks[neighbour] < this.ranks[ring[0]]) ring[0] = neighbour;
    }
    for (let i = 0; i < valence; i++) {
      ringTriangles[i] = leaving[ring[i]];
      ring[i + 1] = present[previous(ringTriangles[i])];
      if (marks[ring[i + 1]] !== stamp) return 0;
    }
    return valence;
  }

  /** The place in the ring of the neighbour whose fan has the best worst triangle, or -1. */
  chooseTarget(v: i32, valence: i32, ignoresShape: bool): i32 {
    const positions = this.positions;
    const ring = this.ring;
    const spokes = this.spokes;
    const scores = this.scores;
    for (let i = 0; i < valence; i++)
      for (let k = 0; k < 3; k++) spokes[3 * i + k] = positions[3 * ring[i] + k] - positions[3 * v + k];
    let area: f64 = 0;
    for (let i = 0; i < valence; i++) area += this.areas[this.ringTriangles[i] / 3];
    const worst = this.measureRing(valence);
    const least = ignoresShape ? -Infinity : min(FAIR_QUALITY, worst);
    for (let i = 0; i < valence; i++)
      scores[i] = this.scoreFan(i, valence, ignoresShape ? 0.0 : KEPT_AREA * area, least);
    while (true) {
      let best = 0;
      for (let i = 1; i < valence; i++) if (scores[i] > scores[best] + TIE) best = i;
      if (!(scores[best] > least)) return -1;
      if (this.keepsTopology(best, valence)) return best;
      scores[best] = -Infinity;
    }
  }

  /** Finds the ring's normals, and gives the quality of its worst triangle. */
  private measureRing(valence: i32): f64 {
    const spokes = this.spokes;
    const normals = this.normals;
    let worst: f64 = 1;
    for (let a = 0; a < 3 * valence; a += 3) {
      const b = a + 3 === 3 * valence ? 0 : a + 3;
      let squares: f64 = 0;
      let size: f64 = 0;
      for (let k = 0; k < 3; k++) {
        const ahead = k === 2 ? 0 : k + 1;
        const last = k === 0 ? 2 : k - 1;
        const normal = spokes[a + ahead] * spokes[b + last] - spokes[a + last] * spokes[b + ahead];
        normals[a + k] = normal;
        size += normal * normal;
        squares += spokes[a + k] * spokes[a + k] + spokes[b + k] * (spokes[b + k] - spokes[a + k]);
      }
      worst = min(worst, Math.sqrt(3 * size) / squares || 0);
    }
    return worst;
  }

  /** The quality of the worst triangle of a fan; negative if one is turned over. It gives up below `least`. */
  private scoreFan(apex: i32, valence: i32, leastArea: f64, least: f64): f64 {
    const spokes = this.spokes;
    const normals = this.normals;
    const end = 3 * valence;
    let a = apex + 1 === valence ? 0 : 3 * apex + 3;
    let ux = spokes[a] - spokes[3 * apex];
    let uy = spokes[a + 1] - spokes[3 * apex + 1];
    let uz = spokes[a + 2] - spokes[3 * apex + 2];
    let worst: f64 = 1;
    let area: f64 = 0;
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
      const quality = (Math.sqrt(3) * size) / squares || 0;
      const isTurned = x * normals[a] + y * normals[a + 1] + z * normals[a + 2] < 0;
      worst = min(worst, isTurned ? quality - 1 : quality);
      area += size / 2;
      a = b;
      ux = vx;
      uy = vy;
      uz = vz;
    }
    return area < leastArea ? -Infinity : worst;
  }

  /** Whether no edge of the fan is there already. */
  private keepsTopology(apex: i32, valence: i32): bool {
    const present = this.present;
    const marks = this.marks;
    const ring = this.ring;
    const absorbed = this.absorbed;
    const starts = this.starts;
    const entries = this.entries;
    const stamp = ++this.stamp;
    for (let i = 2; i < valence - 1; i++) marks[ring[(apex + i) % valence]] = stamp;
    for (let owner = ring[apex]; owner >= 0; owner = absorbed[owner]) {
      for (let k = starts[owner]; k < starts[owner + 1]; k++) {
        if (marks[present[next(entries[k])]] === stamp) return false;
        if (marks[present[previous(entries[k])]] === stamp) return false;
      }
    }
    return true;
  }

  /** A triangle that vanishes is left with no area. */
  collapse(v: i32, valence: i32, apex: i32): void {
    const ring = this.ring;
    const kept = ring[apex];
    for (let i = 0; i < valence; i++) {
      const place = (apex + i) % valence;
      const t = this.ringTriangles[place] / 3;
      let area: f64 = 0;
      if (i > 0 && i < valence - 1) {
        area = max(surfaceArea(this.positions, kept, ring[place], ring[place + 1]), 1e-3 * this.areas[t]);
        this.present[this.ringTriangles[place]] = kept;
      }
      this.rings.push(ring[place]);
      this.triangles.push(this.survivors[t]);
      this.growths.push(reinterpret<i32>(f32(area / this.areas[t])));
      this.areas[t] = area;
    }
    this.absorbed[v] = this.absorbed[kept];
    this.absorbed[kept] = v;
    this.vertices.push(v);
    this.entryStarts.push(this.entryStarts.items[this.entryStarts.length - 1] + valence);
  }
}

/** The triangles that are left after a round, and its collapses in order. */
class Collapses {
  areas!: Reals;
  corners!: Indices;
  survivors!: Indices;
  vertices!: Indices;
  /** Collapse c owns the entries from `starts[c]` up to `starts[c + 1]` of the following. */
  starts!: Indices;
  /** The neighbours, anticlockwise from the one that took the vertex's place. */
  rings!: Indices;
  /** The triangle between each neighbour and the next. The first and the last vanish. */
  triangles!: Indices;
  /** Its area after the collapse over its area before. */
  growths!: Singles;
}

export function collapseRound(
  positions: Reals,
  isLocked: Bytes,
  corners: Integers,
  survivors: Integers,
  areas: Reals,
  order: Integers,
  goal: f64,
  ignoresShape: bool,
): Collapses {
  const ranks = integers(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  const round = new Round(positions, corners, survivors, areas, ranks);
  round.entryStarts.push(0);
  // A last round must not spend all its collapses at one end of the mesh.
  const share = min(1, (2.2 * (f64(areas.length) - goal)) / areas.length);
  for (let rank = 0, left = areas.length; rank < order.length && (left > 4 || !ignoresShape); rank++) {
    const v = order[rank];
    const turns = f64(rank) * 0.6180339887;
    if (isLocked[v] || (!ignoresShape && turns - Math.floor(turns) > share + 0.1)) continue;
    const valence = round.findRing(v);
    const target = valence < 3 ? -1 : round.chooseTarget(v, valence, ignoresShape);
    if (target < 0) continue;
    round.collapse(v, valence, target);
    for (let i = 0; i < valence; i++) isLocked[round.ring[i]] = 1;
    left -= 2;
  }
  let left = 0;
  for (let t = 0; t < areas.length; t++) {
    if (areas[t] === 0) continue;
    for (let k = 0; k < 3; k++) corners[3 * left + k] = corners[3 * t + k];
    survivors[left] = survivors[t];
    areas[left++] = areas[t];
  }
  return {
    areas: cutTo(areas, left),
    corners: cutTo(corners, 3 * left),
    survivors: cutTo(survivors, left),
    vertices: round.vertices.finish(),
    starts: round.entryStarts.finish(),
    rings: round.rings.finish(),
    triangles: round.triangles.finish(),
    growths: changetype<Singles>(round.growths.finish()),
  };
}

/** Hands the amounts of a round's vanishing triangles to their rings. Gives what each entry of each ring had before. */
export function gatherAmounts(
  starts: Integers,
  triangles: Integers,
  growths: Singles,
  amounts: InOut<Reals>,
): Reals {
  const before = reals(triangles.length);
  for (let c = 0; c < starts.length - 1; c++) {
    let total: f64 = 0;
    let grown: f64 = 0;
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
