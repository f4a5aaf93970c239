import Papa from 'papaparse';
import { kindOf } from '../../io/table/column-kinds.ts';
import { cellText } from '../../io/table/table.ts';
import { indicesOf } from '../../support/arrays.ts';
import { hasArea } from '../geography/geo-map.ts';
import type { Field, KeyedMap } from './fields.ts';
import type { MapData } from './map-data.ts';

/**
 * The values as a table that joins this map again: a row for each region, with the properties that tell it from the
 * others. It has a byte-order mark for spreadsheets, and names that they would run as formulas are made into text.
 */
export function valuesCsv(map: KeyedMap, data: MapData): string {
  const { groups, names, values, property, caption = 'Value' } = data;
  const features = indicesOf(map.features, hasArea);
  const regionOf = (f: number): number => (groups[f] < 0 ? -1 - f : groups[f]);
  const regions = [...new Map(features.map((f) => [regionOf(f), f])).values()];
  const isKey = (fields: Field[]): boolean => {
    const keyOf = (f: number): string => fields.map(({ cells }) => cells[f]).join('\n');
    const counts = [features, regions].map((some) => new Set(some.map(keyOf).filter(Boolean)).size);
    return fields.length > 0 && counts.every((count) => count === regions.length);
  };
  const { properties } = map;
  const joined = properties.filter(({ name }) => name === property || property?.split('+').includes(name));
  const others = properties.filter((field) => kindOf(field) !== 'amounts').map((field) => [field]);
  const keys = [joined, ...others].find(isKey) ?? joined;
  const hasNames = keys.some(({ cells }) => regions.every((f) => cells[f] === names[f]));
  const columns = [
    ...keys,
    ...(hasNames ? [] : [{ name: 'Region', cells: names }]),
    { name: caption, cells: Array.from(values, (value) => (Number.isNaN(value) ? '' : cellText(value))) },
  ];
  const header = columns.map(({ name }) => name);
  const lines = [header, ...regions.map((f) => columns.map(({ cells }) => cells[f]))];
  return `\ufeff${Papa.unparse(lines, { escapeFormulae: /^(?!-\d+$)[=+\-@\t\r]/ })}\r\n`;
}
