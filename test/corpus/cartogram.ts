import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { crossingsOf, polygonsOf, readSvg, worstError } from '../support/maps.ts';
import { caseAt, check, corpusAt, demand, equimap, mapAt, scratch } from './demand.ts';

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

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const installed = (path) => fileURLToPath(new URL(`../../node_modules/${path}`, import.meta.url));
const featuresOf = (path) => JSON.parse(readFileSync(path, 'utf8')).features;
const rowsOf = (table) => Papa.parse<string[]>(readFileSync(corpusAt(`tables/${table}`), 'utf8')).data;
const WORLDS = [corpusAt('tables/countries.geojson'), installed('world-atlas/countries-110m.json')];

/** Natural Earth's own codes for each of its names, which are world-atlas's too. */
const codes = new Map(
  featuresOf(WORLDS[0]).map(({ properties: { NAME, ISO_A3, ADM0_A3 } }) => [
    NAME,
    NAME === 'Kosovo' ? ['XKX', 'OWID_KOS'] : [ISO_A3, ADM0_A3],
  ]),
);
const worldBank = rowsOf('world-bank.csv');
const in2023 = worldBank.find((row) => row[0] === 'Country Name').indexOf('2023');

for (const [table, flags, rows] of [
  ['world-bank.csv', ['--value', '2023'], worldBank.map((row) => [row[1], row[in2023]])],
  [
    'co2-by-year.csv',
    ['--where', 'Year=2021'],
    rowsOf('co2-by-year.csv').flatMap(([, code, year, value]) => (year === '2021' ? [[code, value]] : [])),
  ],
]) {
  for (const map of WORLDS) {
    demand(
      `cartogram of ${table} on ${basename(map)}`,
      () => {
        const sized = featuresOf(
          equimap('map.geojson', 'cartogram', map, corpusAt(`tables/${table}`), ...flags),
        )
          .map(({ properties }) => properties)
          .filter(({ value }) => value > 0);
        const isOwn = ({ NAME, name = NAME, value }) =>
          rows.some(([code, given]) => codes.get(name).includes(code) && Number(given) === value);
        return { sized: sized.length, wrong: sized.filter((properties) => !isOwn(properties)).length };
      },
      { sized: [165, 177], wrong: 0 },
    );
  }
}

for (const map of WORLDS) {
  demand(
    `cartogram of eurostat.tsv on ${basename(map)}`,
    () => {
      const made = equimap(
        'map.geojson',
        'cartogram',
        map,
        corpusAt('tables/eurostat.tsv'),
        '--value',
        '2019',
        '--missing',
        'drop',
      );
      const values = new Map(
        featuresOf(made).map(({ properties }) => [properties.NAME ?? properties.name, properties.value]),
      );
      const row = (code) =>
        readFileSync(corpusAt('tables/eurostat.tsv'), 'utf8')
          .split('\n')
          .find((line) => line.startsWith(`JAN,${code}\t`))
          .split('\t');
      const isRight = ([name, code]) => values.get(name) === Number.parseInt(row(code)[10], 10);
      return {
        regions: values.size,
        right: Object.entries({ France: 'FR', Greece: 'EL', 'United Kingdom': 'UK' }).filter(isRight).length,
      };
    },
    { regions: [40, 50], right: [3, 3] },
  );
}

for (const [files, bounds] of [
  [[caseAt('maps/island.geojson')], { shapeMax: 0.05 }],
  [[mapAt('us-projected.geojson'), mapAt('us-electors.csv')], { shapeMean: 0.345 }],
  [[mapAt('germany.geojson'), mapAt('germany.csv')], { shapeMean: 0.395 }],
]) {
  demand(
    `cartogram shapes of ${basename(files[0])}`,
    () => check.shapes(files[0], equimap('map.geojson', 'cartogram', ...files)),
    bounds,
  );
}

demand(
  "cartogram of us-atlas's states fills its picture",
  () => {
    const files = ['us-atlas/states-10m.json', 'vega-datasets/data/population_engineers_hurricanes.csv'].map(
      installed,
    );
    return readSvg(readFileSync(equimap('map.svg', 'cartogram', ...files, '--value', 'population'), 'utf8'));
  },
  { landShare: [0.25, 1] },
);

demand(
  'cartogram series of co2-by-year.csv has one scale and the same points',
  () => {
    const flags = ['--series', 'Year', '--years', '1950,2022', '-o', join(scratch, 'co2.geojson')];
    execFileSync(
      process.execPath,
      [CLI, 'cartogram', WORLDS[0], corpusAt('tables/co2-by-year.csv'), ...flags],
      { stdio: 'ignore' },
    );
    const years = [1950, 2022].map((year) => featuresOf(join(scratch, `co2.${year}.geojson`)));
    const all = years.flat();
    const [early, late] = years.map((features) => features.flatMap(polygonsOf).flat());
    return {
      errorMax: worstError(
        { features: all },
        all.map(({ properties }) => properties.value),
      ),
      unlikeRings: early.filter((ring, r) => ring.length !== late[r].length).length,
      crossings: crossingsOf({ features: years[0] }) + crossingsOf({ features: years[1] }),
    };
  },
  { errorMax: 0.001, unlikeRings: 0, crossings: 0 },
);

demand(
  "cartogram of Germany refuses the US states' table",
  () => {
    const args = [CLI, 'cartogram', mapAt('germany.geojson'), mapAt('us-electors.csv'), '-o', '-'];
    const { stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    return { refusals: Number(stderr.includes('only running numbers match')) };
  },
  { refusals: [1, 1] },
);

demand(
  'cartogram of the world by emissions has no Antarctica, and names many countries',
  () => {
    const made = equimap(
      'map.svg',
      'cartogram',
      WORLDS[0],
      corpusAt('tables/co2-by-year.csv'),
      '--where',
      'Year=2021',
    );
    const { features, words } = readSvg(readFileSync(made, 'utf8'));
    return {
      antarctica: features.filter(({ id }) => id === 'Antarctica').length,
      labels: words('labels').length + words('overhanging-labels').length,
    };
  },
  { antarctica: 0, labels: [40, 177] },
);
