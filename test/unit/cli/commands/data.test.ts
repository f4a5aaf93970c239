import { expect, it } from 'vitest';
import { readData, readMesh, writeMesh } from '../../../../src/index.ts';
import { useCli } from '../../../support/cli.ts';
import { pointsOf, sphere } from '../../../support/meshes.ts';

const folderWith = useCli();
const ball = sphere(5);
const field = (name, valueAt, labels?) => ({
  name,
  per: 'vertex',
  values: Float64Array.from(pointsOf(ball), valueAt),
  labels,
});
const caps = field(
  'caps',
  ([, , z]) => (z > 0.7 ? 1 : 2),
  new Map([
    [1, { name: 'wall' }],
    [2, { name: 'cortex' }],
  ]),
);
const FILES = {
  'ball.vtp': await writeMesh(ball, 'vtp', {
    data: [field('height', ([, , z]) => z), field('width', ([x]) => x)],
  }),
  'caps.label.gii': await writeMesh(ball, 'label.gii', { data: [caps] }),
};
const MASKED = 'ball.vtp --mask caps.label.gii --without wall';

it("writes a masked map in FreeSurfer's format with every vertex, whose cuts a figure can take", async () => {
  const folder = folderWith(FILES);
  expect((await folder.run(`flatten ${MASKED} --seams auto -o lh.flat`)).code).toBe(0);
  const flat = await readMesh(folder.read('lh.flat'), 'lh.flat');
  expect([flat.positions.length, flat.indices.some((v) => caps.values[v] === 1)]).toEqual([
    ball.positions.length,
    false,
  ]);
  const { stdout } = await folder.run(
    'flatten ball.vtp --cuts-from lh.flat --data height --range -2,2 --outlines caps.label.gii -o a.svg --json',
  );
  expect(JSON.parse(stdout)).toMatchObject({ converged: true, repairs: { seamEdges: 0 } });
  expect(String(folder.read('a.svg'))).toMatch(/>cortex<.*>height<.*>−2</s);
});

it('puts the data of a .surf.gii beside it', async () => {
  const folder = folderWith(FILES);
  await folder.run(
    'remesh ball.vtp --target sphere --vertices 42 --data ball.vtp:width --data caps.label.gii -o ico.surf.gii',
  );
  const mesh = await readMesh(folder.read('ico.surf.gii'), 'ico.surf.gii');
  const read = (name) => readData(folder.read(name), name, mesh);
  expect(mesh.vertexProperties).toBeUndefined();
  expect([...(await read('ico.shape.gii')).values]).toEqual(
    pointsOf(mesh).map(([x]) => expect.closeTo(x, 6)),
  );
  expect((await read('ico.label.gii')).labels).toEqual(caps.labels);
});

it.each([
  ['flatten ball.vtp --data depth -o a.svg', 2, /no data array "depth" among "height", "width"/],
  ['flatten ball.vtp --data depth.gii -o a.svg', 1, /depth.gii: cannot read/],
  ['flatten ball.vtp --without wall -o a.gii', 2, /set --mask/],
  ['flatten ball.vtp --data height --data width -o a.png', 2, /--outlines/],
  ['remesh ball.vtp --vertices 50 -o lh.aparc.annot', 2, /cannot write this format/],
])('refuses %s', async (line, code, cause) => {
  const folder = folderWith(FILES);
  expect(await folder.run(line)).toMatchObject({ code, stderr: expect.stringMatching(cause) });
  expect(folder.list()).toEqual(Object.keys(FILES));
});
