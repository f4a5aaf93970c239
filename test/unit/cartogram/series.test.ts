import { describe, expect, it } from 'vitest';
import { cartogramDegrees, cartogramSeries, cartogramSvg } from '../../../src/api/cartogram.ts';
import { readMap } from '../../../src/io/map/read-map.ts';
import { useCli } from '../../support/cli.ts';
import { failureOf } from '../../support/failure.ts';
import {
  areaOf,
  crossingsOf,
  fixture,
  gifFrames,
  gridMap,
  polygonsOf,
  readSvg,
  rowMap,
  shoelace,
  tableOf,
} from '../../support/maps.ts';

const VALUES = { 1950: [9, 1, 2, 4], 2000: [3, 30, 6, 9], 2020: [8, 8, 1, 15] };
const years = Object.entries(VALUES);
const LONG = `name,Year,people\n${years
  .flatMap(([year, values]) => values.map((n, r) => `r${r},${year},${n}`))
  .reverse()
  .join('\n')}`;
const wide = (header: string) =>
  `name,${header}\n${[0, 1, 2, 3].map((r) => `r${r},${years.map(([, values]) => values[r])}`).join('\n')}`;
const ringsOf = ({ geojson }) => geojson.features.flatMap(polygonsOf).flat();

describe('a series', () => {
  it.each([
    ['a row for each year', gridMap(2), LONG],
    ['a column for each year', gridMap(2), wide('1950,2000,2020')],
    ['columns with years in their names', gridMap(2), wide('pop_1950,pop_2000,pop_2020')],
    [
      'properties',
      rowMap(
        [0, 1, 2, 3].map((r) => Object.fromEntries(years.map(([year, values]) => [`POP${year}`, values[r]]))),
      ),
      '',
    ],
  ])('from %s has one scale, and rings that can be tweened', async (_, map, text) => {
    const series = await cartogramSeries(map, { table: text ? tableOf(text) : undefined });
    expect(series.map(({ time }) => time)).toEqual(Object.keys(VALUES));
    for (const year of series) {
      // The year with the largest total, 48, has the map's own area.
      const errors = year.geojson.features.map(
        (feature, f) => (areaOf(feature) * 48) / 4e6 / VALUES[year.time][f] - 1,
      );
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.001);
      expect([crossingsOf(year.geojson), year.report.converged, year.report.valuePerArea]).toEqual([
        0,
        true,
        expect.closeTo(48 / 4e6, 9),
      ]);
      expect(ringsOf(year).map(({ length }) => length)).toEqual(
        ringsOf(series[0]).map(({ length }) => length),
      );
    }
    // Points that neighbours share in one year are the same points in the others, and halfway no ring is turned over.
    const sharing = (year) =>
      ringsOf(year)
        .flat()
        .map(String)
        .map((point, __, all) => all.indexOf(point));
    expect(sharing(series[1])).toEqual(sharing(series[0]));
    const halfway = ringsOf(series[0]).map((ring, r) =>
      ring.map((point, i) => point.map((x, k) => (x + ringsOf(series[1])[r][i][k]) / 2)),
    );
    expect(Math.min(...halfway.map(shoelace))).toBeGreaterThan(0);
  });

  it('has pictures with one frame, key, insets and colours', async () => {
    const text = 'name,Year,n\nWest,1990,1\nEast,1990,3\nWest,2020,7\nEast,2020,5';
    const series = await cartogramSeries(readMap(fixture('faraway.geojson'), 'far'), {
      table: tableOf(text),
      palette: 'viridis',
    });
    const svgs = series.map((year) => cartogramSvg(year, { title: 'People' }));
    const [first, second] = svgs.map(readSvg);
    expect([first.words('title'), second.words('title')]).toEqual([['People, 1990'], ['People, 2020']]);
    expect(svgs[1].split('\n')[1]).toBe(svgs[0].split('\n')[1]);
    for (const part of ['legend', 'insets']) expect(second.group(part)).toEqual(first.group(part));
    expect(second.landShare / first.landShare).toBeCloseTo(3, 1);
    expect(new Set([first, second].flatMap(({ features }) => features.map(({ fill }) => fill))).size).toBe(4);
    expect(cartogramDegrees(series[0]).warnings.join()).toContain('no longer have the same points');
  });

  it('keeps a region that lacks only some years, and leaves out a year with nothing', async () => {
    const table = tableOf('name,1990,2000,2010\nr0,1,2,0\nr1,,5,0\nr2,1,1,0');
    const series = await cartogramSeries(gridMap(2), { table, missing: 'drop' });
    expect(series.map(({ regions }) => regions.map(({ value }) => value))).toEqual([
      [1, null, 1],
      [2, 5, 1],
    ]);
    expect(series[0].report.warnings.join()).toMatch(/left out "2010".*left out: "r3".*in some years.*"r1"/);
    expect(areaOf(series[1].geojson.features[0]) / areaOf(series[0].geojson.features[0])).toBeCloseTo(2, 2);
  });

  it('of densities multiplies every area by one factor', async () => {
    const series = await cartogramSeries(gridMap(2, 1), {
      table: tableOf('name,1990,2000\nr0,10%,30%\nr1,20%,40%'),
      density: true,
    });
    const areas = series.flatMap(({ geojson }) => geojson.features.map(areaOf));
    expect(areas.map((area) => area / areas[0])).toEqual(
      [1, 2, 3, 4].map((ratio) => expect.closeTo(ratio, 2)),
    );
  });

  it.each([
    [LONG, { years: [1960] }, /no values for "1960"; they run from "1950" to "2020"/],
    [`${LONG}\nr0,1950,2`, {}, /line 14.*on line 13 too/],
    [LONG.replace('r2,2000,6', 'r2,2000,-6'), {}, /line 7.*negative/],
    ['name,n\nr0,1\nr1,2', {}, /no column "Year", and no columns named for years/],
  ])('names what is wrong: %#', async (text, options, message) => {
    expect(await failureOf(() => cartogramSeries(gridMap(2), { table: tableOf(text), ...options }))).toMatch(
      message,
    );
  });
});

describe('the command', () => {
  const folderWith = useCli();
  const FILES = { 'grid.json': JSON.stringify(gridMap(2)), 't.csv': LONG };

  it('writes a file for each year that is asked for, and no other', async () => {
    const folder = folderWith(FILES);
    const { stdout } = await folder.run(
      'cartogram grid.json t.csv --series Year --years 1950..2020/50 -o y.geojson --json',
    );
    expect(folder.list().filter((name) => name.startsWith('y.'))).toEqual([
      'y.1950.geojson',
      'y.2000.geojson',
    ]);
    expect(JSON.parse(stdout).series.map(({ time }) => time)).toEqual(['1950', '2000']);
    const [early, late] = [1950, 2000].map((year) =>
      JSON.parse(String(folder.read(`y.${year}.geojson`))).features.reduce(
        (total, feature) => total + areaOf(feature),
        0,
      ),
    );
    expect(Math.abs(late / early / 3 - 1)).toBeLessThan(0.003);
    expect((await folder.run('cartogram grid.json t.csv --series Year -o -')).stderr).toContain(
      'must name a file',
    );
  });

  it('writes an animation, with frames between the years', async () => {
    const folder = folderWith(FILES);
    await folder.run('cartogram grid.json t.csv --series Year --width 200 -o y.gif');
    expect([folder.read('y.gif').readUInt16LE(6), gifFrames(folder.read('y.gif'))]).toEqual([200, 13]);
  });
});
