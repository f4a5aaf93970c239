import { describe, expect, it } from 'vitest';
import { cartogram } from '../../../../src/api/cartogram.ts';
import { keyedMap } from '../../../../src/cartogram/data/fields.ts';
import { countryOf } from '../../../../src/cartogram/data/join/countries.ts';
import { mapData } from '../../../../src/cartogram/data/map-data.ts';
import { toGeoMap } from '../../../../src/cartogram/geography/geo-map.ts';
import { failureOf } from '../../../support/failure.ts';
import { box, gridMap, mapOf, region, tableOf, worstError } from '../../../support/maps.ts';

const withProperties = (rows: object[]) =>
  mapOf(...rows.map((properties, i) => ({ ...region('', [box(1000 * i, 0, 1000)]), properties })));

const CANTONS = withProperties([
  { name: 'Zürich', code: '01', seq: 3 },
  { name: 'St. Gallen', code: '17', seq: 1 },
  { name: 'Genève', code: '25', seq: 2 },
]);

function joined(text: string | Uint8Array | undefined, options = {}, map = CANTONS) {
  const data = mapData(keyedMap(toGeoMap(map, 'm.json'), countryOf), {
    table: text && tableOf(text),
    ...options,
  });
  return { ...data, values: [...data.values] };
}

describe('the join', () => {
  it.each([
    ['case, spaces and accents', 'Kanton,n\nGENEVE,30\nzurich,10\nSt Gallen ,20', 'name'],
    ['decomposed accents', 'Kanton,n\nGene\u0300ve,30\nZu\u0308rich,10\nSt. Gallen,20', 'name'],
    ['leading zeros', 'n,id\n30,025\n10,1\n20,17.0', 'code'],
    ['a missing header', 'Genève,30\nZürich,10\nSt. Gallen,20', 'name'],
    [
      'a title and semicolons',
      'Einwohner 2020\n\nKanton;n\nGenève;30,0\n\nZürich;10,0\nSt. Gallen;20,0',
      'name',
    ],
    ['Latin-1', Buffer.from('Kanton,n\nGenève,30\nZürich,10\nSt. Gallen,20', 'latin1'), 'name'],
    ['UTF-16', Buffer.from('\ufeffKanton\tn\nGenève\t30\nZürich\t10\nSt. Gallen\t20', 'utf16le'), 'name'],
  ])('is found despite %s', (_, text, property) => {
    expect(joined(text)).toMatchObject({ values: [10, 20, 30], property, unmatchedRows: [] });
  });

  it('trusts names over running numbers that happen to match more', () => {
    const data = joined('id,Kanton,n\n1,Zürich,10\n2,Sankt Gallen,20\n3,Genève,30');
    expect(data).toMatchObject({ values: [10, Number.NaN, 30], unmatchedRows: ['Sankt Gallen'] });
    expect(data.warnings).toEqual([
      't.csv: left out 1 row matching no region: "Sankt Gallen"',
      expect.stringContaining('"Sankt Gallen" may be "St. Gallen"'),
    ]);
  });

  it('lists the choices when they disagree, and takes the one given', async () => {
    const map = withProperties([
      { a: 1, b: 2 },
      { a: 2, b: 1 },
    ]);
    expect(await failureOf(() => joined('k,n\n1,10\n2,20', {}, map))).toContain(
      'more than one way: "a" with "k" (2 match), "b" with "k" (2 match)',
    );
    expect(joined('k,n\n1,10\n2,20', { property: 'B' }, map).values).toEqual([20, 10]);
    expect(joined('b,n\n1,10\n2,20', {}, map).values).toEqual([20, 10]);
  });

  it('keeps apart names that the map tells apart by an accent', () => {
    const map = withProperties([{ name: 'Para' }, { name: 'Pará' }, { name: 'Ceará' }]);
    expect(joined('k,n\nPará,2\nPara,1\nceara,3', {}, map).values).toEqual([1, 2, 3]);
  });

  it("uses the features' ids", () => {
    const map = mapOf(...gridMap(2, 1).features.map((feature, f) => ({ ...feature, id: `0${f + 7}` })));
    expect(joined('fips,n\n8,20\n7,10', {}, map)).toMatchObject({ values: [10, 20], property: 'id' });
  });

  it('sizes features that share a key as one region', async () => {
    const map = withProperties([{ name: 'a' }, { name: 'b' }, { name: 'a' }]);
    const { geojson, report } = await cartogram(map, { table: tableOf('k,n\na,1\nb,3') });
    const [first, b, second] = geojson.features;
    const a = {
      geometry: {
        type: 'MultiPolygon',
        coordinates: [first, second].map(({ geometry }) => geometry.coordinates),
      },
    };
    expect(worstError(mapOf(a, b), [1, 3])).toBeLessThan(0.001);
    expect(report.warnings).toEqual(['map: features that share a key are sized as one region: "a"']);
  });

  it.each([
    ['k,n\nZürich,1\nGenève,2\nzurich,3', {}, 't.csv, line 4: the key "zurich" is on line 2 too'],
    ['k,n\nZürich,1\nGenève,-2', {}, 't.csv, line 3: "n" of "Genève" is -2'],
    ['k,n\nZürich,1\nGenève,many\nSt. Gallen,3', {}, 't.csv, line 3: "many"'],
    [
      'k,n\nParis,100\nLyon,200',
      {},
      'no row matches a region of m.json; set property to one of "name", "code", "seq"',
    ],
    ['k,men,women\nZürich,10,20\nGenève,30,40', {}, 'set value to one of "men", "women"'],
    ['k,note\nZürich,big\nGenève,small', { key: 'k' }, 'INVALID_VALUES t.csv'],
    [
      'k,n\nZürich,1',
      { value: 'pop' },
      'INVALID_OPTION t.csv: there is no column "pop"; the choices are "k", "n"',
    ],
    ['k,n\nZürich,1', { property: 'nom' }, 'INVALID_OPTION m.json: there is no property "nom"'],
  ])('refuses %j', async (text, options, message) => {
    expect(await failureOf(() => joined(text, options))).toContain(message);
  });
});

