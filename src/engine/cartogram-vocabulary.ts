// What else the cartogram page shares with the engine. Nothing here solves anything or reads a file.

export { inkOn } from '../cartogram/draw/colors.ts';
export type { Label } from '../cartogram/draw/labels.ts';
export type { SvgOptions } from '../cartogram/draw/svg.ts';
export type { ColorKey, Snapshot } from '../cartogram/types.ts';
export { isMissing, readNumeral } from '../io/text/numerals.ts';
