// What a cartogram looks like is decided here: how hard each triangle holds on to its shape and to its size.

import { signedAreas, sum } from '../../mesh/geometry.ts';
import { spreadOverTriangles, sumOverRegions } from './coverage.ts';
import type { HeldDistortion } from './islands/island-hold.ts';
import type { NumberedMesh } from './numbered-mesh.ts';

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
