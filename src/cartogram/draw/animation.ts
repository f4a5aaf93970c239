// A series as the frames of an animation. Between two years, each point moves along a straight line.

import type { AnimationFrame } from '../../io/figure/gif.ts';
import { invalidOption } from '../../messages.ts';
import type { Cartogram } from '../types.ts';
import { cartogramSvg, type SvgOptions } from './svg.ts';

/** About so many frames are drawn in all, and no more than `between` from one year to the next. */
const FRAMES = { all: 60, between: 6 };
const MILLISECONDS = { between: 60, year: 900, shortestYear: 120, allYears: 12_000, end: 2500 };

/** The members that lead from a layer or a map down to its positions. */
const TO_POSITIONS = ['geojson', 'features', 'geometry', 'geometries', 'coordinates'];

/** Two maps with the same points, with their positions mixed. All else is as in the first. */
function mixed<Item>(from: Item, to: Item, share: number): Item {
  if (typeof from === 'number') return (from + share * ((to as number) - from)) as Item;
  if (Array.isArray(from)) return from.map((part, i) => mixed(part, (to as unknown[])[i], share)) as Item;
  if (typeof from !== 'object' || from === null) return from;
  const between: Item = { ...from };
  for (const key of TO_POSITIONS as (keyof Item)[])
    if (from[key]) between[key] = mixed(from[key], to[key], share);
  return between;
}

export function* animationFrames(years: Cartogram[], options: SvgOptions): Generator<AnimationFrame> {
  if (!(years.length > 0 && years.every(({ frame }) => frame)))
    throw invalidOption('an animation takes the cartograms of one series');
  const steps = Math.min(FRAMES.between, Math.floor(FRAMES.all / years.length));
  const { shortestYear, year, allYears } = MILLISECONDS;
  const pause = Math.min(year, Math.max(shortestYear, allYears / years.length));
  for (const [y, from] of years.entries()) {
    const to = years[y + 1];
    yield { svg: cartogramSvg(from, options), milliseconds: to ? pause : MILLISECONDS.end };
    for (let step = 1; to && step < steps; step++) {
      const share = (1 - Math.cos((Math.PI * step) / steps)) / 2;
      const geojson = mixed(from.geojson, to.geojson, share);
      const layers = mixed(from.layers, to.layers, share);
      const svg = cartogramSvg({ ...(share < 0.5 ? from : to), geojson, layers }, options);
      yield { svg, milliseconds: MILLISECONDS.between };
    }
  }
}
