import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { keyedMap } from '../../../../src/cartogram/data/fields.ts';
import { countryOf } from '../../../../src/cartogram/data/join/countries.ts';
import { mapData } from '../../../../src/cartogram/data/map-data.ts';
import { toGeoMap } from '../../../../src/cartogram/geography/geo-map.ts';
import { failureOf } from '../../../support/failure.ts';
import { rowMap, tableOf } from '../../../support/maps.ts';

const NONE = Number.NaN;

function joined(features: object[], text: string, options = {}) {
  const data = mapData(keyedMap(toGeoMap(rowMap(features), 'm.json'), countryOf), {
    table: tableOf(text),
    ...options,
  });
  return { ...data, values: [...data.values] };
}
const named = (...names: string[]) => names.map((name) => ({ name }));

describe('countries', () => {
  it.each(
    Object.entries({
      CD: ['Congo, Dem. Rep.', 'Dem. Rep. Congo', 'DR Congo', 'COD', '180'],
      CG: ['Congo, Rep.', 'Congo', 'Republic of the Congo'],
      KP: ["Korea, Dem. People's Rep.", 'North Korea'],
      KR: ['Korea, Rep.', 'Südkorea'],
      GR: ['EL', 'GR', 'Grèce'],
      IR: ['Iran, Islamic Rep.', 'Iran (Islamic Republic of)'],
      VE: ['Venezuela, RB', 'Venezuela (Bolivarian Republic of)'],
      LA: ['Lao PDR', 'Laos'],
      TW: ['Republic of China'],
      AF: ['004', '4'],
      '': [
        'World',
        'Euro area',
        'Africa',
        'N. Cyprus',
        'Somaliland',
        'German Democratic Republic',
        'Arab World',
        '-99',
        '',
      ],
    }),
  )('%j is %j', (code, names) => expect(names.map(countryOf)).toEqual(names.map(() => code)));

  it("know world-atlas's names as its own numeric codes do", () => {
    const { objects } = JSON.parse(readFileSync('node_modules/world-atlas/countries-110m.json', 'utf8'));
    const coded = objects.countries.geometries.filter(({ id }) => id);
    expect(
      coded.filter(({ id, properties }) => !countryOf(id) || countryOf(id) !== countryOf(properties.name)),
    ).toEqual([]);
  });

  it('are not matched by codes that only look like ISO, or by their sovereign', () => {
    const map = [
      ...[
        ['China', 'CN'],
        ['India', 'IN'],
        ['Brazil', 'BR'],
        ['Denmark', 'DK'],
        ['W. Sahara', 'WS'],
      ].map(([name, postal]) => ({ sovereign: name, postal, name })),
      { sovereign: 'Denmark', postal: 'GL', name: 'Greenland' },
    ];
    expect(joined(map, 'geo,n\nCN,10\nIN,20\nBR,30\nDK,40\nWS,50').values).toEqual([
      10,
      20,
      30,
      40,
      NONE,
      NONE,
    ]);
  });

  it('that the map lacks are not given to others in a later pass', () => {
    const map = [
      ['France', 'FR'],
      ['Italy', 'IT'],
      ['Poland', 'PL'],
      ['Spain', 'SP'],
      ['Liberia', 'LI'],
    ].map(([name, fips]) => ({ name, fips }));
    expect(joined(map, 'geo,n\nFR,10\nIT,20\nPL,30\nES,40\nLI,50').values).toEqual([10, 20, 30, 40, NONE]);
  });

  it('are not what the codes of US states are taken for', () => {
    const states = named('Georgia', 'Texas', 'Ohio', 'Delaware');
    return expect(failureOf(() => joined(states, 'k,n\nGE,10\nDE,20\nFR,30'))).resolves.toContain(
      'no row matches',
    );
  });
});

