// A series as the frames of an animation. Between two years, each point moves along a straight line.

import { invalidOption } from '../../errors.ts';
import type { AnimationFrame } from '../../io/figure/gif.ts';
import type { Cartogram, MapFeatures } from '../types.ts';
import { cartogramSvg, type SvgOptions } from './svg.ts';

/** About so many frames are drawn in all, and no more than `between` from one year to the next. */
const FRAMES = { all: 60, between: 6 };
const MILLISECONDS = { between: 60, year: 900, shortestYear: 120, allYears: 12_000, end: 2500 };

/** Two geometries of one shape, mixed number by number. */
function mixed<Item>(from: Item, to: Item, share: number): Item {
  if (typeof from === 'number') return (from + share * ((to as number) - from)) as Item;
  if (Array.isArray(from)) return from.map((part, i) => mixed(part, (to as unknown[])[i], share)) as Item;
  if (typeof from !== 'object' || from === null) return from;
  const parts = Object.entries(from).map(([key, part]) => [key, mixed(part, to[key as keyof Item], share)]);
  return Object.fromEntries(parts);
}

const mixedMap = (from: MapFeatures, to: MapFeatures, share: number): MapFeatures => ({
  ...from,
  features: from.features.map((feature, f) => ({
    ...feature,
    geometry: mixed(feature.geometry, to.features[f].geometry, share),
  })),
});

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
      const geojson = mixedMap(from.geojson, to.geojson, share);
      const layers = from.layers?.map((layer, l) => ({
        ...layer,
        geojson: mixedMap(layer.geojson, (to.layers ?? [])[l].geojson, share),
      }));
      const svg = cartogramSvg({ ...(share < 0.5 ? from : to), geojson, layers }, options);
      yield { svg, milliseconds: MILLISECONDS.between };
    }
  }
}
