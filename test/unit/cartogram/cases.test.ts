// Small maps and tables, each with one of the faults that downloaded files have.
import { describe, expect, it } from 'vitest';
import { cartogram } from '../../../src/api/cartogram.ts';
import { cartogramSvg } from '../../../src/cartogram/draw/svg.ts';
import { loadMap } from '../../../src/io/map/read-map.ts';
import { loadTable } from '../../../src/io/table/load-table.ts';
import { useCli } from '../../support/cli.ts';
import { failureOf } from '../../support/failure.ts';
import {
  areaOf,
  box,
  featuresAt,
  fixture,
  mapOf,
  polygonsOf,
  readSvg,
  region,
  shoelace,
  worstError,
} from '../../support/maps.ts';

const PEOPLE = [1200, 3400, 560, 7800, 910, 2300];

async function made(map: string, table?: string, options = {}) {
  return cartogram(await loadMap(fixture(map), map), {
    table: table && (await loadTable(fixture(table), table)),
    ...options,
  });
}

describe('tables', () => {
  it.each([
    ['six.geojson', 'flags-year.csv', {}, PEOPLE, /flag/],
    ['six.geojson', 'landarea.csv', {}, PEOPLE, /^$/],
    ['six.geojson', 'flags.csv', {}, PEOPLE.with(4, null), /"3400 p".*no value.*"Elm"/],
    ['six.geojson', 'long.csv', { where: { Year: 2021 } }, PEOPLE.map((n) => n + 21), /^$/],
    ['six.geojson', 'packedkey.tsv', { value: '2021' }, PEOPLE.map((n) => n + 5), /^$/],
    ['twokeys.geojson', 'twokeys.csv', {}, PEOPLE, /^$/],
    ['twokeys.geojson', 'acs.csv', {}, PEOPLE, /second row of the header/],
    ['names.geojson', 'names.csv', {}, [335, 144, 113, 211, 1438, 124], /"World"/],
    ['minus99.geojson', 'minus99.csv', {}, PEOPLE, /joined 2 more regions.*"Birch", "Dogwood"/],
    ['six.geojson', 'subset.csv', { missing: 'drop' }, [1200, 3400], /4 regions with no value, left out/],
    [
      'six.geojson',
      'subset.csv',
      { missing: 'zero' },
      [1200, 3400, 0, 0, 0, 0],
      /4 regions with no value, taken as 0/,
    ],
    ['six.geojson', 'rate.csv', {}, [3.1, 4.5, 6, 2.2, 9.1, 5], /set density/],
    ['six-shapefile.zip', 'six.csv', {}, PEOPLE, /^$/],
    ['six.geojson', 'six.xlsx', {}, PEOPLE, /^$/],
  ])('%s with %s and %j', async (map, table, options, values, warning) => {
    const { geojson, report } = await made(map, table, options);
    expect(geojson.features.map(({ properties }) => properties.value)).toEqual(values);
    expect(worstError(geojson, values)).toBeLessThan(0.001);
    expect(report.warnings.join(' ')).toMatch(warning);
  });

  it('refuses an empty column beside a year', async () => {
    expect(await failureOf(() => made('six.geojson', 'blank-year.csv'))).toContain('"people" is empty');
  });

  it('gives labels and ids', async () => {
    const { features, words } = readSvg(cartogramSvg(await made('six.geojson', 'labels.csv')));
    expect(features.map(({ id }) => id)).toEqual(['Alder', 'Birch', 'Cedar', 'Dogwood', 'Elm', 'Fir']);
    expect(words('labels')).toEqual(['AL', 'BI', 'CE', 'DO', 'EL', 'FI']);
  });
});

/** A ring's corners, about the middle of its box and at unit area. */
function normalized(ring: number[][]) {
  const middle = [0, 1].map(
    (k) => (Math.min(...ring.map((p) => p[k])) + Math.max(...ring.map((p) => p[k]))) / 2,
  );
  return ring.map((point) => point.map((value, k) => (value - middle[k]) / Math.sqrt(shoelace(ring))));
}