describe('keys', () => {
  const counties = [
    ['01001', 'Lake', 'Ohio'],
    ['01003', 'Hill', 'Ohio'],
    ['02001', 'Lake', 'Utah'],
    ['02110', 'Moor', 'Utah'],
  ].map(([fips, NAME, STATE_NAME]) => ({ fips, NAME, STATE_NAME }));

  it.each([
    ['two codes without their zeros', 'st,co,n\n2,110,45\n1,1,15\n1,3,25\n2,1,35'],
    [
      'two names',
      'county,state,n\nMoor Parish,Utah,45\nLake County,Ohio,15\nHill County,Ohio,25\nLake County,Utah,35',
    ],
    [
      'two names in one cell',
      'place,n\n"Moor Parish, Utah",45\n"Lake County, Ohio",15\n"Hill County, Ohio",25\n"Lake County, Utah",35',
    ],
    ['a prefix', 'id,n\n0500000US02110,45\n0500000US01001,15\n0500000US01003,25\n0500000US02001,35'],
  ])('may be %s', (_, text) => expect(joined(counties, text).values).toEqual([15, 25, 35, 45]));

  it('can be named as two columns', () => {
    const text = 'st,co,n\n2,110,45\n1,1,15\n1,3,25\n2,1,35';
    expect(joined(counties, text, { key: 'st+co', property: 'fips' })).toMatchObject({
      values: [15, 25, 35, 45],
      key: 'st+co',
    });
  });

  it('that could mean two rows match neither, and are offered', () => {
    const data = joined(
      named('Baltimore', 'Howard', 'Kent'),
      'k,n\nBaltimore County,80\nBaltimore city,60\nHoward County,30\nKent County,2',
    );
    expect(data.values).toEqual([NONE, 30, 2]);
    expect(data.warnings.join()).toMatch(/may be "Baltimore"/);
  });

  it('that differ are not overruled by a name, where names repeat', () => {
    const rows = 'fips,county,n\n01001,Lake,15\n01003,Hill,25\n02001,Lake,35\n09000,Moor,45';
    expect(joined(counties, rows).values).toEqual([15, 25, 35, NONE]);
  });

  it('that are lost are named largest first', () => {
    const { warnings, unmatchedRows } = joined(named('a', 'b', 'c'), 'k,n\na,1\nb,2\nc,3\nx,5\ny,900\nz,40');
    expect(warnings).toEqual([expect.stringMatching(/"y", "z", "x"$/)]);
    expect(unmatchedRows).toEqual(['x', 'y', 'z']);
  });

  it("never give a region another's value, however codes and names are spoiled", () => {
    const damage = fc.array(fc.constantFrom('', '', '', '', 'code', 'name', 'both', 'row'), {
      minLength: 12,
      maxLength: 12,
    });
    const word = (i: number) => `Place${'abcdefghijkl'[i].repeat(3)}`;
    fc.assert(
      fc.property(damage, (faults) => {
        fc.pre(faults.filter((fault) => !fault).length >= 6);
        const map = faults.map((fault, i) => ({
          seq: i + 1,
          code: /code|both/.test(fault) ? '-99' : `Q${i}X`,
          name: /name|both/.test(fault) ? `Other ${i}` : word(i),
        }));
        const rows = faults
          .flatMap((fault, i) => (fault === 'row' ? [] : [`${word(i)},Q${i}X,${100 + i}`]))
          .reverse();
        const { values } = joined(
          map,
          ['id,name,code,n', ...rows.map((row, r) => `${r + 1},${row}`)].join('\n'),
        );
        expect(values).toEqual(faults.map((fault, i) => (/both|row/.test(fault) ? NONE : 100 + i)));
      }),
      { seed: 3, numRuns: 150 },
    );
  });
});

describe('where', () => {
  const rows = ['aa', 'bb'].flatMap((k, i) =>
    [2020, 2021].flatMap((year) =>
      ['Men', 'All people'].map((sex, s) => `${k},${sex},${year},${year + 10 * i + 100 * s + 5000}`),
    ),
  );
  const text = ['k,Sex,Year,n', ...rows].join('\n');

  it('offers every column that is needed, and takes them', async () => {
    expect(await failureOf(() => joined(named('aa', 'bb'), text))).toMatch(
      /where Sex=Men \(.*"All people"\) and use where Year=2021/,
    );
    expect(joined(named('aa', 'bb'), text, { where: { year: 2020, Sex: 'all people' } })).toMatchObject({
      values: [7120, 7130],
      caption: 'n, 2020, All people',
    });
  });

  it('lists the choices for a value that no row has', async () => {
    expect(await failureOf(() => joined(named('aa', 'bb'), text, { where: { Year: 1999 } }))).toContain(
      'no row has "1999" in "Year"; the choices are "2020", "2021"',
    );
  });

  it('picks from a packed key', async () => {
    const packed = 'unit,geo\\time\t2020\nNR,aa\t10\nNR,bb\t20\nPC,aa\t3\nPC,bb\t4';
    expect(await failureOf(() => joined(named('aa', 'bb'), packed))).toContain('where unit=NR');
    expect(joined(named('aa', 'bb'), packed, { where: { unit: 'PC' } }).values).toEqual([3, 4]);
  });
});

it("keeps a feature's own property called value", () => {
  const map = [
    { name: 'a', value: 'high' },
    { name: 'b', value: 'low' },
  ];
  expect(joined(map, 'k,n\na,10\nb,20')).toMatchObject({
    valueProperty: 'cartogram_value',
    warnings: [expect.stringContaining('cartogram_value')],
  });
});
