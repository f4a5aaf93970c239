import { EquimapError } from '../errors.ts';
import type { MapSource } from '../io/map/read-map.ts';
import { DECIMAL_MARKS } from '../io/text/numerals.ts';
import { quote, quoteAll } from '../support/messages.ts';
import { once } from '../support/once.ts';
import { checkTolerance } from '../support/options.ts';
import { pause } from '../support/pause.ts';
import { Stopwatch } from '../support/stopwatch.ts';
import type { CountryOf } from './data/join/keyings.ts';
import type { MapData } from './data/map-data.ts';
import { type DataOptions, mapData } from './data/map-data.ts';
import { settleMissing } from './data/missing.ts';
import { easedTargets } from './data/targets.ts';
import type { GeoMap } from './geography/geo-map.ts';
import { hasArea, noRegionsError, toGeoMap } from './geography/geo-map.ts';
import type { LayerOptions } from './geography/layers.ts';
import { gatherLayers } from './geography/layers.ts';
import { shapeArea } from './geography/polygons.ts';
import { ProjectedMap } from './geography/projected-map.ts';
import type { Drawing } from './geography/regions.ts';
import { Regions } from './geography/regions.ts';
import { measureCartogram } from './report.ts';
import type { State } from './solve/solve.ts';
import { solveAreas } from './solve/solve.ts';
import type { Inset, Snapshot } from './types.ts';
import {
  type Cartogram,
  type CartogramIteration,
  type CartogramReport,
  DEFAULT_TOLERANCE,
  MISSING_MODES,
  PROJECTIONS,
  type Projection,
} from './types.ts';

export interface CartogramOptions extends DataOptions, LayerOptions {
  /** What messages call the map, such as its file's name. */
  name?: string;
  /** The TopoJSON object, or the shapefile of an archive, to size. Default: the one with the most regions. */
  object?: string;
  /** Default `auto`: an equal-area projection that suits the map if it is in degrees, and none if not. */
  projection?: Projection;
  /** The relative area error that every region must stay within. Default 0.001. */
  tolerance?: number;
  /** Stops the run between two iterations; it then rejects with the signal's reason. */
  signal?: AbortSignal;
}

function checkChoice(option: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new EquimapError(
    'INVALID_OPTION',
    `${option} is ${quote(String(value))}; it must be one of ${quoteAll(choices)}`,
  );
}

function checkOptions({
  projection,
  decimal,
  missing,
  tolerance = DEFAULT_TOLERANCE,
}: CartogramOptions): void {
  checkChoice('projection', projection, PROJECTIONS);
  checkChoice('decimal', decimal, DECIMAL_MARKS);
  checkChoice('missing', missing, MISSING_MODES);
  checkTolerance(tolerance, DEFAULT_TOLERANCE);
}

/** The names of countries are loaded only when there is a table to join. */
export const loadCountries = async (): Promise<CountryOf> =>
  (await import('./data/join/countries.ts')).countryOf;

/** Makes a cartogram, yielding each iteration, and returns it. */
export async function* cartogramSteps(
  source: MapSource,
  options: CartogramOptions = {},
): AsyncGenerator<CartogramIteration, Cartogram> {
  checkOptions(options);
  options.signal?.throwIfAborted();
  const countryOf = options.table && (await loadCountries());
  const stopwatch = new Stopwatch({ total: 0 });
  const map = toGeoMap(source, options.name ?? 'map', options.object);
  if (!map.features.some(hasArea)) throw noRegionsError(map);
  return yield* sizingSteps(source, map, mapData(map, options, countryOf), options, stopwatch);
}

/** The same, for a map that has been checked and given its values. */
export async function* sizingSteps(
  source: MapSource,
  given: GeoMap,
  givenData: MapData,
  options: CartogramOptions,
  stopwatch = new Stopwatch({ total: 0 }),
): AsyncGenerator<CartogramIteration, Cartogram> {
  const {
    projection = 'auto',
    density = false,
    missing = 'keep',
    tolerance = DEFAULT_TOLERANCE,
    signal,
  } = options;
  const layerWarnings: string[] = [];
  const layers = gatherLayers(source, given, options, layerWarnings);
  const { map, data, missingRegions, warnings: missingWarnings } = settleMissing(given, givenData, missing);
  const checkSome = (values: Float64Array): void => {
    if (values.some((value) => value > 0)) return;
    const within = data.value === null ? '' : ` in ${quote(data.value)}`;
    throw new EquimapError('INVALID_VALUES', `${data.source}: no region has a value above 0${within}`);
  };
  checkSome(data.values);
  const flat = new ProjectedMap(map, projection, density ? data.values.map(() => 0) : data.values);
  for (const layer of layers) flat.checkLayer(layer);
  const regions = new Regions(flat, data, density);
  checkSome(regions.values);
  const { caption, colorKey } = data;
  const snapshotOf = ({ move }: State, drawing: Drawing, insets: Inset[]): Snapshot => ({
    geojson: drawing.geojson,
    regions: drawing.regions,
    layers: layers.map((layer) => ({
      name: layer.title,
      geojson: flat.layer(layer, move, map.features.length < given.features.length),
    })),
    caption,
    colorKey,
    insets,
    plane: flat.globe?.plane,
  });

  const aims = easedTargets(
    Float64Array.from(regions.shapes, shapeArea),
    regions.targets,
    tolerance - DEFAULT_TOLERANCE,
  );
  const states = solveAreas(regions.shapes, aims, Math.min(tolerance, DEFAULT_TOLERANCE));
  let [next, step] = [states.next(), 0];
  // The steps keep the insets of the first, or land would jump in and out of them.
  const start = next.value;
  const firstInsets = once(() => regions.insetsOf(regions.draw(start)));
  for (; !next.done; next = states.next(), step++) {
    const state = next.value;
    const error = state.areas.reduce(
      (most, area, r) => Math.max(most, Math.abs(area / regions.targets[r] - 1)),
      0,
    );
    const snapshot = (): Snapshot => snapshotOf(state, regions.draw(state), firstInsets());
    stopwatch.book('total');
    yield { stage: state.stage, step, error, projection: flat.projection, snapshot };
    await pause(signal);
    stopwatch.skip();
  }

  const drawing = regions.draw(next.value);
  const { warnings, ...measured } = measureCartogram(flat, regions, drawing, tolerance);
  stopwatch.book('total');
  const report: CartogramReport = {
    ...measured,
    regions: regions.members.length,
    projection: flat.projection,
    property: data.property,
    key: data.key,
    joins: data.joins,
    value: data.value,
    density,
    missing,
    missingRegions,
    valuePerArea: density ? null : regions.valuePerArea,
    unmatchedRows: data.unmatchedRows,
    triangles: next.value.triangles,
    steps: step - 1,
    seconds: stopwatch.seconds.total,
    warnings: [...layerWarnings, ...data.warnings, ...missingWarnings, ...warnings],
  };
  return { ...snapshotOf(next.value, drawing, regions.insetsOf(drawing)), report };
}
