import { MathUtils } from 'three';
import type { Symmetry } from '../model/drawn-mesh.ts';
import { RULES } from '../state/settings.ts';
import type { Disk, GeodesicDisks, SurfacePoint } from './geodesic-disk.ts';

export type BrushTool = 'enlarge' | 'shrink' | 'set' | 'smooth' | 'erase';

export interface Brush {
  tool: BrushTool;
  /** In the units of the surface that is painted. */
  radius: number;
  /** From 0 to 1. */
  strength: number;
  /** The share of the radius over which the brush fades out. */
  softness: number;
  /** The weight that `set` paints. */
  value: number;
  /** A plane in which each dab is mirrored. */
  symmetry?: Symmetry;
  /** Whether it paints the mask, as a weight of 2 where faces are left out and of 1 elsewhere. */
  isMask?: boolean;
}

/** What one stroke at full strength multiplies a weight by. */
const FULL_FACTOR = 4;
const MOST_SMOOTHING_PASSES = 16;
const { min: LEAST_WEIGHT, max: MOST_WEIGHT } = RULES.brushValue;

const logWeight = (weight: number): number => Math.log(weight > 0 ? weight : LEAST_WEIGHT);

/**
 * One drag of the brush. A face takes the strongest dab that reaches it, not their sum, so the result does not
 * depend on how fast the pointer moved. Only smoothing builds up.
 */
export class Stroke {
  /** For each face, its weight with the stroke so far. */
  readonly weights: Float64Array;
  private readonly coverage: Float32Array;
  /** Room for smoothing: the logarithm of the weight on each face, and its mean at each vertex. */
  private logs?: Float64Array;
  private vertexLogs?: Float64Array;

  constructor(
    private readonly disks: GeodesicDisks,
    private readonly sourceFace: Uint32Array,
    private readonly before: Float64Array,
    private readonly brush: Brush,
  ) {
    this.weights = before.slice();
    this.coverage = new Float32Array(before.length);
  }

  /** Whether a dab has reached this triangle's face yet. */
  covers(triangle: number): boolean {
    return this.coverage[this.sourceFace[triangle]] > 0;
  }

  /** Yields wherever the work can be left for later. */
  *dab(centre: SurfacePoint, pressure = 1): Generator<undefined, void> {
    const { radius, softness, strength, tool } = this.brush;
    const disk = yield* this.disks.around(centre, radius);
    yield;
    const amounts = disk.distances.map(
      (distance) => pressure * strength * (1 - MathUtils.smoothstep(distance / radius, 1 - softness, 1)),
    );
    if (tool === 'smooth') yield* this.smooth(disk, amounts);
    else this.paint(disk, amounts);
  }

  private paint(disk: Disk, amounts: number[]): void {
    for (let i = 0; i < amounts.length; i++) {
      const face = this.sourceFace[disk.triangles[i]];
      if (amounts[i] <= this.coverage[face]) continue;
      this.coverage[face] = amounts[i];
      this.weights[face] = this.painted(this.before[face], amounts[i]);
    }
  }

  private painted(weight: number, amount: number): number {
    const { tool, value } = this.brush;
    if (tool === 'shrink') return Math.max(weight / FULL_FACTOR ** amount, Math.min(weight, LEAST_WEIGHT));
    const start = weight > 0 ? weight : LEAST_WEIGHT;
    if (tool === 'enlarge') return Math.min(start * FULL_FACTOR ** amount, Math.max(weight, MOST_WEIGHT));
    return start ** (1 - amount) * (tool === 'set' ? value : 1) ** amount;
  }

  /** Averages to the vertices and back, more often the finer the mesh is under the brush. */
  private *smooth(disk: Disk, amounts: number[]): Generator<undefined, void> {
    const { triangles, corners, positions } = this.disks.surface;
    const { sourceFace, weights } = this;
    const vertices = new Set<number>();
    for (const t of disk.triangles) for (let h = 3 * t; h < 3 * t + 3; h++) vertices.add(triangles[h]);
    this.logs ??= weights.map(logWeight);
    this.vertexLogs ??= new Float64Array(positions.length / 3);
    const { logs, vertexLogs } = this;
    const passes = Math.min(MOST_SMOOTHING_PASSES, Math.ceil(amounts.length / 100));
    for (let pass = 0; pass < passes; pass++) {
      yield;
      for (const v of vertices) {
        let total = 0;
        for (let k = corners.starts[v]; k < corners.starts[v + 1]; k++)
          total += logs[sourceFace[Math.floor(corners.entries[k] / 3)]];
        vertexLogs[v] = total / (corners.starts[v + 1] - corners.starts[v]);
      }
      disk.triangles.forEach((t, i) => {
        const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
        const mean = (vertexLogs[a] + vertexLogs[b] + vertexLogs[c]) / 3;
        logs[sourceFace[t]] += amounts[i] * (mean - logs[sourceFace[t]]);
      });
    }
    for (const t of disk.triangles) {
      const face = sourceFace[t];
      this.coverage[face] = 1;
      // Faces that smoothing barely reaches keep their exact weight, and so stay unpainted.
      if (Math.abs(logs[face] - logWeight(weights[face])) > 1e-3) weights[face] = Math.exp(logs[face]);
    }
  }
}
