import type { MapSource } from '../io/map/read-map.ts';
import { DECIMAL_MARKS } from '../io/text/numerals.ts';
import * as messages from '../messages.ts';
import { sum } from '../support/arrays.ts';
import { mapItems, pause } from '../support/drain.ts';
import { once } from '../support/once.ts';
import { Stopwatch } from '../support/stopwatch.ts';
import { type CountryOf, keyedMap } from './data/fields.ts';
import { keptData, type MapData, mapData } from './data/map-data.ts';
import { otherLevel, settleMissing } from './data/missing.ts';
import { seriesData } from './data/series-data.ts';
import { seriesFrame } from './draw/scene.ts';
import { type GeoMap, hasArea, noRegionsError, toGeoMap } from './geography/geo-map.ts';
import { gatherLayers, type Layer } from './geography/layers.ts';
import type { Move } from './geography/polygons.ts';
import { ProjectedMap } from './geography/projected-map.ts';
import { type Drawing, easedTargets, Regions } from './geography/regions.ts';
import { measureCartogram } from './report.ts';
import { PointMatcher } from './solve/matched-points.ts';
import { type State, solveAreas } from './solve/solve.ts';
import {
  type Cartogram,
  type CartogramIteration,
  type CartogramOptions,
  type CartogramReport,
  DEFAULT_TOLERANCE,
  MISSING_MODES,
  type Omission,
  PROJECTIONS,
  type Snapshot,
} from './types.ts';

export type { CartogramOptions };

/** All the years are kept until the last is solved, and this many points fit in a heap of 2 GB. */
const MOST_SERIES_POINTS = 6_000_000;
/** A map with so many features may be of countries, whose labels are shortened. */
const WORLD = { least: 150, most: 300 };

/** The names of countries are loaded only when they may be needed. */
export const loadCountries = async (): Promise<CountryOf> =>
  (await import('./data/join/countries.ts')).countryOf;

export type SeriesIteration = CartogramIteration & { time: string; index: number; count: number };

/** Checks the options and the map, and reads the values: of one year or, with `isSeries`, of each. */
export async function openSizing(
  source: MapSource,
  options: CartogramOptions,
  isSeries = false,
): Promise<Sizing> {
  messages.oneOf('projection', options.projection ?? 'auto', PROJECTIONS);
  messages.oneOf('decimal', options.decimal ?? 'point', DECIMAL_MARKS);
  messages.oneOf('missing', options.missing ?? 'keep', MISSING_MODES);
  messages.checkTolerance(options.tolerance ?? DEFAULT_TOLERANCE, DEFAULT_TOLERANCE);
  options.signal?.throwIfAborted();
  const given = toGeoMap(source, options.name ?? 'map', options.object);
  if (!given.features.some(hasArea)) throw noRegionsError(given);
  const mayBeWorld = given.features.length >= WORLD.least && given.features.length <= WORLD.most;
  const map = keyedMap(given, options.table || mayBeWorld ? await loadCountries() : undefined);
  return new Sizing(source, map, isSeries ? seriesData(map, options) : [mapData(map, options)], options);
}

function checkSome(values: Float64Array, { source, value }: MapData): void {
  if (values.some((each) => each > 0)) return;
  const within = value === null ? '' : ` in ${messages.quote(value)}`;
  throw messages.invalidValues(source, `no region has a value above 0${within}`);
}

type Solved = Pick<State, 'move' | 'triangles'> & Pick<CartogramReport, 'steps' | 'seconds'>;

/** A map that has been checked, projected and given its values: for one year, or for each of a series. */
export class Sizing {
  private readonly stopwatch = new Stopwatch({ total: 0 });
  private readonly layers: Layer[];
  private readonly flat: ProjectedMap;
  private readonly years: MapData[];
  private readonly regions: Regions[];
  private readonly warnings: string[] = [];
  private readonly isPartial: boolean;
  /** The year that fills the map's area. The others are shrunk to its value per area. */
  private readonly fullest: number;
  private readonly valuesPerArea: number[];
  private readonly omitted: Omission[];

