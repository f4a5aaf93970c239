import { expect, it } from 'vitest';
import { remesh } from '../../../../src/api/remesh.ts';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { useCli } from '../../../support/cli.ts';
import { objText } from '../../../support/mesh-files.ts';
import { bump, disk, facesOf } from '../../../support/meshes.ts';

const folderWith = useCli();
const hill = disk(200, { height: bump });
const weights = facesOf(hill).map(([v]) => (hill.positions[3 * v] > 0 ? 3 : 1));

it.each([
  ['', 'out.obj', {}],
  ['--weights w.txt', 'out.ply', { weights }],
  ['--lattice --method diffusion', 'out.obj', { lattice: true, method: 'diffusion' }],
])("writes the library's mesh and report for %j", async (flags, output, options) => {
  const folder = folderWith({ 'in.obj': objText(hill), 'w.txt': weights.join('\n') });
  const { code, stdout, stderr } = await folder.run(
    `remesh in.obj -o ${output} --vertices 300 --json ${flags}`,
  );
  const { mesh, report } = await remesh(hill, { vertices: 300, ...options });
  expect(code).toBe(0);
  expect(await readMesh(folder.read(output), output)).toMatchObject({
    positions: mesh.positions,
    indices: mesh.indices,
  });
  expect(JSON.parse(stdout)).toMatchObject({
    vertices: report.vertices,
    areaCv: report.areaCv,
    flatten: { flips: 0 },
  });
  expect(stderr).toContain(`${output}: ${report.vertices} vertices`);
});

it('puts more vertices where the surface bends with the curvature preset', async () => {
  const folder = folderWith({ 'in.obj': objText(hill) });
  const onSummit = async (flags: string) => {
    await folder.run(`remesh in.obj -o out.glb --vertices 400 ${flags}`);
    const { positions } = await readMesh(folder.read('out.glb'), 'out.glb');
    return positions.filter((z, i) => i % 3 === 2 && z > 0.45).length;
  };
  expect(await onSummit('--preset curvature')).toBeGreaterThan(1.3 * (await onSummit('')));
});

it('keeps a sole material, and says when there are several', async () => {
  const text = `mtllib a.mtl\nusemtl skin\n${objText(hill)}`;
  const folder = folderWith({ 'one.obj': text, 'two.obj': text.replace(/f .*\n$/, 'usemtl hair\n$&') });
  await folder.run('remesh one.obj -o out.obj --vertices 100');
  expect(String(folder.read('out.obj'))).toMatch(/^mtllib a.mtl\n.*\nusemtl skin\nf /s);
  expect((await folder.run('remesh two.obj -o out.obj --vertices 100')).stderr).toMatch(/several materials/);
});

it.each([
  ['', 2, /'--vertices <n>' is required/],
  ['--vertices 1.5', 2, /whole number/],
  ['--vertices 2', 2, /--vertices: 2 is too few/],
  ['--vertices 1,000,000,000', 1, /limit/],
])('refuses %j', async (flags, exitCode, message) => {
  const folder = folderWith({ 'in.obj': objText(hill) });
  const { code, stderr } = await folder.run(`remesh in.obj -o out.obj ${flags}`);
  expect(code).toBe(exitCode);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toMatch(message);
  expect(folder.list()).toEqual(['in.obj']);
});
