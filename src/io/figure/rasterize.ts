// Draws an SVG as pixels, with resvg. Its font is Arimo, which has Arial's widths. Import this file on first use.

import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { unzlibSync } from 'fflate';
import { EquimapError, invalidOption, quoteAll } from '../../messages.ts';
import { textBytes } from '../../support/bytes.ts';
import { once } from '../../support/once.ts';
import { hasSignature } from '../signatures.ts';
import { type AnimationFrame, animatedGif } from './gif.ts';
import { FONTS, RENDERER } from './renderer.generated.ts';

export interface RasterOptions {
  /** In pixels. Default: twice the SVG's own for a PNG, and else its own. */
  width?: number;
  /** TrueType or OpenType fonts for letters that are not Latin, Greek, Cyrillic or Hebrew. */
  fonts?: Uint8Array[];
  /** Gets a line if some text cannot be drawn. */
  warnings?: string[];
}

const WIDTHS = { least: 100, most: 8000 };
const FONT_SIGNATURES = ['\0\x01\0\0', 'true', 'OTTO', 'ttcf', 'wOF2'];
const NOT_IN_FONT = /[^\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Hebrew}\0-\u036f\u2000-\u2265]/u;

const unpacked = (text: string): Uint8Array => unzlibSync(textBytes(atob(text)));

const start = once(async () => {
  await initWasm(unpacked(RENDERER) as BufferSource);
  return FONTS.map(unpacked);
});

export function checkRasterOptions({ width, fonts = [] }: RasterOptions): void {
  const { least, most } = WIDTHS;
  if (width !== undefined && !(Number.isInteger(width) && width >= least && width <= most))
    throw invalidOption(`width is ${width}; it must be a whole number from ${least} to ${most}`);
  const faulty = fonts.findIndex((font) => !FONT_SIGNATURES.some((mark) => hasSignature(font, mark)));
  const cause = `font ${faulty + 1} is not a TrueType, OpenType or WOFF2 file`;
  if (faulty >= 0) throw new EquimapError('UNSUPPORTED_FORMAT', cause);
}

async function render<Result>(
  svg: string,
  { width, fonts = [], warnings }: RasterOptions,
  zoom: number,
  take: (image: ReturnType<InstanceType<typeof Resvg>['render']>) => Result,
): Promise<Result> {
  checkRasterOptions({ width, fonts });
  const texts = Array.from(svg.matchAll(/>([^<]+)<\/text>/g), ([, text]) => text);
  const lost = fonts.length > 0 ? [] : texts.filter((text) => NOT_IN_FONT.test(text));
  if (lost.length > 0)
    warnings?.push(
      `the built-in font lacks letters of ${quoteAll(lost)}; set font to a TrueType or OpenType file that has them, or write SVG`,
    );
  const fontBuffers = [...(await start()), ...fonts];
  const renderer = new Resvg(svg, {
    fitTo: width ? { mode: 'width', value: width } : { mode: 'zoom', value: zoom },
    font: { fontBuffers, defaultFontFamily: 'Arimo', sansSerifFamily: 'Arimo' },
  });
  const image = renderer.render();
  try {
    return take(image);
  } finally {
    image.free();
    renderer.free();
  }
}

export const svgToPng = (svg: string, options: RasterOptions = {}): Promise<Uint8Array> =>
  render(svg, options, 2, (image) => image.asPng());

export function svgsToGif(frames: Iterable<AnimationFrame>, options: RasterOptions): Promise<Uint8Array> {
  return animatedGif(frames, ({ svg }) =>
    render(svg, options, 1, ({ width, height, pixels }) => ({ width, height, data: pixels })),
  );
}
