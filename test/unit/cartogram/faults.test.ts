// Files that once gave a wrong map without a word.
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { cartogram } from '../../../src/api/cartogram.ts';
import { readMap } from '../../../src/io/map/read-map.ts';
import { loadTable } from '../../../src/io/table/load-table.ts';
import { failureOf } from '../../support/failure.ts';
import {
  areaOf,
  box,
  fixture,
  mapOf,
  polygonsOf,
  region,
  rowMap,
  tableOf,
  worstError,
} from '../../support/maps.ts';

const mapIn = (name: string) => readMap(fixture(name), name);
const valuesOf = ({ regions }) => regions.map(({ value }) => value);

describe('running numbers', () => {
  const map = rowMap(['Bayern', 'Berlin', 'Hessen'].map((name, i) => ({ name, cartogram_id: i + 1 })));
  const table = (...names) =>
    tableOf(
      `Region Id,Region Data,Region Name\n${names.map((name, i) => `${i + 1},${10 * i + 10},${name}`).join('\n')}`,
    );

  it('do not join a table of other places, unless that is asked for', async () => {
    const other = table('Alabama', 'Arizona', 'California');
    expect(await failureOf(() => cartogram(map, { table: other }))).toMatch(
      /^INVALID_VALUES t.csv: only running numbers.*"Bayern" would get the row of "Alabama".*set property/,
    );
    const asked = await cartogram(map, { table: other, property: 'cartogram_id', key: 'Region Id' });
    expect(valuesOf(asked)).toEqual([10, 20, 30]);
  });

  it('do not match a property of small numbers either, but official codes with gaps do', async () => {
    const lengths = rowMap(
      ['Alder', 'Birch', 'Cedar', 'Elm'].map((name, f) => ({ name, size: 2 + (f % 2) })),
    );
    expect(await failureOf(() => cartogram(lengths, { table: table('Bayern', 'Berlin', 'Hessen') }))).toMatch(
      /only running/,
    );
    const states = rowMap([
      { name: 'Alabama', id: 1 },
      { name: 'Alaska', id: 2 },
      { name: 'Arizona', id: 4 },
    ]);
    const coded = tableOf('fips,state,n\n1,AL,5\n2,AK,1\n4,AZ,7');
    expect(valuesOf(await cartogram(states, { table: coded }))).toEqual([5, 1, 7]);
  });

  it('join where some names agree, or one side has none', async () => {
    for (const given of [table('Bavaria', 'Berlin', 'Hesse'), table('', '', '')])
      expect(valuesOf(await cartogram(map, { table: given }))).toEqual([10, 20, 30]);
  });
});

describe('integers above 2^53', () => {
  const ids = [0, 2, 4, 6, 8, 10].map((k) => String(5221366101706051585n + BigInt(k)));
  const rows = ids.map((id, i) => [id, 10 + i]).reverse();
  const sheet = rows
    .map(
      (row, r) =>
        `<row r="${r + 1}"><c r="A${r + 1}"><v>${row[0]}</v></c><c r="B${r + 1}"><v>${row[1]}</v></c></row>`,
    )
    .join('');
  const book = unzipSync(fixture('hidden-sheet.xlsx'));
  for (const path of Object.keys(book).filter((each) => /worksheets\/sheet/.test(each)))
    book[path] = strToU8(
      strFromU8(book[path])
        .replace(/<dimension[^>]*>/, '')
        .replace(/<sheetData>.*<\/sheetData>/s, `<sheetData>${sheet}</sheetData>`),
    );

  it.each([
    ['t.csv', strToU8(`cell,n\n${rows.join('\n')}`)],
    ['t.json', strToU8(`[${rows.map(([id, n]) => `{"cell":${id},"n":${n}}`)}]`)],
    ['t.xlsx', zipSync(book)],
  ])('are joined on and kept, with %s', async (name, bytes) => {
    const result = await cartogram(mapIn('big-id.geojson'), { table: await loadTable(bytes, name) });
    expect(valuesOf(result)).toEqual([10, 11, 12, 13, 14, 15]);
    expect(result.geojson.features.map(({ id, properties }) => [id, properties.cell])).toEqual(
      ids.map((id) => [id, id]),
    );
  });

  it('are kept in TopoJSON, and are not taken for the values', async () => {
    const text = String(fixture('layers.topojson')).replace(/"type": ?"Polygon"/, `$&,"id":${ids[0]}`);
    const { geojson } = await cartogram(readMap(strToU8(text), 'a.topojson'));
    expect(geojson.features[0].id).toBe(ids[0]);
    expect((await cartogram(mapIn('big-id.geojson'))).report.value).toBe('pop');
  });
});

describe('the later rings of a polygon', () => {
  it.each([
    ['island-first.geojson', [100, 900, 200]],
    ['island-second.geojson', [100, 100, 200]],
  ])('are parts where they lie outside the first, in %s', async (name, values) => {
    const { geojson, report } = await cartogram(mapIn(name), { value: 'pop' });
    expect(polygonsOf(geojson.features[1]).map(({ length }) => length)).toEqual([1, 1]);
    expect(worstError(geojson, values)).toBeLessThan(0.001);
    expect(report.warnings).toEqual([expect.stringMatching(/separate lands.*"Brent"/)]);
  });

  it('are sorted into lands, lakes and islands in lakes, in any order', async () => {
    const rings = [box(1400, 400, 200), box(1200, 200, 600), box(3000, 0, 100), box(1000, 0, 1000)];
    const [feature] = (await cartogram(mapOf(region('a', rings)), { values: [1] })).geojson.features;
    expect(areaOf(feature)).toBeCloseTo(1000 ** 2 - 600 ** 2 + 200 ** 2 + 100 ** 2, 2);
  });

  it('stay holes across the antimeridian', async () => {
    const rings = [box(170, 0, -340, 20), box(-178, 5, 4)];
    const { geojson, report } = await cartogram(mapOf(region('a', rings)), { values: [1] });
    expect([polygonsOf(geojson.features[0]).map(({ length }) => length), report.warnings]).toEqual([[2], []]);
  });
});

it('wraps longitudes that have gone round the globe if a projection is named, and hints at that if not', async () => {
  const map = mapIn('wrapped.geojson');
  expect((await cartogram(map)).report.warnings).toEqual([expect.stringMatching(/-530.*set projection/)]);
  const { plane, geojson, report } = await cartogram(map, { projection: 'azimuthal' });
  expect([plane.longitude, plane.latitude, report.warnings]).toEqual([expect.closeTo(-168.5, 1), 61, []]);
  expect(worstError(geojson, [1, 4, 2, 5, 3, 6])).toBeLessThan(0.001);
});

it('takes a hidden sheet only when it is named', async () => {
  const read = (sheet?: string) => loadTable(fixture('hidden-sheet.xlsx'), 'h.xlsx', { sheet });
  const { sheets, warnings } = await read();
  expect(warnings).toEqual([expect.stringContaining(`(hidden: "${sheets[1]}")`)]);
  expect((await read(sheets[1])).sheets[0]).toBe(sheets[1]);
});
