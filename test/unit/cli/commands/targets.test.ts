import { expect, it } from 'vitest';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { writeMesh } from '../../../../src/io/writing/write-mesh.ts';
import { useCli } from '../../../support/cli.ts';
import { dataArray, gifti } from '../../../support/gifti.ts';
import { bump, grid, pointsOf, sphere, torus } from '../../../support/meshes.ts';

const folderWith = useCli();
const sheet = await writeMesh(grid(8, 8, { height: bump }), 'obj');

it('holds pins from a table on a rectangle with given corners', async () => {
  const folder = folderWith({ 'in.obj': sheet, 'pins.csv': 'name;Vertex;U;V\nnose;40;0,6;0,2\n' });
  const { code, stdout } = await folder.run(
    'flatten in.obj -o out.obj --target rectangle --aspect 2:1 --corners 0,8,80,72 --pins pins.csv --unit-square --tolerance 0.3 --json',
  );
  const { uvs } = await readMesh(folder.read('out.obj'), 'out.obj');
  expect([code, JSON.parse(stdout).corners]).toEqual([0, [0, 8, 80, 72]]);
  expect([40, 80].flatMap((v) => [uvs[2 * v], uvs[2 * v + 1]])).toEqual(
    [0.6, 0.2, 1, 0.5].map((value) => expect.closeTo(value, 9)),
  );
});

it.each([
  ['40 3 3', '--target disk', 3, /1 pin could not be met/],
  ['0 0 0\n99 1 1', '', 1, /pins\.txt, line 2: there is no vertex 99/],
  ['4 0 0\n4 1 1', '', 1, /line 2: vertex 4 is pinned elsewhere on line 1/],
  ['4 0\n5 1', '', 1, /need the columns vertex, u and v/],
  ['4 0 0', '--unit-square', 2, /would move the pins/],
])('pins %j with "%s" end in %i', async (pins, flags, code, message) => {
  const folder = folderWith({ 'in.obj': sheet, 'pins.txt': pins });
  expect(await folder.run(`flatten in.obj -o out.obj --pins pins.txt ${flags}`)).toMatchObject({
    code,
    stderr: expect.stringMatching(message),
  });
  expect(folder.list().includes('out.obj')).toBe(code === 3);
});

it('maps GIFTI to a sphere with the same faces, by weights from GIFTI', async () => {
  const ball = sphere(6);
  const thickness = gifti(
    dataArray(
      'SHAPE',
      pointsOf(ball).map(([, , z]) => 2 + z),
      1,
    ),
  );
  const folder = folderWith({ 'in.gii': await writeMesh(ball, 'gii'), 'thick.gii': thickness });
  expect((await folder.run('sphere in.gii -o out.gii.gz --weights thick.gii')).code).toBe(0);
  const made = await readMesh(folder.read('out.gii.gz'), 'out.gii.gz');
  expect(made.indices).toEqual(ball.indices);
  // The zone above the height z has the weight (1 - z) (5 + z) / 2 of 4.
  for (const [v, [, , z]] of pointsOf(ball).entries())
    expect(made.positions[3 * v + 2]).toBeCloseTo(1 - ((1 - z) * (5 + z)) / 4, 1);
});

it('names the file and its topology, and writes no sphere', async () => {
  const folder = folderWith({ 'ring.obj': await writeMesh(torus(8, 6), 'obj') });
  expect(await folder.run('sphere ring.obj -o out.obj')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/ring\.obj: .*1 handle/),
  });
  expect(folder.list()).toEqual(['ring.obj']);
});

it('gives the same bytes on one thread as on two', async () => {
  const folder = folderWith({ 'in.obj': await writeMesh(grid(130, 130, { height: bump }), 'obj') });
  await folder.shell(
    'equimap flatten in.obj -o two.obj && export EQUIMAP_THREADS=1 && equimap flatten in.obj -o one.obj',
  );
  expect(folder.read('one.obj').equals(folder.read('two.obj'))).toBe(true);
});

it('pins a sphere of a given radius by longitude and latitude', async () => {
  const pins = 'vertex,latitude,longitude\n7,30,270\n';
  const folder = folderWith({ 'in.obj': await writeMesh(sphere(3), 'obj'), 'pins.csv': pins });
  expect((await folder.run('sphere in.obj -o out.obj --radius 100 --pins pins.csv')).code).toBe(0);
  expect(pointsOf(await readMesh(folder.read('out.obj'), 'out.obj'))[7]).toEqual(
    [0, -50 * Math.sqrt(3), 50].map((x) => expect.closeTo(x, 6)),
  );
});

it("takes a grid's size and corners from an earlier one in STL", async () => {
  const folder = folderWith({ 'in.obj': sheet });
  await folder.run('remesh in.obj -o first.stl --grid 5x5 --corners 8,80,72,0 --tolerance 0.3');
  const { code, stdout } = await folder.run(
    'remesh in.obj -o out.obj --like first.stl --tolerance 0.3 --json',
  );
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { vertices: 36, like: { distance: expect.closeTo(0, 4) }, flatten: { corners: [8, 80, 72, 0] } },
  ]);
});
