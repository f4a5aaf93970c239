// What the cartogram page's worker calls.
export { loadCountries, sizingSteps } from '../cartogram/cartogram.ts';
export { findChoices, withKnownFields } from '../cartogram/data/choices.ts';
export { type MapData, mapData } from '../cartogram/data/map-data.ts';
export { valuesCsv } from '../cartogram/data/values-csv.ts';
export { arrange, labelsOf, rescaled, type Scene, withoutRepeatedNames } from '../cartogram/draw/scene.ts';
export { cartogramSvg } from '../cartogram/draw/svg.ts';
export { type GeoMap, objectNames, toGeoMap } from '../cartogram/geography/geo-map.ts';
export { cartogramDegrees } from '../cartogram/globe/degrees.ts';
export { loadMap, type MapSource } from '../io/map/read-map.ts';
export { loadTable } from '../io/table/load-table.ts';
