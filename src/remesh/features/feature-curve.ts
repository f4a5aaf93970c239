import { spaceDistance } from '../../mesh/geometry.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { squaredDistanceToSegment } from '../triangle-measures.ts';
import { type SampledCurve, stepAt } from './resample-curve.ts';

/** A feature curve from one corner to the next. New vertices slide along it, by their distance from its start. */
export class FeatureCurve {
  /** The distance along it of each old vertex. */
  readonly marks: Float64Array;
  readonly length: number;
  /** The distances of its first new vertices, other than the ends. */
  readonly samples: number[] = [];

  constructor(
    private readonly source: ClosedSurface,
    readonly vertices: number[],
    /** An old half-edge for each step, which may run either way. */
    readonly edges: number[],
    readonly isWeak = false,
    /** Whether it is one old edge, which may not be split. */
    readonly isKept = false,
  ) {
    this.marks = new Float64Array(vertices.length);
    for (let i = 1; i < vertices.length; i++)
      this.marks[i] = this.marks[i - 1] + spaceDistance(source.positions, vertices[i - 1], vertices[i]);
    this.length = this.marks[edges.length];
  }

  get isRing(): boolean {
    return this.vertices[0] === this.vertices[this.edges.length];
  }

  /** Writes the point at a distance as point `index` of some positions, and returns the old triangle that it is on. */
  place(along: number, out: Float64Array, index: number): number {
    const { marks, vertices } = this;
    const { positions } = this.source;
    const step = stepAt(this.marks, along);
    const share = (along - marks[step]) / (marks[step + 1] - marks[step]) || 0;
    for (let k = 0; k < 3; k++) {
      const from = positions[3 * vertices[step] + k];
      out[3 * index + k] = from + share * (positions[3 * vertices[step + 1] + k] - from);
    }
    return (this.edges[step] / 3) | 0;
  }

  /** The old triangle to the left of a new edge that runs between two distances. */
  leftOf(from: number, to: number): number {
    const step = stepAt(this.marks, (from + to) / 2);
    const h = this.edges[step];
    const isAlike = (this.source.triangles[h] === this.vertices[step]) === from < to;
    return ((isAlike || this.source.twins[h] < 0 ? h : this.source.twins[h]) / 3) | 0;
  }

  /** How far the stretch between two distances strays from the line between new vertices a and b. */
  sag(from: number, to: number, positions: Float64Array, a: number, b: number): number {
    let most = 0;
    for (let i = stepAt(this.marks, Math.min(from, to)) + 1; this.marks[i] < Math.max(from, to); i++)
      most = Math.max(
        most,
        squaredDistanceToSegment(this.source.positions, this.vertices[i], positions, a, b),
      );
    return Math.sqrt(most);
  }
}

/** Cuts a curve at its corners. */
export function featureCurvesOf(
  source: ClosedSurface,
  { vertices, edges, ring, corners, samples, weak, isKept }: SampledCurve,
): FeatureCurve[] {
  const steps = edges.length;
  const ends = ring ? [...corners, corners[0] + steps] : corners;
  const laps = ring ? [...samples, ...samples.map((sample) => sample + steps)] : samples;
  let next = 0;
  return ends.slice(1).map((end, k) => {
    const start = ends[k];
    const run = Array.from({ length: end - start + 1 }, (_, i) => (ring ? (start + i) % steps : start + i));
    const feature = new FeatureCurve(
      source,
      run.map((i) => vertices[i]),
      run.slice(0, -1).map((i) => edges[i]),
      weak,
      isKept,
    );
    for (; laps[next] < end; next++) {
      if (laps[next] <= start) continue;
      const step = Math.floor(laps[next]) - start;
      feature.samples.push(
        feature.marks[step] + (laps[next] % 1) * (feature.marks[step + 1] - feature.marks[step]),
      );
    }
    return feature;
  });
}
