// What it takes for a picture to be published as it comes: names, colours, the frame and the title.
import { lab } from 'd3-color';
import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { cartogram, cartogramPng, cartogramSvg } from '../../../../src/api/cartogram.ts';
import { loadMap } from '../../../../src/io/map/read-map.ts';
import { readTable } from '../../../../src/io/table/read-table.ts';
import { failureOf } from '../../../support/failure.ts';
import {
  box,
  fixture,
  gridMap,
  mapOf,
  readSvg,
  region,
  rowMap,
  tableOf,
  worstError,
} from '../../../support/maps.ts';

const NAMES = ['Ashby', 'Brent', 'Corve', 'Dunmow', 'Elston', 'Frome'];
const VOTES = [1000, 1450, 1900, 2350, 2800, 3250];
const valuesOf = ({ regions }) => regions.map(({ value }) => value);
const made = async (map: string, table?: string, options = {}) =>
  cartogram(await loadMap(fixture(map), map), {
    table: table && readTable(fixture(table), table),
    ...options,
  });
const keyOf = ({ colorKey }) => colorKey.entries.map(({ label }) => label);

describe('names', () => {
  it("are the map's, though the join is by code, and codes are categories", async () => {
    const result = await made('coded.geojson', 'coded.csv', { color: 'dep' });
    expect(readSvg(cartogramSvg(result)).words('labels')).toEqual(NAMES);
    expect(cartogramSvg(result)).toContain('<title>Ashby: 1,000</title>');
    expect(keyOf(result)).toEqual(['75', '77', '91', '92', '93', '94']);
    expect(keyOf(await made('coded.geojson', 'coded.csv', { color: 'dep', breaks: [80] }))).toEqual([
      'under 80',
      '80 or more',
    ]);
  });

  it("are the table's if the map has only codes, whatever their header says", async () => {
    const map = rowMap(NAMES.map((_, f) => ({ name: `E0600000${f}` })));
    const { regions } = await cartogram(map, { table: tableOf(fixture('coded.csv')) });
    expect(regions.map(({ name }) => name)).toEqual(NAMES);
  });

  it('offer no country for a group of countries, but one for a slip', async () => {
    const map = rowMap(
      ['France', 'Kenya', 'Chile', 'Peru', 'Japan', 'South Africa', 'Philippines'].map((name) => ({ name })),
    );
    const table = tableOf(
      'name,n\nFrance,1\nKenya,1\nChile,1\nPeru,1\nJapan,1\nAfrica,5\nSouth America,4\nPhillipines,1',
    );
    const offers = (await cartogram(map, { table })).report.warnings.join().match(/"[^"]*" may be "[^"]*"/g);
    expect(offers).toEqual(['"Phillipines" may be "Philippines"']);
  });
});

