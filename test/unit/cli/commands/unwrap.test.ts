import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { startViewServer } from '../../../../src/cli/commands/view-server.ts';
import {
  fixture,
  png,
  squareObj,
  validationErrors,
  vaseGlb,
  vaseObj,
  waves,
} from '../../../support/assets.ts';
import { useCli } from '../../../support/cli.ts';

const inFolder = useCli();

test('an OBJ gets a new MTL and image beside it', async () => {
  const { run, list, read } = inFolder(vaseObj());
  const { code, stdout } = await run('unwrap vase.obj -o new.obj --size 128 --padding 2 --json');
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ converged: true, size: 128, padding: 2, warnings: [] });
  const image = String(read('new.mtl')).match(/^map_Kd .*?(\S+)$/m)[1];
  expect(list()).toEqual([...Object.keys(vaseObj()), 'new.obj', 'new.mtl', image].sort());
  expect(decode(read(image)).width).toBe(128);
});

test("an input's MTL is never overwritten", async () => {
  const { 'vase.obj': model, ...rest } = vaseObj();
  const { run, list, read } = inFolder({ 'model.obj': model, ...rest });
  expect((await run('unwrap model.obj -o vase.obj --size 64')).code).toBe(0);
  expect(String(read('vase.mtl'))).toBe(rest['vase.mtl']);
  expect(String(read('vase.obj'))).toMatch(/^mtllib vase-2\.mtl$/m);
  expect(list()).toContain('vase-2.mtl');
});

test('a GLB comes out valid', async () => {
  const { run, read } = inFolder({ 'vase.glb': await vaseGlb({ rigged: true }) });
  expect((await run('unwrap vase.glb -o new.glb --size 128 --seams keep')).code).toBe(0);
  expect(await validationErrors(read('new.glb'))).toEqual([]);
});

test('of what symbolic links bring from outside the folder, only an image is taken, and all are named', async () => {
  const { 'a.obj': model, 'a.mtl': library } = squareObj('map_Kd colors.png\nmap_Ke shared/secret.png');
  const gltf = JSON.parse(String(fixture('pop-in.gltf')));
  const buffer = Buffer.from(gltf.buffers[0].uri.split(',')[1], 'base64');
  gltf.buffers[0].uri = 'a.bin';
  const { run, read, path } = inFolder({
    'secret.png': 'swordfish',
    'colors.png': png(4, waves),
    'a.bin': buffer,
  });
  mkdirSync(path('in'));
  const files = { 'a.obj': model, 'real.mtl': library, 'a.gltf': JSON.stringify(gltf) };
  for (const [name, text] of Object.entries(files)) writeFileSync(path(`in/${name}`), text);
  const links = { 'a.mtl': 'real.mtl', 'colors.png': '../colors.png', shared: '..', 'a.bin': '../a.bin' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, path(`in/${name}`));

  const { code, stderr } = await run('remesh in/a.obj -o new.glb --vertices 9');
  expect(code).toBe(0);
  expect(stderr).toMatch(/colors\.png is a symbolic link to .* was read/);
  expect(stderr).toMatch(/secret\.png is a symbolic link to .* was left out/);
  expect(stderr).not.toMatch(/a\.mtl/);
  expect(read('new.glb').includes('swordfish')).toBe(false);
  expect(read('new.glb').includes(read('colors.png'))).toBe(true);
  expect(await run('unwrap in/a.gltf -o new.glb')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/a\.bin is a symbolic link to .* put a copy/),
  });

  mkdirSync(path('site'));
  writeFileSync(path('site/index.html'), '');
  const { server, url } = await startViewServer(path('site'), path('in/a.obj'), 0);
  server.close();
  expect(new URL(url).searchParams.getAll('open')).toEqual(['file/a.obj', 'file/a.mtl', 'file/colors.png']);
});
