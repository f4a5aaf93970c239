// The regions to be sized, and the area that each is to get.

import { DENSITY_FLOOR } from '../../flatten/population.ts';
import { groupBy, indicesOf, sum } from '../../support/arrays.ts';
import { once } from '../../support/once.ts';
import { fillColors, MISSING_COLOR, unitColors } from '../draw/colors.ts';
import type { Cartogram, CartogramRegion, Inset, MapFeature, Omission } from '../types.ts';
import { findInsets, omittedLand, type SizedMap } from './far-land.ts';
import { shapeOf } from './geojson.ts';
import { type Move, movedShapes, type Shape, shapeArea, shapeBounds } from './polygons.ts';
import type { ProjectedMap } from './projected-map.ts';

/**
 * The area that each region should get. Together they keep the map's.
 * A region whose value is NaN keeps its area, which puts it at the mean density. Zero shrinks it to the share `floor`,
 * and never less than any region with a value shrinks. With `density`, values are amounts per unit of area.
 * In a series, regions with no value never get more than those with one, or a year with few would look large.
 */
function targetAreas(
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

/** What is known of each feature before the solve. */
export interface FeatureData extends Pick<SizedMap, 'names' | 'values' | 'sides'> {
  colors: (string | undefined)[];
  /** For the features that have no colour of their own. */
  palette?: string[];
  /** Some ways to name a larger unit for each feature. */
  units: string[][];
  labels: string[][];
  /** The property that the values are written to. */
  valueProperty: string;
  /** Features with the same number here share one value, and are sized as one region. -1 is no group. */
  groups: Int32Array;
}

export interface Drawing extends Pick<Cartogram, 'geojson' | 'regions'> {
  /** Each region in the plane, with its area error as measured there. */
  shapes: Shape[];
  errors: Float64Array;
}

/** The features that have an area, gathered into the regions to be sized, and the way back to features. */
export class Regions {
  /** For each region, its features. */
  readonly members: number[][];
  readonly shapes: Shape[];
  readonly areas: Float64Array;
  readonly values: Float64Array;
  readonly targets: Float64Array;
  /** The share of its area that a region with the value zero keeps. */
  readonly floor: number;
  /** For each feature, its region or -1. */
  private readonly regionOf: Int32Array;

  constructor(
    readonly flat: ProjectedMap,
    private readonly data: FeatureData,
    private readonly density: boolean,
    isSeries = false,
  ) {
    const { shapes } = flat.untangled;
    const sized = indicesOf(shapes, (shape) => shapeArea(shape) > 0);
    this.members = [...groupBy(sized, (f) => (data.groups[f] < 0 ? -1 - f : data.groups[f])).values()];
    this.regionOf = new Int32Array(shapes.length).fill(-1);
    for (const [r, features] of this.members.entries()) for (const f of features) this.regionOf[f] = r;
    this.shapes = this.members.map((features) => features.flatMap((f) => shapes[f]));
    this.values = Float64Array.from(this.members, ([f]) => data.values[f]);
    this.areas = Float64Array.from(this.shapes, shapeArea);
    ({ areas: this.targets, floor: this.floor } = targetAreas(this.areas, this.values, density, isSeries));
  }

  private readonly colors = once(() => {
    const { members, regionOf, data } = this;
    const { neighbours } = this.flat.untangled;
    const beside = (f: number): number[] => Array.from(neighbours[f], (other) => regionOf[other]);
    const borders = members.map((features) => new Set(features.flatMap(beside)));
    const given = members.map(([f]) => data.colors[f]);
    const units = given.some(Boolean) ? [] : data.units.map((cells) => members.map(([f]) => cells[f]));
    return unitColors(units, borders, data.palette) ?? fillColors(borders, data.palette, given);
  });

  /** The features whose value is lost, because neither they nor any that share it have an area. */
  get unsized(): number[] {
    const { groups, values } = this.data;
    const sized = new Set(this.members.map(([f]) => groups[f]));
    const isSized = (f: number): boolean => this.regionOf[f] >= 0 || (groups[f] >= 0 && sized.has(groups[f]));
    return indicesOf(values, (value, f) => value > 0 && !isSized(f));
  }

  /** Roughly where the middle of the land will be. */
  get centre(): number[] {
    const boxes = this.shapes.map(shapeBounds);
    const middle = (axis: number): number =>
      sum(boxes.map((box, r) => (this.targets[r] * (box[axis] + box[axis + 2])) / 2)) / sum(this.targets);
    return [middle(0), middle(1)];
  }

  /** The land that a picture leaves out. */
  omitted(keepsMissing: boolean): Omission[] {
    const { shapes } = this.flat.untangled;
    const growths = this.targets.map((target, r) => target / this.areas[r]);
    const targets = shapes.map((shape, f) => shapeArea(shape) * growths[this.regionOf[f]] || 0);
    return omittedLand({ ...this.data, shapes, targets }, keepsMissing, this.flat.globe?.isWorld);
  }

  /** Of the map as `drawing` has it. */
  insetsOf({ geojson, errors }: Drawing, omitted: Omission[]): Inset[] {
    const shapes = geojson.features.map(({ geometry }) => shapeOf(geometry));
    const targets = shapes.map((shape, f) => shapeArea(shape) / (1 + errors[this.regionOf[f]]) || 0);
    return findInsets({ ...this.data, shapes, targets }, omitted, this.flat.globe);
  }

  /** The value that a unit of area in the plane stands for. With `density`, the value at which a region keeps its area. */
  get valuePerArea(): number {
    const area = sum(this.targets.filter((_, r) => this.values[r] > 0));
    const weight = (r: number): number => (this.density ? this.areas[r] : this.flat.size ** -2);
    return sum(this.values.map((value, r) => (value > 0 ? (value / area) * weight(r) : 0)));
  }

  /** `scale` is that by which `move` shrinks the map as a whole. */
  draw(move: Move, scale = 1): Drawing {
    const { flat, regionOf } = this;
    const shapes = movedShapes(this.shapes, (ring) => flat.toPlane(move(ring, true)));
    const errors = this.targets.map(
      (target, r) => shapeArea(shapes[r]) / (scale * flat.size) ** 2 / target - 1,
    );
    const regions = Array.from(regionOf, (r, f) => this.describe(f, r < 0 ? null : errors[r]));
    const taken = new Uint32Array(shapes.length);
    const features = regions.map(({ value, error, status }, f): MapFeature => {
      const r = regionOf[f];
      const count = flat.untangled.shapes[f].length;
      const shape = r < 0 ? [] : shapes[r].slice(taken[r], taken[r] + count);
      if (r >= 0) taken[r] += count;
      const feature = flat.rebuilt(flat.map.features[f], shape, move);
      const { value_missing: _, ...properties } = feature.properties ?? {};
      const marks = status === 'missing' ? { area_error: error, value_missing: true } : { area_error: error };
      return { ...feature, properties: { ...properties, [this.data.valueProperty]: value, ...marks } };
    });
    return { geojson: flat.collection(features), regions, shapes, errors };
  }

  private describe(feature: number, error: number | null): CartogramRegion {
    const value = Number.isNaN(this.data.values[feature]) ? null : this.data.values[feature];
    const status = error === null ? 'no-area' : value === null ? 'missing' : value === 0 ? 'zero' : 'sized';
    // Colours are dealt out whatever the values are, so that a region keeps its own from year to year.
    const color = value === null ? MISSING_COLOR : (this.colors()[this.regionOf[feature]] ?? MISSING_COLOR);
    return { name: this.data.names[feature], value, status, color, error, labels: this.data.labels[feature] };
  }
}
