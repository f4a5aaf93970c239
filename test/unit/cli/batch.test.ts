import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixture, validationErrors } from '../../support/assets.ts';
import { useCli } from '../../support/cli.ts';
import { objText } from '../../support/mesh-files.ts';
import { grid } from '../../support/meshes.ts';

const inFolder = useCli();
const FILES = { 'a.obj': objText(grid(2)), 'bad.obj': 'v 0 0\n', 'b.gltf': fixture('pointer.gltf') };

test('each input is written to the folder, and one that fails does not stop the rest', async () => {
  const { run, read } = inFolder(FILES);
  const { code, stdout, stderr } = await run('unwrap bad.obj a.obj b.gltf -o new/assets/ --size 64 --json');
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.sort((a, b) => (a.input < b.input ? -1 : 1))).toMatchObject([
    { input: 'a.obj', output: 'new/assets/a.obj', converged: true },
    { input: 'b.gltf', output: 'new/assets/b.glb', textures: [{ name: 'baseColor', size: 64 }] },
    { input: 'bad.obj', error: expect.stringMatching(/bad\.obj/) },
  ]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/^new\/assets\/b\.glb: .*baseColor [\d.]+ dB.*wrote 2 of 3 files/ms);
  expect(await validationErrors(read('new/assets/b.glb'))).toEqual([]);
});

test('--format gives the ending, and no input is overwritten or output shared', async () => {
  const { run, read } = inFolder({ ...FILES, 'a.off': '' });
  expect(await run('flatten a.obj -o out/ --format ply -q')).toMatchObject({ code: 0, stderr: '' });
  expect(String(read('out/a.ply'))).toMatch(/^ply/);
  for (const [line, code, message] of [
    ['sphere a.obj a.off -o out/ --format ply', 2, /both be written/],
    ['remesh a.obj b.gltf -o c.obj --vertices 9', 2, /folder that ends in \//],
    ['flatten a.obj -o ./', 1, /will not overwrite/],
  ])
    expect(await run(line)).toMatchObject({ code, stderr: expect.stringMatching(message) });
});

test("an output's name loses the ending of a .vtu, as that of any other mesh", async () => {
  const cells = readFileSync(new URL('../../fixtures/vtk/raw-zlib.vtu', import.meta.url));
  const { run, read } = inFolder({ 'cells.vtu': cells });
  await run('flatten cells.vtu -o out/ -q');
  expect(String(read('out/cells.obj'))).toMatch(/^vt /m);
});
