// What the cartogram page's worker and the command call.
export { loadCountries, openSizing, Sizing } from '../cartogram/cartogram.ts';
export { findChoices, withKnownFields } from '../cartogram/data/choices.ts';
export { type KeyedMap, keyedMap } from '../cartogram/data/fields.ts';
export { type MapData, mapData } from '../cartogram/data/map-data.ts';
export { seriesData } from '../cartogram/data/series-data.ts';
export { valuesCsv } from '../cartogram/data/values-csv.ts';
export { animationFrames } from '../cartogram/draw/animation.ts';
export { arrange, labelScene, omissionWarnings, rescaled } from '../cartogram/draw/scene.ts';
export { cartogramSvg } from '../cartogram/draw/svg.ts';
export { objectNames, toGeoMap } from '../cartogram/geography/geo-map.ts';
export { cartogramDegrees, flatMapError } from '../cartogram/globe/degrees.ts';
export { seriesReport } from '../cartogram/report.ts';
export { loadMap, type MapSource } from '../io/map/read-map.ts';
export { loadTable } from '../io/table/load-table.ts';
