import { EquimapError } from '../errors.ts';
import type { MapSource } from '../io/map/read-map.ts';
import { DECIMAL_MARKS } from '../io/text/numerals.ts';
import { quote, quoteAll } from '../support/messages.ts';
import { checkTolerance } from '../support/options.ts';
import { pause } from '../support/pause.ts';
import { Stopwatch } from '../support/stopwatch.ts';
import { type DataOptions, mapData } from './data/map-data.ts';
import { easedTargets } from './data/targets.ts';
import { toGeoMap } from './geography/geo-map.ts';
import { shapeArea } from './geography/polygons.ts';
import { ProjectedMap } from './geography/projected-map.ts';
import { Regions } from './geography/regions.ts';
import { measureCartogram } from './report.ts';
import { solveAreas } from './solve/solve.ts';
import {
  type Cartogram,
  type CartogramIteration,
  type CartogramReport,
  DEFAULT_TOLERANCE,
  PROJECTIONS,
  type Projection,
} from './types.ts';

export interface CartogramOptions extends DataOptions {
  /** What messages call the map, such as its file's name. */
  name?: string;
  /** The TopoJSON object to use. Default: the one with the most regions. */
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

function checkOptions({ projection, decimal, tolerance = DEFAULT_TOLERANCE }: CartogramOptions): void {
  checkChoice('projection', projection, PROJECTIONS);
  checkChoice('decimal', decimal, DECIMAL_MARKS);
  checkTolerance(tolerance, DEFAULT_TOLERANCE);
}

/** Makes a cartogram, yielding each iteration, and returns it. */
export async function* cartogramSteps(
  source: MapSource,
  options: CartogramOptions = {},
): AsyncGenerator<CartogramIteration, Cartogram> {
  const {
    name = 'map',
    projection = 'auto',
    density = false,
    tolerance = DEFAULT_TOLERANCE,
    signal,
  } = options;
  checkOptions(options);
  signal?.throwIfAborted();
  const stopwatch = new Stopwatch({ total: 0 });
  const map = toGeoMap(source, name, options.object);
  const flat = new ProjectedMap(map, projection);
  const data = mapData(map, options);
  const regions = new Regions(flat, data, density);
  if (!regions.values.some((value) => value > 0)) {
    const within = data.value === null ? '' : ` in ${quote(data.value)}`;
    throw new EquimapError('INVALID_VALUES', `${data.source}: no region has a value above 0${within}`);
  }

  const aims = easedTargets(
    Float64Array.from(regions.shapes, shapeArea),
    regions.targets,
    tolerance - DEFAULT_TOLERANCE,
  );
  const states = solveAreas(regions.shapes, aims, Math.min(tolerance, DEFAULT_TOLERANCE));
  let [next, step] = [states.next(), 0];
  for (; !next.done; next = states.next(), step++) {
    const state = next.value;
    const error = state.areas.reduce(
      (most, area, r) => Math.max(most, Math.abs(area / regions.targets[r] - 1)),
      0,
    );
    const snapshot = (): Pick<Cartogram, 'geojson' | 'regions'> => {
      const drawing = regions.draw(state);
      return { geojson: drawing.geojson, regions: drawing.regions };
    };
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
    value: data.value,
    density,
    valuePerArea: density ? null : regions.valuePerArea,
    unmatchedRows: data.unmatchedRows,
    triangles: next.value.triangles,
    steps: step - 1,
    seconds: stopwatch.seconds.total,
    warnings: [...map.warnings, ...data.warnings, ...warnings],
  };
  return { geojson: drawing.geojson, regions: drawing.regions, report };
}
