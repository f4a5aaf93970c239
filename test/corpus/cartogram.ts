import { readFileSync } from 'node:fs';
import { check, corpusAt, demand, equimap, mapAt } from './demand.ts';

for (const [map, table, property, key, value, errorMax] of [
  ['us-projected', 'us-electors', 'cartogram_id', 'Region.Id', 'Region.Data', 0.001],
  ['germany', 'germany', 'cartogram_id', 'Region Id', 'Region Data', 0.001],
  ['switzerland', 'switzerland', 'shapeName', 'shapeName', 'Population (people)', 0.001],
  ['world', 'world', 'ISO_CODE', 'ISO_CODE', 'Population (people)', 0.01],
  ['us-counties', 'us-counties', 'AFFGEOID', 'AFFGEOID', 'Population (people)', 0.01],
]) {
  const csv = mapAt(`${table}.csv`);
  const made = () => equimap('map.geojson', 'cartogram', mapAt(`${map}.geojson`), csv);
  demand(`cartogram ${map}`, () => check.cartogram(made(), csv, property, key, value), {
    errorMax,
    crossings: 0,
  });
}

demand(
  'cartogram of countries.geojson has simple rings',
  () => {
    const made = equimap(
      'map.geojson',
      'cartogram',
      corpusAt('tables/countries.geojson'),
      corpusAt('tables/world-bank.csv'),
      '--value',
      '2023',
    );
    const rings = JSON.parse(readFileSync(made, 'utf8')).features.flatMap(({ geometry }) =>
      geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat(),
    );
    return {
      rings: rings.length,
      touching: rings.filter((ring) => new Set(ring.map(String)).size < ring.length - 1).length,
    };
  },
  { rings: [177, 1000], touching: 0 },
);