  constructor(
    source: MapSource,
    given: GeoMap,
    givenYears: MapData[],
    private readonly options: CartogramOptions,
  ) {
    const { projection = 'auto', density = false, missing = 'keep' } = options;
    this.layers = gatherLayers(source, given, options, this.warnings);
    for (const data of givenYears) checkSome(data.values, data);
    const project = (whole: GeoMap, data: MapData[]) => {
      const settled = settleMissing(whole, data, missing);
      const totals = settled.years[0].values.map((_, f) =>
        density ? 0 : sum(settled.years.map(({ values }) => values[f] || 0)),
      );
      return { ...settled, flat: new ProjectedMap(settled.map, projection, totals) };
    };
    let { map, years, warnings, flat } = project(given, givenYears);
    const hasValue = (f: number): boolean => years.some(({ values }) => values[f] > 0);
    const extra = [...new Set(otherLevel(flat.untangled.covered, hasValue))];
    if (extra.length > 0) {
      const names = messages.quoteAll(extra.map((f) => years[0].names[f]));
      this.warnings.push(
        `${map.name}: left out ${messages.counted(extra.length, 'feature')} on the same ground as others, as when a file holds two levels: ${names}`,
      );
      const gone = new Set(extra.map((f) => map.features[f]));
      const isKept = (_: unknown, f: number): boolean => !gone.has(given.features[f]);
      ({ map, years, warnings, flat } = project(
        { ...given, features: given.features.filter(isKept) },
        givenYears.map((data) => keptData(data, isKept)),
      ));
    }
    for (const layer of this.layers) flat.checkLayer(layer);
    this.warnings.push(...warnings);
    [this.flat, this.years, this.isPartial] = [flat, years, map.features.length < given.features.length];
    this.regions = years.map((data) => new Regions(flat, data, density, data.time !== undefined));
    for (const [y, regions] of this.regions.entries()) checkSome(regions.values, years[y]);
    this.valuesPerArea = this.regions.map((regions) => regions.valuePerArea);
    this.fullest = Math.max(0, this.valuesPerArea.indexOf(Math.max(...this.valuesPerArea)));
    // Land is left out of a series only if no year has anything to show there.
    const peaks = years[0].values.map((_, f) => {
      const known = years.map(({ values }) => values[f]).filter((value) => !Number.isNaN(value));
      return known.length > 0 ? Math.max(...known) : Number.NaN;
    });
    const widest =
      years.length > 1 ? new Regions(flat, { ...years[0], values: peaks }, density) : this.regions[0];
    this.omitted = widest.omitted(options.missing === 'keep');
  }

  /** Makes one year's cartogram, on the scale of them all. */
  async *steps(year = 0): AsyncGenerator<CartogramIteration, Cartogram> {
    return this.finish(year, yield* this.solve(year));
  }

  /** Makes a cartogram for each year, all on one scale and with the same points. */
  async *series(): AsyncGenerator<SeriesIteration, Cartogram[]> {
    const count = this.years.length;
    const points = (count * sum(this.regions[0].shapes.flat(2).map(({ length }) => length))) / 2;
    if (points > MOST_SERIES_POINTS) {
      const cause = `${count} maps have ${messages.grouped(points)} points in all, more than the limit of ${messages.grouped(MOST_SERIES_POINTS)}`;
      const fix = 'set years to fewer, or simplify the map';
      throw messages.errorAt(this.years[0].source, `${cause}; ${fix}`, 'LIMIT_EXCEEDED');
    }
    const matcher = new PointMatcher((move) => this.draw(0, move, 1));
    const solved: Solved[] = [];
    for (const [index, { time = '' }] of this.years.entries()) {
      const year = yield* mapItems(this.solve(index), (step) => ({ ...step, time, index, count }));
      solved.push({ ...year, move: matcher.add(year.move) });
    }
    const cartograms = solved.map((year, y) => this.finish(y, year));
    const { insets = [] } = cartograms[this.fullest];
    const frame = seriesFrame(cartograms, insets, this.years[0].measure ?? '');
    return cartograms.map((cartogram) => ({ ...cartogram, insets, frame }));
  }

