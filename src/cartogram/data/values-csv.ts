import Papa from 'papaparse';
import { kindOf } from '../../io/table/column-kinds.ts';
import { cellText } from '../../io/table/naming.ts';
import { type GeoMap, hasArea } from '../geography/geo-map.ts';
import { propertyFields } from './columns.ts';
import type { Field } from './join/loose-key.ts';
import type { MapData } from './map-data.ts';

/**
 * The values as a table that joins this map again: a row for each region, with the properties that tell it from the
 * others. It has a byte-order mark for spreadsheets, and names that they would run as formulas are made into text.
 */
export function valuesCsv(
  map: GeoMap,
  { groups, names, values, property, caption = 'Value' }: MapData,
): string {
  const features = [...map.features.keys()].filter((f) => hasArea(map.features[f]));
  const regionOf = (f: number): number => (groups[f] < 0 ? -1 - f : groups[f]);
  const regions = [...new Map(features.map((f) => [regionOf(f), f])).values()];
  const isKey = (fields: Field[]): boolean => {
    const keyOf = (f: number): string => fields.map(({ cells }) => cells[f]).join('\n');
    const counts = [features, regions].map((some) => new Set(some.map(keyOf).filter(Boolean)).size);
    return fields.length > 0 && counts.every((count) => count === regions.length);
  };
  const properties = propertyFields(map);
  const joined = properties.filter(({ name }) => name === property || property?.split('+').includes(name));
  const others = properties.filter((field) => kindOf(field) !== 'amounts').map((field) => [field]);
  const keys = [joined, ...others].find(isKey) ?? joined;
  const hasNames = keys.some(({ cells }) => regions.every((f) => cells[f] === names[f]));
  const columns = [
    ...keys,
    ...(hasNames ? [] : [{ name: 'Region', cells: names }]),
    { name: caption, cells: Array.from(values, (value) => (Number.isNaN(value) ? '' : cellText(value))) },
  ];
  const lines = [
    columns.map(({ name }) => name),
    ...regions.map((f) => columns.map(({ cells }) => cells[f])),
  ];
  return `\ufeff${Papa.unparse(lines, { escapeFormulae: /^(?!-\d+$)[=+\-@\t\r]/ })}\r\n`;
}
