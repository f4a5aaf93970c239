// Each of these runs in a small heap, and would take minutes or gigabytes if it were not refused early.
import { expect, test } from 'vitest';
import { useCli } from '../../support/cli.ts';
import { box, mapOf, region } from '../../support/maps.ts';
import { objText } from '../../support/mesh-files.ts';
import { bump, disk, seededRandom } from '../../support/meshes.ts';

const workspace = useCli();
const SMALL_HEAP = ['--max-old-space-size=256'];
const mesh = objText(disk(200, { height: bump }));
const circle = (count) =>
  Array.from({ length: count + 1 }, (_, i) =>
    [Math.cos, Math.sin].map((part) => Math.round(1e6 * part((2 * Math.PI * i) / count))),
  );
const sharingOneArc = (polygons, points) =>
  JSON.stringify({
    type: 'Topology',
    arcs: [circle(points)],
    objects: {
      all: {
        type: 'GeometryCollection',
        geometries: Array(polygons).fill({ type: 'Polygon', arcs: [[0]], properties: { n: 5 } }),
      },
    },
  });

function scrambled(count) {
  const random = seededRandom(1);
  const ring = Array.from({ length: count }, () => [1e6 * random(), 1e6 * random()]);
  return JSON.stringify(
    mapOf(region('a', [box(-2e6, 0, 1e6)], { n: 5 }), region('b', [[...ring, ring[0]]], { n: 9 })),
  );
}

test.each([
  [
    'weights for 30 million faces',
    'flatten m.obj --weights x -o o.obj',
    () => Buffer.alloc(6e7, '1\n'),
    /x: more than .* lines of values/,
  ],
  [
    '30 million blank lines',
    'flatten m.obj --weights x -o o.obj',
    () => Buffer.alloc(3e7, '\n'),
    /x: .* limit of 20,000,000 lines/,
  ],
  [
    '30 million cells',
    'flatten m.obj --weights x -o o.obj',
    () => Buffer.alloc(6e7, `${'a,'.repeat(999)}a\n`),
    /x: .* limit of 25,000,000 cells/,
  ],
  [
    '5,000 polygons on one long arc',
    'cartogram x -o o.svg',
    () => sharingOneArc(5000, 20_000),
    /x: 100,005,000 points are more than/,
  ],
  [
    'a stack of polygons within the limit',
    'cartogram x -o o.svg',
    () => sharingOneArc(300, 1000),
    /x: feature \d+ .* on top of one another/,
  ],
  [
    'a scrambled ring',
    'cartogram x -o o.svg',
    () => scrambled(3000),
    /x: feature 2 crosses itself too often/,
  ],
  [
    '6 million positions',
    'cartogram x -o o.svg',
    () => `[${'[0,0],'.repeat(6e6)}0]`,
    /x: 6,000,000 points are more than/,
  ],
])('%s: refused', async (_, line, make, message) => {
  const { code, stderr } = await workspace({ 'm.obj': mesh, x: make() }).run(line, SMALL_HEAP);
  expect(stderr).toMatch(message);
  expect(code).toBe(1);
});

test.runIf(process.platform === 'linux')('the command works under a limit on addresses', async () => {
  const folder = workspace({ 'm.obj': mesh });
  await folder.run('flatten m.obj -o free.obj');
  expect(await folder.shell('ulimit -v 8000000; equimap flatten m.obj -o limited.obj -q')).toMatchObject({
    code: 0,
    stderr: '',
  });
  expect(folder.read('limited.obj')).toEqual(folder.read('free.obj'));
  expect((await folder.shell('ulimit -v 8000000; equimap flatten m.obj')).code).toBe(2);
});