describe('colours', () => {
  it('follow a palette and breaks, and the values if no column is named', async () => {
    const result = await made('coded.geojson', 'coded.csv', { palette: 'Viridis', breaks: [1450, 3000] });
    expect(keyOf(result)).toEqual(['under 1,450', '1,450 to 3,000', '3,000 or more']);
    const colors = result.colorKey.entries.map(({ color }) => color);
    expect(result.regions.map(({ color }) => colors.indexOf(color))).toEqual([0, 1, 1, 1, 1, 2]);
    // The middle of matplotlib's viridis.
    expect(colors[1]).toMatch(/^#219[01]8[cd]$/);
    expect(lab(colors[0]).l).toBeLessThan(lab(colors[2]).l);
    const own = await made('coded.geojson', 'coded.csv', { palette: 'red,rgb(0,0,255)', breaks: [2000] });
    expect(own.colorKey.entries.map(({ color }) => color)).toEqual(['#ff0000', '#0000ff']);
  });

  it.each([
    [{ palette: 'virdis' }, /no palette "virdis".*Viridis/],
    [{ breaks: [5, 2] }, /rising order/],
    [{ breaks: [5], color: 'Area' }, /"Area" holds no numbers/],
  ])('refuse %j', async (options, message) => {
    expect(await failureOf(() => made('coded.geojson', 'coded.csv', options))).toMatch(message);
  });

  it('of many regions are shades of one hue for each larger unit', async () => {
    const map = gridMap(14);
    for (const [f, { properties }] of map.features.entries())
      properties.state = `s${Number(f % 14 < 7)}${Number(f < 98)}`;
    const { regions } = await cartogram(map, { values: map.features.map(() => 1) });
    const hues = regions.map(({ color }) => Math.atan2(lab(color).b, lab(color).a));
    expect([1, 14, 7, 98].map((f) => Math.abs(hues[f] - hues[0]) < 0.1)).toEqual([true, true, false, false]);
    expect(regions[1].color).not.toBe(regions[0].color);
  });
});

describe('the frame', () => {
  it('has no box or caption for specks, and says that they are left out', async () => {
    const result = await made('specks.geojson');
    const picture = readSvg(cartogramSvg(result));
    expect([picture.group('insets'), picture.words('credit')]).toEqual([
      undefined,
      ['Not shown: some far islands (too small to see).'],
    ]);
    expect(picture.landShare).toBeGreaterThan(0.5);
    expect(result.geojson.features.map(({ geometry }) => geometry.coordinates.length)).toEqual([2, 2]);
  });

  it('leaves out a far land with no value unless it is asked for, and never a neighbour', async () => {
    const map = mapOf(...gridMap(3, 1).features, region('Ice', [box(0, -1500, 3000, 1000)]));
    const drawn = async (missing?) =>
      readSvg(cartogramSvg(await cartogram(map, { values: [1, 2, null, null], missing })));
    const [usual, asked] = [await drawn(), await drawn('keep')];
    expect([usual.features.map(({ id }) => id), usual.words('credit')]).toEqual([
      ['r0', 'r1', 'r2'],
      ['Not shown: Ice (no data).'],
    ]);
    expect([asked.features.length, asked.words('credit')]).toEqual([4, []]);
  });
});

describe('files', () => {
  it.each([
    ['the smaller', [1, 2, 3, 4, 5, 6, null, null], [1, 2, 3, 4, 5, 6]],
    ['the larger', [null, null, null, null, null, null, 1, 5], [1, 5]],
    ['both', [1, 2, 3, 4, 5, 6, 6, 15], [1, 2, 3, 4, 5, 6]],
  ])('with two levels lose one, where %s have values', async (_, values, kept) => {
    const result = await made('two-levels.geojson', undefined, { values });
    expect([valuesOf(result), result.report.converged]).toEqual([kept, true]);
    expect(worstError(result.geojson, kept)).toBeLessThan(0.001);
    expect(result.report.warnings).toEqual([expect.stringContaining('two levels')]);
  });

  it('with a stacked header are read, and give the title', async () => {
    const result = await made('coded.geojson', 'stacked-header.csv');
    expect([valuesOf(result), result.caption]).toEqual([VOTES, 'Residents, 2010, Total']);
    const merged = tableOf('name,2010,,2020,\n,Men,Women,Men,Women\nr0,1,2,3,4\nr1,5,6,7,8');
    const keysBelow = tableOf(',2010,,2020,\nname,Men,Women,Men,Women\nr0,1,2,3,4\nr1,5,6,7,8');
    const keysLast = tableOf('Year,Year,name\n2020,2020,\nMen,Women,\n3,4,r0\n7,8,r1');
    for (const table of [merged, keysBelow, keysLast])
      expect(valuesOf(await cartogram(gridMap(2, 1), { table, value: '2020, Women' }))).toEqual([4, 8]);
  });

  it('in Shift JIS are read if the names tell, and else the error offers an encoding', async () => {
    const result = await made('sjis.geojson', 'sjis.csv');
    expect([valuesOf(result), result.caption]).toEqual([[100, 200, 300], '人口']);
    expect(await failureOf(() => made('coded.geojson', 'sjis.csv'))).toContain('set encoding');
  });

  it('whose column is only a year get a title from their name', async () => {
    const table = readTable(Buffer.from('name,2020,2021\nr0,1,2\nr1,3,4'), 'data/wheat_harvest.csv');
    const result = await cartogram(gridMap(2, 1), { table, value: '2021' });
    expect(readSvg(cartogramSvg(result)).words('title')).toEqual(['Wheat harvest, 2021']);
  });
});

it('is drawn as a PNG, with its areas and its text, and names the text that the font lacks', async () => {
  const result = await cartogram(gridMap(2, 1), { table: tableOf('name,n,Color\nr0,1,red\nr1,3,blue') });
  const counted = async (title: string, warnings = []) => {
    const { width, data } = decode(await cartogramPng(result, { title, labels: false, warnings }));
    const count = (color: number) =>
      new Uint32Array(data.slice().buffer).filter((pixel) => pixel === 0xff000000 + color).length;
    return { width, ratio: count(0xff0000) / count(0xff), ink: count(0x1a1a1a), warnings };
  };
  const [one, three] = [await counted('Łódź'), await counted('Łódź Łódź Łódź')];
  expect(one).toMatchObject({ ratio: expect.closeTo(3, 1), warnings: [] });
  expect([one.width >= 1000, one.ink > 500, three.ink / one.ink]).toEqual([true, true, expect.closeTo(3, 0)]);
  expect((await counted('人口')).warnings).toEqual([expect.stringContaining('lacks letters of "人口"')]);
});
