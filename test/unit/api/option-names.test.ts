import { expect, test, vi } from 'vitest';
import * as equimap from '../../../src/index.ts';
import { objText } from '../../support/mesh-files.ts';
import { bump, disk, sphere } from '../../support/meshes.ts';

const mesh = disk(40, { height: bump });
const encode = (text) => new TextEncoder().encode(text);
const square = (x, pop) => ({
  type: 'Feature',
  properties: { pop, gdp: 1 },
  geometry: {
    type: 'Polygon',
    coordinates: [
      [
        [x, 0],
        [x + 1, 0],
        [x + 1, 1],
        [x, 1],
        [x, 0],
      ],
    ],
  },
});
const map = { type: 'FeatureCollection', features: [square(0, 1), square(1, 2)] };
const table = encode('name,pop\na,1\nb,2\n');
const collected = async (run) => {
  const warnings = [];
  await run(warnings);
  return { warnings };
};

test.each([
  ['flatten', 'weight', 'weights', (given) => equimap.flatten(mesh, given)],
  ['a Flattener', 'tolerence', 'tolerance', (given) => new equimap.Flattener(mesh, given).flatten()],
  ['its run', 'Population', 'population', (given) => new equimap.Flattener(mesh).flatten(given)],
  ['unwrap', 'pading', 'padding', (given) => equimap.unwrap(mesh, given)],
  ['sphere', 'vertexweights', 'vertexWeights', (given) => equimap.sphere(sphere(3), given)],
  ['remesh', 'latice', 'lattice', (given) => equimap.remesh(mesh, { vertices: 40, ...given })],
  [
    'its unwrap',
    'sise',
    'size',
    (given) => equimap.remesh(mesh, { vertices: 40, unwrap: { size: 64, ...given } }),
  ],
  ['cartogram', 'colour', 'color', (given) => equimap.cartogram(map, { value: 'pop', ...given })],
  ['readMesh', 'assets', 'asset', (given) => equimap.readMesh(encode(objText(mesh)), 'a.obj', given)],
  ['writeAsset', 'maps', 'map', (given) => equimap.writeAsset(mesh, 'a.obj', given)],
  [
    'readWeights',
    'kinds',
    'kind',
    (given) => equimap.readWeights(encode('2\n'.repeat(40)), 'w.txt', mesh, given),
  ],
  ['readTable', 'encodng', 'encoding', (given) => equimap.readTable(table, 't.csv', given)],
  ['loadTable', 'sheets', 'sheet', (given) => equimap.loadTable(table, 't.csv', given)],
  [
    'writeMesh',
    'flatt',
    'flat',
    (given) =>
      collected((all) => equimap.writeMesh(mesh, 'obj', { ...given, onWarning: (text) => all.push(text) })),
  ],
  [
    'loadMap',
    'encodng',
    'encoding',
    (given) =>
      collected((warnings) => equimap.loadMap(encode(JSON.stringify(map)), 'm.json', { ...given, warnings })),
  ],
])('%s names %s once, with %s as the nearest', async (_, wrong, right, run) => {
  const named = async (given) => {
    const result = await run(given);
    return (result.report ?? result).warnings.filter((warning) => /has no option/.test(warning));
  };
  expect(await named({ [wrong]: 1 })).toEqual([expect.stringMatching(`"${wrong}".*nearest is "${right}"`)]);
  expect(await named({ [wrong]: undefined })).toEqual([]);
});

test('a run that fails for a misspelt option names it in the error', async () => {
  await expect(equimap.remesh(mesh, { vertex: 40 })).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(/"vertex".*"vertices"/),
  });
  await expect(equimap.cartogram(map, { valeu: 'pop' })).rejects.toThrow(/"valeu".*"value"/);
});

test('a picture has no report, so it warns on the console, and not of the index that `map` passes', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const result = await equimap.cartogram(map, { value: 'pop' });
  expect([result].map(equimap.cartogramSvg)).toEqual([equimap.cartogramSvg(result, { titel: 'x' })]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"titel".*"title"/)]]);
  warn.mockRestore();
});