describe("go-cart's tables", () => {
  const numbered = withProperties([
    { cartogram_id: '2', seq: 1 },
    { cartogram_id: '1', seq: 2 },
  ]);

  it('work with ids, names and colour channels', () => {
    const text =
      'Region.Id,Region.Data,Region.Name,Color.R,Color.G,Color.B\n1,9,Ay,231.0,41.0,138.0\n2,11,Bee,0,0,255';
    expect(joined(text, {}, numbered)).toMatchObject({
      values: [11, 9],
      names: ['Bee', 'Ay'],
      colors: ['#0000ff', '#e7298a'],
    });
  });

  it('work with a colour column, NA, and more numbers after their own columns', () => {
    const text =
      'name,People,Color,Inset,Label,ALAND\nZürich,10,CornflowerBlue,,ZH,55\nSt. Gallen,NA,"255, 0, 120",,,66\nGenève,30,#e74c3c,,,77';
    expect(joined(text)).toMatchObject({
      values: [10, Number.NaN, 30],
      colors: ['#6495ed', '#ff0078', '#e74c3c'],
      warnings: [],
    });
  });

  it('have unknown colours and insets named', () => {
    const { colors, warnings } = joined('name,n,Color,Inset\nZürich,10,url(x),X\nGenève,30,rgb(1 2 3),C');
    expect(colors).toEqual([undefined, undefined, '#010203']);
    expect(warnings).toEqual([
      expect.stringContaining('not known: "url(x)"'),
      expect.stringContaining('insets'),
    ]);
  });
});

