// What a cartogram looks like is decided here: how hard each triangle holds on to its shape and to its size.

import { signedArea, signedAreas } from '../../mesh/geometry.ts';
import { Distortion } from '../../optimize/distortion.ts';
import type { Derivatives } from '../../optimize/energy.ts';
import { sum } from '../../support/arrays.ts';
import { type NumberedMesh, spreadOverTriangles, sumOverRegions } from './numbered-mesh.ts';

/** The sea's hold on its shape, with the land's as 1. Less lets peninsulas swing; more draws coasts into spikes. */
const SEA_SHAPE = 0.3;
/** Only a region's total is prescribed. This is the preference for spreading it evenly. */
const EVEN_SCALE = 0.5;
/** The sea gives way, but a slight hold on its area keeps continents and islands near their places. */
const SEA_SCALE = 0.03;
/** A triangle with this share of land holds its shape as land does. */
const COAST = 0.25;
/** A triangle counts by its area in the cartogram, and a little by its old area and just for being there. */
const OLD_AREA = 0.2;
const MEAN_AREA = 0.2;
/** Regions that grow are stiffer by this power of their growth, or they would swell into discs. */
const GROWTH_POWER = 0.5;
const MOST_LOG_GROWTH = 4;
/** Small regions are stiffer by this power of their smallness: each has a shape to be known by. */
const SMALLNESS_POWER = 0.3;
const MOST_LOG_SMALLNESS = 3;
/** A free island need only be scaled, so it is held this many times as firmly as the mainland. */
const ISLAND = 30;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** Sets the rest shapes and weights for the regions' `targets`, and returns the weight of each region. */
export function setStiffness(
  distortion: HeldDistortion,
  level: NumberedMesh,
  points: Float64Array,
  targets: Float64Array,
  isFree: Float64Array,
): Float64Array {
  const { coverage, restAreas } = level;
  const spread = (perRegion: Float64Array): Float64Array =>
    spreadOverTriangles(coverage, perRegion, new Float64Array(restAreas.length));
  const total = sum(targets);
  const land = spread(targets.map(() => 1));
  const freeLand = spread(isFree);
  distortion.release();
  const logGrowth = spread(sumOverRegions(coverage, restAreas).map((area, r) => Math.log(targets[r] / area)));
  const logSmallness = spread(
    targets.map((target) =>
      clamp(Math.log(total / targets.length / target), -MOST_LOG_SMALLNESS, MOST_LOG_SMALLNESS),
    ),
  );
  const least = (MEAN_AREA * total) / restAreas.length;
  const weights = signedAreas(points, level.triangles);
  for (let t = 0; t < weights.length; t++) {
    const area = weights[t];
    const emphasis =
      GROWTH_POWER * clamp(logGrowth[t], 0, MOST_LOG_GROWTH) + SMALLNESS_POWER * logSmallness[t];
    weights[t] = (area + OLD_AREA * (restAreas[t] - area) + least) * Math.exp(emphasis);
    const share = Math.min(1, land[t]);
    const logRest = share > 0 ? logGrowth[t] / land[t] : 0;
    distortion.setRest(t, 1, 0, 1, restAreas[t] * Math.exp(logRest));
    distortion.areaWeights[t] = weights[t] * (SEA_SCALE + EVEN_SCALE * share * share);
    distortion.shapeWeights[t] = weights[t] * (SEA_SHAPE + (1 - SEA_SHAPE) * Math.min(1, share / COAST));
    if (freeLand[t] > 0.9 * land[t])
      distortion.hold(t, ISLAND * weights[t] * Math.min(1, share / COAST) * Math.exp(-logRest));
  }
  // To be resized, a region must move every triangle that it touches, however little of it is its own.
  return sumOverRegions({ ...coverage, shares: coverage.shares.map(() => 1) }, weights);
}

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

  override differentiate(points: Float64Array, { gradient, pattern, hessian }: Derivatives): void {
    super.differentiate(points, { gradient, pattern, hessian });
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