  private async *solve(year: number): AsyncGenerator<CartogramIteration, Solved> {
    const { stopwatch, options } = this;
    const { tolerance = DEFAULT_TOLERANCE, signal } = options;
    const regions = this.regions[year];
    const before = year > 0 ? stopwatch.seconds.total : 0;
    const aims = easedTargets(regions.areas, regions.targets, tolerance - DEFAULT_TOLERANCE);
    const states = solveAreas(regions.shapes, aims, Math.min(tolerance, DEFAULT_TOLERANCE));
    let [next, step] = [states.next(), 0];
    // The steps keep the insets of the first, or land would jump in and out of them.
    const start = next.value;
    const firstInsets = once(() => regions.insetsOf(regions.draw(start.move), this.omitted));
    for (; !next.done; next = states.next(), step++) {
      const { stage, areas, move } = next.value;
      const scale = step > 0 ? this.scaleOf(year) : 1;
      const errors = areas.map((area, r) => Math.abs(area / regions.targets[r] - 1));
      const error = errors.reduce((most, each) => Math.max(most, each), 0);
      const snapshot = (): Snapshot => ({ ...this.draw(year, move, scale).snapshot, insets: firstInsets() });
      stopwatch.book('total');
      yield { stage, step, error, projection: this.flat.projection, snapshot };
      await pause(signal);
      stopwatch.skip();
    }
    stopwatch.book('total');
    return { ...next.value, steps: step - 1, seconds: stopwatch.seconds.total - before };
  }

  private scaleOf(year: number): number {
    return year === this.fullest ? 1 : Math.sqrt(this.valuesPerArea[year] / this.valuesPerArea[this.fullest]);
  }

  private draw(year: number, unscaled: Move, scale: number): { drawing: Drawing; snapshot: Snapshot } {
    const centre = scale === 1 ? [] : this.regions[this.fullest].centre;
    const shrunk = (points: Float64Array): Float64Array =>
      scale === 1 ? points : points.map((value, i) => centre[i % 2] + scale * (value - centre[i % 2]));
    const move: Move = (line, isClosed) => shrunk(unscaled(line, isClosed));
    const drawing = this.regions[year].draw(move, scale);
    const { caption, colorKey, time } = this.years[year];
    const snapshot = {
      geojson: drawing.geojson,
      regions: drawing.regions,
      layers: this.layers.map((layer) => ({
        name: layer.title,
        geojson: this.flat.layer(layer, move, this.isPartial),
      })),
      caption,
      colorKey,
      omitted: this.omitted,
      plane: this.flat.globe?.plane,
      ...(time !== undefined && { time }),
    };
    return { drawing, snapshot };
  }

  private finish(year: number, { move, triangles, steps, seconds }: Solved): Cartogram {
    const { density = false, missing = 'keep', tolerance = DEFAULT_TOLERANCE } = this.options;
    const [regions, data, before] = [this.regions[year], this.years[year], this.stopwatch.seconds.total];
    const { drawing, snapshot } = this.draw(year, move, this.scaleOf(year));
    const { warnings, ...measured } = measureCartogram(regions, drawing, tolerance);
    this.stopwatch.book('total');
    const report: CartogramReport = {
      ...measured,
      regions: regions.members.length,
      projection: this.flat.projection,
      property: data.property,
      key: data.key,
      joins: data.joins,
      value: data.value,
      density,
      missing,
      missingRegions: data.missingRegions ?? [],
      valuePerArea: density ? null : this.valuesPerArea[this.fullest],
      unmatchedRows: data.unmatchedRows,
      triangles,
      steps,
      seconds: seconds + this.stopwatch.seconds.total - before,
      warnings: [...data.warnings, ...this.warnings, ...warnings],
    };
    return { ...snapshot, insets: regions.insetsOf(drawing, this.omitted), report };
  }
}
