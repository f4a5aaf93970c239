import { expect, it } from 'vitest';
import { remesh } from '../../../../src/api/remesh.ts';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { writeMesh } from '../../../../src/io/writing/write-mesh.ts';
import { vaseObj } from '../../../support/assets.ts';
import { useCli } from '../../../support/cli.ts';
import { objText } from '../../../support/mesh-files.ts';
import { bump, disk, facesOf, sphere } from '../../../support/meshes.ts';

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
  const { mesh, report } = await remesh(hill, {
    vertices: 300,
    tolerance: options.lattice ? undefined : 0.3,
    ...options,
  });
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

it.each([
  ['--triangles 50% --keep-boundary', { triangles: '50%', keepBoundary: true, tolerance: 0.3 }],
  ['--edge-length 0.2', { edgeLength: 0.2, tolerance: 0.3 }],
  // The command makes no map for this one.
  ['--deviation 1%', { deviation: 0.01 }],
])('passes on %s', async (flags, options) => {
  const folder = folderWith({ 'in.obj': objText(hill) });
  expect((await folder.run(`remesh in.obj -o out.off ${flags}`)).code).toBe(0);
  const { positions, indices } = (await remesh(hill, options)).mesh;
  expect(await readMesh(folder.read('out.off'), 'out.off')).toMatchObject({ positions, indices });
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

it('keeps the names of materials whose library is missing', async () => {
  const text = `mtllib a.mtl\nusemtl skin\n${objText(hill)}`;
  const folder = folderWith({ 'one.obj': text, 'two.obj': text.replace(/f .*\n$/, 'usemtl hair\n$&') });
  await folder.run('remesh one.obj -o out.obj --vertices 100');
  expect(String(folder.read('out.obj'))).toMatch(/^mtllib a.mtl\n.*\nusemtl skin\nf /s);
  expect((await folder.run('remesh two.obj -o out.obj --vertices 100')).stderr).toMatch(
    /"a.mtl" was not found/,
  );
  expect(String(folder.read('out.obj')).match(/usemtl .*/g)).toEqual(['usemtl skin', 'usemtl hair']);
});

it.each(['', '--unwrap --size 64 --padding 1'])(
  'writes an OBJ with its textures beside it for %j',
  async (flags) => {
    const folder = folderWith(vaseObj());
    expect((await folder.run(`remesh vase.obj -o out.obj --vertices 300 ${flags}`)).code).toBe(0);
    const { asset, normals } = await readMesh(folder.read('out.obj'), 'out.obj', {
      asset: true,
      readResource: folder.read,
    });
    expect(normals.length).toBeGreaterThanOrEqual(900);
    expect(asset.materials.flatMap(({ textures }) => textures.map(({ slot }) => slot))).toContain('map_Kd');
    expect(asset.images.filter(({ name, bytes }) => !(name.startsWith('out-') && bytes))).toEqual([]);
  },
);

it('writes quads for a grid', async () => {
  const folder = folderWith({ 'in.obj': objText(hill) });
  const { stderr } = await folder.run('remesh in.obj -o out.obj --target rectangle --grid 8x4');
  expect(stderr).toContain('45 vertices, 32 quads');
  expect(facesOf(await readMesh(folder.read('out.obj'), 'out.obj')).map((face) => face.length)).toEqual(
    Array(32).fill(4),
  );
});

it('writes an icosahedron as GIFTI, of the same part of the brain', async () => {
  const folder = folderWith({ 'in.gii': await writeMesh({ ...sphere(4), anatomy: 'CortexLeft' }, 'gii') });
  const { code, stderr } = await folder.run('remesh in.gii -o out.gii --target sphere --vertices 162');
  expect([code, stderr.includes('warning')]).toEqual([0, false]);
  const { positions, anatomy } = await readMesh(folder.read('out.gii'), 'out.gii');
  expect([positions.length / 3, anatomy]).toEqual([162, 'CortexLeft']);
});

it.each([
  ['', 2, /'--vertices <n>' is required/],
  ['--vertices 100 --deviation 1%', 2, /cannot be used with/],
  ['--deviation 2', 2, /between 0 and 1/],
  ['--edge-length 90', 2, /--edge-length: 90 is too long/],
  ['--grid 8', 2, /such as 128x64/],
  ['--grid 8x4 --target disk', 2, /set --target to "rectangle"/],
  ['--vertices 100 --size 64', 2, /add --unwrap/],
  ['--vertices 100 --unwrap --size 3', 2, /size is 3/],
  ['--vertices 100 --target sphere', 1, /in.obj: a sphere needs one closed surface/],
  ['--vertices 100 --target sphere --aspect 2', 2, /belongs to a flat map/],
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
