import { signedArea } from '../../../mesh/geometry.ts';
import { Distortion } from '../../../optimize/distortion.ts';
import type { MeshPattern } from '../../../sparse/pattern.ts';

/**
 * The distortion, and springs on some triangles against every change but scaling. Stiffness alone would keep an
 * island's shape, but the sea would turn it. A held triangle adds  weight / 2 * ((J₁₁ - J₂₂)² + J₁₂² + J₂₁²).
 */
export class HeldDistortion extends Distortion {
  /** Three for each held triangle. */
  private corners: number[] = [];
  /** x, y for each of those: the gradient of its hat function on the undistorted map, times the root of the weight. */
  private slopes: number[] = [];

  constructor(
    triangles: Uint32Array,
    private readonly restPoints: Float64Array,
  ) {
    super(triangles);
  }

  release(): void {
    this.corners = [];
    this.slopes = [];
  }

  hold(t: number, weight: number): void {
    const { restPoints, triangles } = this;
    const area = signedArea(restPoints, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
    const scale = Math.sqrt(weight) / (2 * area);
    for (let k = 0; k < 3; k++) {
      const b = 2 * triangles[3 * t + ((k + 1) % 3)];
      const c = 2 * triangles[3 * t + ((k + 2) % 3)];
      this.corners.push(triangles[3 * t + k]);
      this.slopes.push(
        scale * (restPoints[b + 1] - restPoints[c + 1]),
        scale * (restPoints[c] - restPoints[b]),
      );
    }
  }

  override value(points: Float64Array): number {
    return super.value(points) + this.springs(points);
  }

  override differentiate(
    points: Float64Array,
    gradient: Float64Array,
    pattern: MeshPattern,
    hessian?: Float64Array,
  ): void {
    super.differentiate(points, gradient, pattern, hessian);
    this.springs(points, gradient);
    const { corners, slopes } = this;
    for (let i = 0; hessian && i < corners.length; i++) {
      for (let j = i - (i % 3); j < i - (i % 3) + 3; j++) {
        const block = 4 * pattern.columns.indexOf(corners[j], pattern.starts[corners[i]]);
        const along = slopes[2 * i] * slopes[2 * j] + slopes[2 * i + 1] * slopes[2 * j + 1];
        hessian[block] += along;
        hessian[block + 1] -= slopes[2 * i] * slopes[2 * j + 1];
        hessian[block + 2] -= slopes[2 * i + 1] * slopes[2 * j];
        hessian[block + 3] += along;
      }
    }
  }

  /** Their energy. Their gradient is added to `gradient`. */
  private springs(points: Float64Array, gradient?: Float64Array): number {
    const { corners, slopes } = this;
    let energy = 0;
    for (let first = 0; first < corners.length; first += 3) {
      let stretch = 0;
      let lean = 0;
      let tilt = 0;
      for (let i = first; i < first + 3; i++) {
        const x = points[2 * corners[i]];
        const y = points[2 * corners[i] + 1];
        stretch += x * slopes[2 * i] - y * slopes[2 * i + 1];
        lean += x * slopes[2 * i + 1];
        tilt += y * slopes[2 * i];
      }
      energy += (stretch * stretch + lean * lean + tilt * tilt) / 2;
      for (let i = first; gradient && i < first + 3; i++) {
        gradient[2 * corners[i]] += stretch * slopes[2 * i] + lean * slopes[2 * i + 1];
        gradient[2 * corners[i] + 1] += tilt * slopes[2 * i] - stretch * slopes[2 * i + 1];
      }
    }
    return energy;
  }
}