describe('values without a table', () => {
  const map = withProperties([
    { FID: 1, pop: 1.234 },
    { FID: 2, pop: '2,500' },
    { FID: 3, pop: null },
    { FID: 4, pop: 0 },
  ]);

  it.each([{}, { value: 'pop' }, { property: 'POP' }])('come from a property, given %j', (options) => {
    expect(joined(undefined, options, map).values).toEqual([1.234, 2500, Number.NaN, 0]);
  });

  it.each([
    [{ values: [1, 2] }, 'INVALID_VALUES map: 2 values for 4 features'],
    [{ values: [1, -1, 1, 1] }, 'INVALID_VALUES map, feature 2: the value of "feature 2" is -1'],
    [{ values: [1, Infinity, 1, 1] }, 'INVALID_VALUES map, feature 2'],
    [{ values: [0, null, 0, 0] }, 'INVALID_VALUES map: no region has a value above 0'],
    [{ key: 'k' }, 'INVALID_OPTION key names a column'],
    [{ tolerance: 0 }, 'INVALID_OPTION tolerance is 0'],
    [{ projection: 'mercator' }, 'INVALID_OPTION projection is "mercator"'],
    [{ decimal: 'dot' }, 'INVALID_OPTION decimal is "dot"'],
  ])('refuses %j', async (options, message) => {
    expect(await failureOf(() => cartogram(map, options))).toContain(message);
  });
});

describe('guessing the values', () => {
  const rows = (header, ...cells) =>
    [header, ...['Zürich', 'St. Gallen', 'Genève'].map((name, i) => `${name};${cells[i]}`)].join('\n');

  it.each([
    [rows('k;Year;people', '2021;1200', '2021;3400 p', '2019;560 bp'), [1200, 3400, 560], /"3400 p".* flag/],
    [rows('k;Year;people', '2021;1.2M', '2021;800k', '2021;2 bn'), [1.2e6, 8e5, 2e9], /"1.2M".* multiplied/],
    [rows('k;Rank;people', '2;12*', '1;34[1]', '3;: c'), [12, 34, Number.NaN], /flag/],
    [rows('k;Year;LandArea', '2021;12', '2021;34', '2021;5'), [12, 34, 5]],
    [rows('k;index;size', '0;12 km²', '1;34 km²', '2;5 km²'), [12, 34, 5]],
    [rows('k;Jahr;LandArea;n', '2020;7;12', '2021;8;34', '2019;9;5'), [12, 34, 5]],
    [rows('k;deaths per year;lat', '12;47.4', '34;47.4', '5;46.2'), [12, 34, 5]],
    [rows('k;gdp;people', '12;', '34;', '5;'), [12, 34, 5], /passed over the empty "people"/],
    [rows('k;jobless', '3.1%', '4.5%', '6%'), [3.1, 4.5, 6], /set density/],
    [rows('k;birth rate', '31', '45', '6'), [31, 45, 6], /set density/],
    [rows('k;share', '30%', '45%', '25%'), [30, 45, 25]],
  ])('reads %j', (text, values, warning = undefined) => {
    expect(joined(text)).toMatchObject({ values, warnings: warning ? [expect.stringMatching(warning)] : [] });
  });

  it.each([
    [rows('k;Year;people', '2021;', '2021;', '2021;'), '"people" is empty'],
    [rows('k;Stand;people', '2019;', '2021;', '2020;'), '"people" is empty'],
    [rows('k;Stelle;people', '2;', '1;', '3;'), '"people" is empty'],
    [rows('k;Geographic Area;people', '20;', '10;', '35;'), '"people" is empty'],
    [rows('k;gdp;people', '12;<5', '34;10-20', '5;~70'), '"people" holds values such as "<5"'],
    [rows('k;Year', '2021', '2021', '2020'), 'such as "Year", are taken only when named'],
    [rows('k;rank', '2', '1', '3'), 'such as "rank", are taken only when named'],
  ])('refuses %j', async (text, message) => {
    expect(await failureOf(() => joined(text))).toContain(message);
  });

  it('takes a year when it is named, and percentages in silence as a density', () => {
    expect(joined(rows('k;Year', '2021', '2021', '2020'), { value: 'Year' }).values).toEqual([
      2021, 2021, 2020,
    ]);
    expect(joined(rows('k;jobless', '3%', '4%', '6%'), { density: true }).warnings).toEqual([]);
  });
});
