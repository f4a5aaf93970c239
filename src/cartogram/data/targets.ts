import { DENSITY_FLOOR } from '../../flatten/population.ts';
import { sum } from '../../mesh/geometry.ts';

/**
 * The area that each region should get. Together they keep the map's.
 * A region whose value is NaN keeps its area, which puts it at the mean density. Zero shrinks it to the share `floor`,
 * and never less than any region with a value shrinks. With `density`, values are amounts per unit of area.
 * In a series, regions with no value never get more than those with one, or a year with few would look large.
 */
export function targetAreas(
  areas: Float64Array,
  values: Float64Array,
  density: boolean,
  isSeries = false,
): { areas: Float64Array; floor: number } {
  const largest = values.reduce((most, value) => Math.max(most, value || 0), 0);
  const amounts = values.map((value, r) => (value > 0 ? (value / largest) * (density ? areas[r] : 1) : 0));
  const kept = isSeries ? 1 / (1 + sum(areas.filter((_, r) => Number.isNaN(values[r]))) / sum(areas)) : 1;
  const withFloor = (floor: number): Float64Array => {
    const fixed = areas.map((area, r) => (values[r] > 0 ? 0 : values[r] === 0 ? floor * area : kept * area));
    const shared = sum(areas.map((area, r) => area - fixed[r])) / sum(amounts);
    // A value too small for f64 must still give a finite error.
    return amounts.map((amount, r) => Math.max(fixed[r] + shared * amount, 1e-200));
  };
  const floor = withFloor(DENSITY_FLOOR).reduce(
    (least, target, r) => (values[r] > 0 ? Math.min(least, target / areas[r]) : least),
    DENSITY_FLOOR,
  );
  return { areas: withFloor(floor), floor };
}

/** Areas within `slack` of the targets, and with their total, that change the regions as little as they can. */
export function easedTargets(areas: Float64Array, targets: Float64Array, slack: number): Float64Array {
  if (!(slack > 0)) return targets;
  const reach = Math.min(slack, 0.9);
  const at = (factor: number): Float64Array =>
    targets.map((target, r) =>
      Math.min((1 + reach) * target, Math.max((1 - reach) * target, factor * areas[r])),
    );
  let [low, high] = [-60, 60];
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    if (sum(at(Math.exp(middle))) < sum(targets)) low = middle;
    else high = middle;
  }
  return at(Math.exp(low));
}
