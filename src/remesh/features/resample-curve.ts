import { spaceDistance, type Vector3 } from '../../mesh/geometry.ts';
import type { Curve } from './curves.ts';

/** A curve with the places of its new vertices: step number plus the fraction of that step, rising. */
export interface SampledCurve extends Curve {
  samples: number[];
  /** The samples that stay where they are, the ends among them. */
  corners: number[];
  /** Whether it may be given up where it forces a thin triangle. */
  weak?: boolean;
  /** Whether its old edges stay as they are. */
  isKept?: boolean;
}

/** An old edge's length, counted in new edges. */
export type EdgeMeasure = (halfEdge: number) => number;

const DEGREE = Math.PI / 180;
/** A vertex that turns by this much is a corner, if the turn still shows from half a new edge away. */
const CORNER = 25 * DEGREE;
/** A turn this tight keeps its tip even if it is rounded, and may crowd its neighbours. */
const SHARP_CORNER = 60 * DEGREE;
/** A new vertex this near an old one, in new edges, is that one. */
const SNAP = 1e-3;

/** The step of a curve that a distance falls in, where `marks` are the distances of its vertices. */
function stepAt(marks: Float64Array, distance: number): number {
  let low = 0;
  for (let high = marks.length - 1; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (marks[middle] <= distance) low = middle;
    else high = middle;
  }
  return low;
}

/** A curve with distances along it, counted in new edges. */
class Ruler {
  readonly marks: Float64Array;
  readonly length: number;

  constructor(
    private readonly positions: Float64Array,
    private readonly curve: Curve,
    measure: EdgeMeasure,
  ) {
    const { vertices, edges } = curve;
    const marks = new Float64Array(vertices.length);
    // New edges cut across wiggles, so each stretch of half an edge counts as its chord.
    for (let start = 0, end = 0; start < edges.length; start = end) {
      let arc = 0;
      for (; end < edges.length && marks[end] - marks[start] < 0.5; end++) {
        marks[end + 1] = marks[end] + measure(edges[end]);
        arc += spaceDistance(positions, vertices[end], vertices[end + 1]);
      }
      const straightness = Math.max(0.5, spaceDistance(positions, vertices[start], vertices[end]) / arc || 0);
      for (let i = start + 1; i <= end; i++)
        marks[i] = marks[start] + (marks[i] - marks[start]) * straightness;
    }
    this.marks = marks;
    this.length = marks[edges.length];
  }

  /** Step number plus fraction at a distance, which goes round a ring and halts at the ends of other curves. */
  parameterAt(distance: number, snap = 0): number {
    const { marks, length } = this;
    const at = this.curve.ring ? (distance + length) % length : Math.min(Math.max(distance, 0), length);
    const low = stepAt(marks, at);
    if (!(at - marks[low] > snap)) return low;
    return marks[low + 1] - at <= snap ? low + 1 : low + (at - marks[low]) / (marks[low + 1] - marks[low]);
  }

  /** The angle that the curve turns by at vertex i, seen from `reach` before to `reach` after. */
  turn(i: number, reach: number): number {
    const [ux, uy, uz] = this.offset(i, -reach);
    const [vx, vy, vz] = this.offset(i, reach);
    const sine = Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
    return Math.atan2(sine, 0 - (ux * vx + uy * vy + uz * vz));
  }

  private offset(i: number, reach: number): Vector3 {
    const { positions } = this;
    const { vertices } = this.curve;
    const sample = this.parameterAt(this.marks[i] + reach);
    const [a, b, share] = [3 * vertices[Math.floor(sample)], 3 * vertices[Math.ceil(sample)], sample % 1];
    const along = (k: number): number =>
      positions[a + k] + share * (positions[b + k] - positions[a + k]) - positions[3 * vertices[i] + k];
    return [along(0), along(1), along(2)];
  }
}

/** The vertices of the curve to keep, in order. Of corners too close to make a fair edge, the sharper wins. */
function findCorners(ruler: Ruler, ring: boolean): number[] {
  const { marks, length } = ruler;
  const last = marks.length - 1;
  const reach = Math.min(0.5, length / 6);
  const candidates: { i: number; sharpness: number; room: number }[] = [];
  for (let i = ring ? 0 : 1; i < last; i++) {
    const broad = ruler.turn(i, reach);
    if (broad < CORNER) continue;
    const own = ruler.turn(i, reach * SNAP);
    if (own < CORNER && broad < SHARP_CORNER) continue;
    const room = Math.min(own, broad) >= SHARP_CORNER ? 0.3 : 0.6;
    candidates.push({ i, sharpness: broad + own / 2, room });
  }
  const kept = new Uint8Array(last + 1);
  if (!ring) kept[0] = kept[last] = 1;
  const isCrowded = (i: number, room: number, direction: number): boolean => {
    for (let step = 1; step < last; step++) {
      const j = ring ? (i + direction * step + last) % last : i + direction * step;
      const apart = direction * (marks[j] - marks[i]);
      if (!((apart < 0 ? apart + length : apart) < room)) return false;
      if (kept[j]) return true;
    }
    return false;
  };
  for (const { i, room } of candidates.sort((a, b) => b.sharpness - a.sharpness))
    if (!isCrowded(i, room, 1) && !isCrowded(i, room, -1)) kept[i] = 1;
  return [...kept.keys()].filter((i) => kept[i]);
}

/** Keeps a curve's ends and corners, and spaces new vertices evenly between them. */
export function resampleCurve(positions: Float64Array, curve: Curve, measure: EdgeMeasure): SampledCurve {
  const ruler = new Ruler(positions, curve, measure);
  const { marks, length } = ruler;
  const steps = curve.edges.length;
  const corners = findCorners(ruler, curve.ring);
  if (corners.length === 0) corners.push(0);
  const bounds = corners.map((i) => marks[i]);
  if (curve.ring) bounds.push(bounds[0] + length);
  const spans = bounds.slice(1).map((bound, k) => bound - bounds[k]);
  const counts = spans.map((span) => Math.max(1, Math.round(span + 0.05)));
  const fewest = curve.vertices[0] === curve.vertices[steps] ? 3 : 1;
  for (let total = counts.reduce((a, b) => a + b); total < fewest; total++) {
    const widths = spans.map((span, k) => span / counts[k]);
    counts[widths.indexOf(Math.max(...widths))]++;
  }
  const samples = new Set(corners);
  counts.forEach((count, k) => {
    const width = spans[k] / count;
    for (let j = 1; j < count; j++) {
      const sample = ruler.parameterAt(bounds[k] + j * width, SNAP * width);
      samples.add(curve.ring ? sample % steps : sample);
    }
  });
  return { ...curve, corners, samples: [...samples].sort((a, b) => a - b) };
}

/** How many new vertices the curves have between them. */
export function countSamples(curves: readonly SampledCurve[]): number {
  const ends = new Set<number>();
  let count = 0;
  for (const { samples, vertices, ring } of curves) {
    count += ring ? samples.length : samples.length - 2;
    if (!ring) ends.add(vertices[0]).add(vertices[vertices.length - 1]);
  }
  return count + ends.size;
}

export const lengthOf = (edges: number[], measure: EdgeMeasure): number =>
  edges.reduce((total, h) => total + measure(h), 0);
