// projected.zip is six.geojson, with Alder renamed, as GDAL writes it in Web Mercator (code page 1250) and in UTM.
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { cartogram, cartogramDegrees, cartogramSteps } from '../../../../src/api/cartogram.ts';
import { loadMap, readMap } from '../../../../src/io/map/read-map.ts';
import { failureOf } from '../../../support/failure.ts';
import { fixture } from '../../../support/maps.ts';

const FILES = unzipSync(fixture('projected.zip'));
const corners = ({ geometry }) =>
  geometry.coordinates[0]
    .slice(1)
    .map((point) => point.map((value) => value.toFixed(6)).join())
    .sort();

async function read(change = {}, options = {}) {
  const warnings = [];
  const files = Object.entries({ ...FILES, ...change }).filter(([, contents]) => contents);
  const { objects } = await loadMap(zipSync(Object.fromEntries(files)), 'a.zip', { warnings, ...options });
  return { ...objects, warnings };
}

it.each(['mercator', 'utm'])('takes %s back to degrees, with its encoding', async (name) => {
  const { [name]: map, warnings } = await read();
  expect(map.features.map(corners)).toEqual(readMap(fixture('six.geojson'), 'six').features.map(corners));
  expect([map.features[0].properties, warnings]).toEqual([{ name: 'Łódź', code: 'AL' }, []]);
});

it('warns of an encoding that it had to guess, unless it is given', async () => {
  const unstated = { 'mercator.cpg': undefined, 'mercator.dbf': FILES['mercator.dbf'].with(29, 0) };
  expect((await read(unstated)).warnings).toEqual([
    expect.stringContaining('mercator.dbf: no encoding is stated'),
  ]);
  expect((await read(unstated, { encoding: 'windows-1250' })).mercator.features[0].properties.name).toBe(
    'Łódź',
  );
});

it('warns of a projection that it does not know, and leaves the map flat', async () => {
  const { utm, warnings } = await read({ 'utm.prj': strToU8('PROJCS["mine"]') });
  expect(warnings).toEqual([expect.stringContaining('utm.prj')]);
  expect(utm.features[0].geometry.coordinates[0][0][1]).toBeGreaterThan(5e6);
});

it('finds files in folders and in capitals, and skips deleted records', async () => {
  const files = Object.entries(FILES).map(([path, contents]) => [`data/${path.toUpperCase()}`, contents]);
  const { objects } = await loadMap(
    zipSync({ ...Object.fromEntries(files), '__MACOSX/data/._UTM.SHP': strToU8('x') }),
    'a.zip',
  );
  expect(Object.keys(objects)).toEqual(['MERCATOR', 'UTM']);
  const { utm } = await read({ 'utm.dbf': FILES['utm.dbf'].with(FILES['utm.dbf'][8], 0x2a) });
  expect(utm.features.map(({ properties }) => properties.code)).toEqual(['BI', 'CE', 'DO', 'EL', 'FI']);
});

it.each(['utm.shp', 'utm.dbf'])('refuses %s cut short', async (path) => {
  expect(await failureOf(() => read({ [path]: FILES[path].subarray(0, -40) }))).toBe(
    `INVALID_FILE a.zip, ${path}: the file is damaged or cut short`,
  );
});

it('gives a map or a typed error for any damage', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('utm.shp', 'utm.dbf', 'utm.prj'),
      fc.nat(400),
      fc.constantFrom(0, 1, 0x7f, 0xff),
      async (path, at, byte) => {
        const bytes = zipSync(
          { ...FILES, [path]: FILES[path].with(at % FILES[path].length, byte) },
          { level: 0 },
        );
        const start = async () =>
          cartogramSteps(await loadMap(bytes, 'a.zip'), { object: 'utm', values: [1, 1, 1, 1, 1, 1] }).next();
        await start().catch(() => failureOf(start));
      },
    ),
    { seed: 2, numRuns: 300 },
  );
});

const middleOf = ({ features }) => {
  const points = features.flatMap(({ geometry }) => geometry.coordinates[0]);
  return [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return (Math.min(...values) + Math.max(...values)) / 2;
  });
};

it.each([
  ['polar-3413.zip', 72.5],
  ['south-africa-2053.zip', -25.5],
])('puts %s at the latitude where GDAL does', async (name, latitude) => {
  const { objects } = await loadMap(fixture(name), name);
  expect(middleOf(Object.values(objects)[0])[1]).toBeCloseTo(latitude, 1);
});

it('leaves flat, and keeps from degrees, a grid with a parameter that it does not know', async () => {
  const prj = strFromU8(FILES['utm.prj']).replace('PARAMETER', 'PARAMETER["Skew",3],PARAMETER');
  const { utm, warnings } = await read({ 'utm.prj': strToU8(prj) });
  expect(warnings).toEqual([expect.stringContaining('cannot be turned into degrees')]);
  const result = await cartogram(utm, { values: [1, 1, 1, 1, 1, 1] });
  expect(await failureOf(() => cartogramDegrees(result))).toMatch(/^INVALID_OPTION.*cannot be undone/);
});

it('keeps every digit of a long integer field', async () => {
  const ids = [0, 1, 2, 3, 4, 5].map((k) => String(5221366101706051585n + BigInt(k)));
  const header = Buffer.alloc(65);
  header.set([3, 99, 1, 1, ids.length, 0, 0, 0, 65, 0, 21]);
  header.write('cell', 32);
  header.set([0x4e, 0, 0, 0, 0, 20], 43);
  header[64] = 0x0d;
  const dbf = Buffer.concat([header, Buffer.from(ids.map((id) => id.padStart(21)).join(''))]);
  const { utm, warnings } = await read({ 'utm.dbf': dbf });
  expect(utm.features.map(({ properties }) => properties.cell)).toEqual(ids);
  expect(warnings).toEqual([expect.stringContaining('kept as text')]);
});

it('refuses an archive whose contents do not match their checksum', async () => {
  const bytes = zipSync({ 'utm.shp': FILES['utm.shp'] }, { level: 0 });
  expect(await failureOf(() => loadMap(bytes.with(200, bytes[200] ^ 1), 'a.zip'))).toMatch(
    /utm.shp.*checksum/,
  );
});
