import type { CartogramOptions } from '../cartogram/cartogram.ts';
import { cartogramSteps } from '../cartogram/cartogram.ts';
import type { Cartogram } from '../cartogram/types.ts';
import type { MapSource } from '../io/map/read-map.ts';
import { drain } from '../support/drain.ts';

export { type CartogramOptions, cartogramSteps } from '../cartogram/cartogram.ts';
export { cartogramDegrees } from '../cartogram/globe/degrees.ts';

/** Redraws a GeoJSON or TopoJSON map so that each region's area is in proportion to its value. */
export function cartogram(source: MapSource, options: CartogramOptions = {}): Promise<Cartogram> {
  return drain(cartogramSteps(source, options));
}
