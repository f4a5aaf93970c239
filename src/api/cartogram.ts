import { type CartogramOptions, cartogramSteps as solveSteps } from '../cartogram/cartogram.ts';
import { cartogramSvg as drawSvg, type SvgOptions } from '../cartogram/draw/svg.ts';
import type { Cartogram, CartogramIteration } from '../cartogram/types.ts';
import type { MapSource } from '../io/map/read-map.ts';
import { drain } from '../support/drain.ts';
import {
  errorWithWarnings,
  type OptionNames,
  unknownOptions,
  warnOnConsole,
  withWarnings,
} from './option-names.ts';

export type { CartogramOptions } from '../cartogram/cartogram.ts';
export { cartogramDegrees } from '../cartogram/globe/degrees.ts';

const CARTOGRAM_OPTIONS: OptionNames<CartogramOptions> = {
  table: true,
  values: true,
  property: true,
  key: true,
  value: true,
  where: true,
  missing: true,
  density: true,
  decimal: true,
  color: true,
  label: true,
  object: true,
  layers: true,
  overlays: true,
  projection: true,
  tolerance: true,
  name: true,
  signal: true,
};
const SVG_OPTIONS: OptionNames<SvgOptions> = { title: true, credit: true, labels: true, insets: true };

/**
 * Redraws a GeoJSON or TopoJSON map so that each region's area is in proportion to its value.
 * @example
 * const { geojson, report } = await cartogram(states, { value: 'population' });
 */
export function cartogram(source: MapSource, options: CartogramOptions = {}): Promise<Cartogram> {
  return drain(cartogramSteps(source, options));
}

/**
 * Makes a cartogram, yielding each iteration, and returns it.
 * @example
 * for await (const step of cartogramSteps(states, { table })) draw(step.snapshot().geojson);
 */
export async function* cartogramSteps(
  source: MapSource,
  options: CartogramOptions = {},
): AsyncGenerator<CartogramIteration, Cartogram> {
  const unknown = unknownOptions('cartogram', options, CARTOGRAM_OPTIONS);
  try {
    return withWarnings(yield* solveSteps(source, options), unknown);
  } catch (error) {
    throw errorWithWarnings(error, unknown);
  }
}

/**
 * Draws a cartogram for print: a title, one path a feature with its label, other layers, insets and a legend.
 * @example
 * const pictures = cartograms.map(cartogramSvg);
 */
export function cartogramSvg(cartogram: Cartogram): string;
/**
 * The same, with a title, a credit or less detail.
 * @example
 * await writeFile('states.svg', cartogramSvg(result, { title: 'Where people live' }));
 */
export function cartogramSvg(cartogram: Cartogram, options?: SvgOptions): string;
export function cartogramSvg(cartogram: Cartogram, options: SvgOptions = {}): string {
  unknownOptions('cartogramSvg', options, SVG_OPTIONS).forEach(warnOnConsole);
  return drawSvg(cartogram, options);
}
