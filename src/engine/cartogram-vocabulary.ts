// What else the cartogram page shares with the engine. Nothing here solves anything or reads a file.

export { inkOn } from '../cartogram/draw/colors.ts';
export type { Label } from '../cartogram/draw/labels.ts';
export type { SvgOptions } from '../cartogram/draw/svg.ts';
export { type AnimationFrame, animatedGif } from '../io/figure/gif.ts';
export { PALETTES } from '../io/figure/palettes.ts';
export { isMissing, readNumeral } from '../io/text/numerals.ts';
