import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { validationErrors, vaseGlb, vaseObj } from '../../../support/assets.ts';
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
