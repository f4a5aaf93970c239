import { type CartogramOptions, openSizing } from '../cartogram/cartogram.ts';
import { animationFrames } from '../cartogram/draw/animation.ts';
import { cartogramSvg as drawSvg, type SvgOptions } from '../cartogram/draw/svg.ts';
import type { Cartogram, CartogramIteration, SeriesOptions } from '../cartogram/types.ts';
import type { RasterOptions } from '../io/figure/rasterize.ts';
import type { MapSource } from '../io/map/read-map.ts';
import { drain } from '../support/drain.ts';
import type { OptionNames } from './option-names.ts';
import { failWith, named, unknownOptions, warnOnConsole, withWarnings } from './option-names.ts';

export { cartogramDegrees } from '../cartogram/globe/degrees.ts';
export type { CartogramOptions };

type YearsOptions = CartogramOptions & SeriesOptions;
type PixelOptions = SvgOptions & RasterOptions;

const CARTOGRAM_OPTIONS: OptionNames<CartogramOptions> = named(
  'table values property key value where missing density decimal color palette breaks label object',
  'layers overlays projection tolerance name signal',
);
const SVG_OPTIONS: OptionNames<SvgOptions> = { title: true, credit: true, labels: true, insets: true };
const SERIES_OPTIONS: OptionNames<YearsOptions> = { ...CARTOGRAM_OPTIONS, series: true, years: true };
const RASTER_OPTIONS: OptionNames<PixelOptions> = { ...SVG_OPTIONS, ...named('width fonts warnings') };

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
    const sizing = await openSizing(source, options);
    return withWarnings(yield* sizing.steps(), unknown);
  } catch (error) {
    return failWith(unknown)(error);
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

/**
 * A cartogram for each year of a table. They have one scale, frame and key, and the same points in the same order.
 * @example
 * for (const year of await cartogramSeries(states, { table, series: 'Year' })) draw(year.time, year.geojson);
 */
export async function cartogramSeries(source: MapSource, options: YearsOptions = {}): Promise<Cartogram[]> {
  const unknown = unknownOptions('cartogramSeries', options, SERIES_OPTIONS);
  const years = openSizing(source, options, true).then((sizing) => drain(sizing.series()));
  return (await years.catch(failWith(unknown))).map((year) => withWarnings(year, unknown));
}

/** Loads the renderer. What it cannot draw is said on the console, unless there is an array for warnings. */
async function withRenderer(
  name: string,
  options: PixelOptions,
  draw: (renderer: typeof import('../io/figure/rasterize.ts'), options: RasterOptions) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const warnings = unknownOptions(name, options, RASTER_OPTIONS);
  const bytes = await draw(await import('../io/figure/rasterize.ts'), { ...options, warnings });
  for (const warning of new Set(warnings))
    options.warnings ? options.warnings.push(warning) : warnOnConsole(warning);
  return bytes;
}

/**
 * The picture of `cartogramSvg` as a PNG file.
 * @example
 * await writeFile('states.png', await cartogramPng(result, { width: 1600 }));
 */
export function cartogramPng(cartogram: Cartogram, options: PixelOptions = {}): Promise<Uint8Array> {
  return withRenderer('cartogramPng', options, ({ svgToPng }, pixels) =>
    svgToPng(drawSvg(cartogram, options), pixels),
  );
}

/**
 * A series as an animated GIF file.
 * @example
 * await writeFile('years.gif', await cartogramGif(await cartogramSeries(states, { table })));
 */
export function cartogramGif(years: Cartogram[], options: PixelOptions = {}): Promise<Uint8Array> {
  return withRenderer('cartogramGif', options, ({ svgsToGif }, pixels) =>
    svgsToGif(animationFrames(years, options), pixels),
  );
}
