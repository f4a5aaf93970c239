import { signedArea } from '../../../mesh/geometry.ts';
import { Distortion } from '../../../optimize/distortion.ts';
import type { MeshPattern } from '../../../sparse/pattern.ts';

/** A term of the energy, `factors · (x, y of the corners)` squared and halved. */
interface Spring {
  corners: Uint32Array;
  factors: number[];
}

function stretchOf({ corners, factors }: Spring, points: Float64Array): number {
  let stretch = 0;
  for (let k = 0; k < 6; k++) stretch += factors[k] * points[2 * corners[k >> 1] + (k & 1)];
  return stretch;
}

/**
 * The distortion, and springs on some triangles against every change but scaling. Stiffness alone would keep an
 * island's shape, but the sea would turn it.
 */
export class HeldDistortion extends Distortion {
  private springs: Spring[] = [];

  constructor(
    triangles: Uint32Array,
    private readonly restPoints: Float64Array,
  ) {
    super(triangles);
  }

  release(): void {
    this.springs = [];
  }

  /** Adds  weight / 2 * ((J₁₁ - J₂₂)² + J₁₂² + J₂₁²)  for triangle `t`. */
  hold(t: number, weight: number): void {
    const { restPoints } = this;
    const corners = this.triangles.subarray(3 * t, 3 * t + 3);
    const scale = Math.sqrt(weight) / (2 * signedArea(restPoints, corners[0], corners[1], corners[2]));
    const slopes = [0, 1, 2].map((k) => {
      const [b, c] = [2 * corners[(k + 1) % 3], 2 * corners[(k + 2) % 3]];
      return [scale * (restPoints[b + 1] - restPoints[c + 1]), scale * (restPoints[c] - restPoints[b])];
    });
    this.springs.push(
      { corners, factors: slopes.flatMap(([x, y]) => [x, -y]) },
      { corners, factors: slopes.flatMap(([, y]) => [y, 0]) },
      { corners, factors: slopes.flatMap(([x]) => [0, x]) },
    );
  }

  override value(points: Float64Array): number {
    return this.springs.reduce(
      (total, spring) => total + stretchOf(spring, points) ** 2 / 2,
      super.value(points),
    );
  }

  override differentiate(
    points: Float64Array,
    gradient: Float64Array,
    pattern: MeshPattern,
    hessian?: Float64Array,
  ): void {
    super.differentiate(points, gradient, pattern, hessian);
    for (const spring of this.springs) {
      const { corners, factors } = spring;
      const stretch = stretchOf(spring, points);
      for (let k = 0; k < 6; k++) gradient[2 * corners[k >> 1] + (k & 1)] += stretch * factors[k];
      for (let pair = 0; hessian && pair < 9; pair++) {
        const [i, j] = [Math.floor(pair / 3), pair % 3];
        const slot = pattern.columns.indexOf(corners[j], pattern.starts[corners[i]]);
        for (let k = 0; k < 4; k++)
          hessian[4 * slot + k] += factors[2 * i + (k >> 1)] * factors[2 * j + (k & 1)];
      }
    }
  }
}
