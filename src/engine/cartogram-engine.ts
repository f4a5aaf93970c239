// What the cartogram page's worker calls.
export { cartogramSteps } from '../cartogram/cartogram.ts';
export { findChoices } from '../cartogram/data/choices.ts';
export { cartogramSvg } from '../cartogram/draw/svg.ts';
export { toGeoMap } from '../cartogram/geography/geo-map.ts';
export { type MapSource, readMap } from '../io/map/read-map.ts';
export { readTable } from '../io/table/read-table.ts';
