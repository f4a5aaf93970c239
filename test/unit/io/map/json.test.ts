import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { cartogram } from '../../../../src/api/cartogram.ts';
import { readMap } from '../../../../src/io/map/read-map.ts';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { readTable } from '../../../../src/io/table/read-table.ts';
import { parseJson } from '../../../../src/io/text/json.ts';
import { readProject } from '../../../../src/viewer/surface/files/project.ts';
import { failureOf } from '../../../support/failure.ts';

const nested = (levels: number) => '['.repeat(levels) + ']'.repeat(levels);
const DEEP = strToU8(`{"asset":{"version":"2.0"},\n"extras":${nested(100_000)}}`);

it.each([
  ['a map', () => readMap(DEEP, 'a.json')],
  ['a table', () => readTable(DEEP, 'a.json')],
  ['glTF', () => readMesh(DEEP, 'a.gltf')],
  ['a project', () => readProject(zipSync({ 'project.json': DEEP }), 'a.equimap')],
])('refuses %s that is nested too deep', async (_, read) => {
  expect(await failureOf(read)).toMatch(/^LIMIT_EXCEEDED a\..*line 2: .*limit of 200 levels/);
});

it('reads JSON at the limit, and counts no bracket in a string', () => {
  expect(JSON.stringify(parseJson(nested(200), 'a', 'JSON'))).toBe(nested(200));
  const text = `"\\${'['.repeat(300)} NaN 12345678901234567891 `;
  expect(parseJson(JSON.stringify([text]), 'a', 'JSON')).toEqual([text]);
});

it('refuses GeometryCollections that are nested too deep, in an object that was never JSON', async () => {
  let geometry = { type: 'Point', coordinates: [0, 0] };
  for (let level = 0; level < 50_000; level++)
    geometry = { type: 'GeometryCollection', geometries: [geometry] };
  expect(await failureOf(() => cartogram(geometry))).toMatch(/^LIMIT_EXCEEDED.*limit of 32 deep/);
});

it('turns only long integers into text, and never a coordinate', () => {
  const long = '9007199254740993';
  const text = `{"id":${long}.0,"near":[ -${long},NaN],"gdp":21000000000000000,"x":${long}.5,"coordinates":[[${long},1]]}`;
  expect(parseJson(text, 'a', 'JSON')).toEqual({
    ...JSON.parse(text.replace('NaN', '0')),
    id: long,
    near: [`-${long}`, null],
  });
});

it('reads what JSON.stringify writes', () => {
  fc.assert(
    fc.property(fc.json(), (text) => void expect(parseJson(text, 'a', 'JSON')).toEqual(JSON.parse(text))),
    { seed: 1 },
  );
});