describe('shapes', () => {
  it.each([
    [1, 199],
    [1, 2000],
    [5, 1],
  ])('a free island is only scaled, for the values %d and %d', async (...values) => {
    const given = await loadMap(fixture('island.geojson'), 'island.geojson');
    const [before, after] = [given, (await cartogram(given, { values })).geojson].map(({ features }) =>
      normalized(polygonsOf(features[0])[0][0]),
    );
    const misses = before.map(([x, y]) => Math.min(...after.map(([u, v]) => Math.hypot(u - x, v - y))));
    expect(Math.max(...misses)).toBeLessThan(0.04);
  });

  it("an islet keeps its share of its region's area", async () => {
    const areas = polygonsOf((await made('parts.geojson')).geojson.features[0]).map(([ring]) =>
      shoelace(ring),
    );
    expect(areas[1] / (areas[0] + areas[1])).toBeCloseTo(0.2, 4);
  });

  it('an archipelago shrinks as a whole', async () => {
    const islands = {
      ...region('islands', []),
      geometry: { type: 'MultiPolygon', coordinates: [[box(0, 0, 900)], [box(-1500, 0, 30)]] },
    };
    const { geojson, report } = await cartogram(mapOf(islands, region('main', [box(3000, 0, 1000)])), {
      values: [1, 40],
    });
    const xs = polygonsOf(geojson.features[0])
      .flat(2)
      .map(([x]) => x);
    const scale = Math.sqrt(areaOf(geojson.features[0]) / (900 ** 2 + 30 ** 2));
    expect((Math.max(...xs) - Math.min(...xs)) / 2400 / scale).toBeCloseTo(1, 1);
    expect(report.converged).toBe(true);
  });

  it('the world is cut through the sea', async () => {
    const { geojson, report } = await made('cut.geojson');
    expect(geojson.features.map((feature) => polygonsOf(feature).length)).toEqual([1, 1, 1, 1]);
    expect(report.warnings).toEqual([]);
  });

  it('where no sea runs from pole to pole, the least land is cut, and named', async () => {
    const bands = [
      region('a', [box(-179, 0, 130, 30)]),
      region('b', [box(-60, 31, 130, 30)]),
      region('c', [box(60, -31, 115, 30)]),
      region('d', [box(170, 40, 15, 5)]),
    ];
    const { report } = await cartogram(mapOf(...bands), { values: [4, 3, 4, 0.1] });
    expect(report.warnings).toEqual([expect.stringMatching(/^1 region with land on both edges.*"d"$/)]);
  });

  it('far specks go to insets at the same scale, and the mainland fills the picture', async () => {
    const result = await made('faraway.geojson');
    const picture = readSvg(cartogramSvg(result));
    expect(picture.landShare).toBeGreaterThan(0.45);
    expect(readSvg(cartogramSvg(result, { insets: false })).landShare).toBeLessThan(0.02);
    const scales = polygonsOf(picture.features[1]).map(([ring], p) =>
      Math.abs(shoelace(ring) / shoelace(polygonsOf(result.geojson.features[1])[p][0])),
    );
    expect(scales.map((scale) => scale / scales[0])).toEqual([1, expect.closeTo(1, 1), expect.closeTo(1, 1)]);
    expect(picture.group('insets').rect).toHaveLength(2);
  });
});

describe('the command', () => {
  const folderWith = useCli();
  const filesOf = (...names: string[]) => Object.fromEntries(names.map((name) => [name, fixture(name)]));

  it('offers a --where that works', async () => {
    const folder = folderWith(filesOf('six.geojson', 'long.csv'));
    const [offer] = /--where \S+/.exec(
      (await folder.run('cartogram six.geojson long.csv -o out.svg')).stderr,
    );
    expect(offer).toBe('--where Year=2021');
    await folder.run(`cartogram six.geojson long.csv ${offer} -o out.svg`);
    expect(readSvg(folder.read('out.svg').toString()).words('title')).toEqual(['People, 2021']);
  });

  it("moves a topology's other objects and an overlay with the map, and writes each beside it", async () => {
    const mill = {
      type: 'Feature',
      properties: { name: 'Mill' },
      geometry: { type: 'Point', coordinates: [1050, 200] },
    };
    const folder = folderWith({
      ...filesOf('layers.topojson', 'six.geojson', 'six.csv'),
      'mills.json': JSON.stringify(mill),
    });
    await folder.run('cartogram layers.topojson --overlay mills.json -o out.geojson');
    const [map, towns, nation, mills] = ['', '.towns', '.nation', '.mills'].map((layer) =>
      JSON.parse(folder.read(`out${layer}.geojson`).toString()),
    );
    const holderOf = ({ features }) =>
      featuresAt(map, features[0].geometry.coordinates).map(({ properties }) => properties.name);
    expect([towns, mills].map(holderOf)).toEqual([['A'], ['B']]);
    expect(towns.features[0].geometry.coordinates[0]).toBeLessThan(700);
    expect(areaOf(nation.features[0]) / (areaOf(map.features[0]) + areaOf(map.features[1]))).toBeCloseTo(
      1,
      9,
    );
    await folder.run('cartogram layers.topojson -o out.svg');
    const picture = readSvg(folder.read('out.svg').toString());
    expect([picture.group('layer-nation').path.length, picture.words('place-names')]).toEqual([1, ['Town']]);
    expect(
      (await folder.run('cartogram six.geojson six.csv --overlay mills.json -o no.svg')).stderr,
    ).toContain('mills.json: its coordinates are not those of six.geojson');
    expect((await folder.run('cartogram layers.topojson --degrees -o no.geojson')).stderr).toContain(
      'layers.topojson: it was given flat',
    );
    expect(folder.list().filter((name) => name.startsWith('no.'))).toEqual([]);
  });
});
