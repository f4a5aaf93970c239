import { describe, expect, it } from 'vitest';
import { flatten } from '../../../../src/api/flatten.ts';
import { readMesh } from '../../../../src/io/read-mesh.ts';
import { useCli } from '../../../support/cli.ts';
import { gltfParts, objText, offText, plyBytes, stlBytes } from '../../../support/mesh-files.ts';
import {
  bump,
  disk,
  diskWithHoles,
  facesOf,
  fromFaces,
  grid,
  pointsOf,
  sphere,
  tube,
} from '../../../support/meshes.ts';

const folderWith = useCli();
const hill = disk(200, { height: bump });
const sheet = grid(6, 6, { quads: true });
const ramp = facesOf(sheet).map((_, face) => 1 + (face % 6) / 4);

/** The UV area of each face of a written mesh, as a share of the whole. */
async function sharesOf(bytes: Uint8Array, name: string) {
  const mesh = await readMesh(bytes, name);
  const { uvs } = mesh;
  const areas = facesOf({ ...mesh, indices: mesh.uvIndices ?? mesh.indices }).map((loop) =>
    loop.reduce((area, a, k) => {
      const b = loop[(k + 1) % loop.length];
      return area + uvs[2 * a] * uvs[2 * b + 1] - uvs[2 * b] * uvs[2 * a + 1];
    }, 0),
  );
  const total = areas.reduce((sum, area) => sum + Math.abs(area));
  return areas.map((area) => area / total);
}

function worstError(shares: number[], amounts: number[]) {
  const total = amounts.reduce((sum, amount) => sum + amount);
  return Math.max(...amounts.map((amount, face) => Math.abs((shares[face] * total) / amount - 1)));
}

it("writes the library's map to the last digit, its report on stdout and one line on stderr", async () => {
  const folder = folderWith({ 'HILL.OFF': offText(hill) });
  const { code, stdout, stderr } = await folder.run('flatten HILL.OFF -o out.obj --json');
  const { uvs, uvIndices, report } = await flatten(hill);
  expect(code).toBe(0);
  expect(await readMesh(folder.read('out.obj'), 'out.obj')).toMatchObject({ ...hill, uvs, uvIndices });
  expect(JSON.parse(stdout)).toEqual({
    ...report,
    seconds: expect.objectContaining({ total: expect.any(Number) }),
  });
  expect(stderr).toMatch(/^out.obj: \d+ faces, [ -~]*0 flips[ -~]*\n$/);
  expect(folder.list()).toEqual(['HILL.OFF', 'out.obj']);
});

it.each([
  [
    '--method diffusion --init tutte --linear-solver cg --backend cpu',
    { method: 'diffusion', init: 'tutte', linearSolver: 'cg' },
  ],
  ['--tolerance 0.5%', { tolerance: 0.005 }],
])('passes on %s', async (flags, settings) => {
  const folder = folderWith({ 'in.obj': objText(hill) });
  await folder.run(`flatten in.obj -o out.obj ${flags}`);
  const { uvs } = await readMesh(folder.read('out.obj'), 'out.obj');
  expect(uvs).toEqual((await flatten(hill, settings)).uvs);
  expect(uvs).not.toEqual((await flatten(hill)).uvs);
});

it('passes on --outer-vertex, and refuses a vertex that is on no boundary', async () => {
  const pipe = tube(1, { capped: false });
  const outerVertex = pointsOf(pipe).length - 1;
  const folder = folderWith({ 'in.obj': objText(pipe), 'hill.obj': objText(hill) });
  await folder.run(`flatten in.obj -o out.obj --outer-vertex ${outerVertex}`);
  expect((await readMesh(folder.read('out.obj'), 'out.obj')).uvs).toEqual(
    (await flatten(pipe, { outerVertex })).uvs,
  );
  const inside = await folder.run('flatten hill.obj -o out.obj --outer-vertex 199');
  expect(inside).toMatchObject({ code: 2, stderr: expect.stringMatching(/^error: .*outer vertex.*\n$/) });
});

it.each([
  ['a disk with holes', diskWithHoles(400, { height: bump })],
  ['a sphere', sphere(4)],
])('gives %s the same quality from OBJ, PLY and STL', async (_, exact) => {
  const mesh = { ...exact, positions: exact.positions.map(Math.fround) };
  const folder = folderWith({ 'a.obj': objText(mesh), 'a.ply': plyBytes(mesh), 'a.stl': stlBytes(mesh) });
  const reports = [];
  for (const name of ['a.obj', 'a.ply', 'a.stl']) {
    reports.push(JSON.parse((await folder.run(`flatten ${name} -o out.obj --json`)).stdout));
    expect((await readMesh(folder.read('out.obj'), 'out.obj')).positions).toHaveLength(mesh.positions.length);
  }
  const [obj, ply, stl] = reports;
  expect(ply).toEqual({ ...obj, seconds: ply.seconds });
  expect(stl).toMatchObject({ converged: true, flips: 0, crossings: 0, pieces: 1, holes: obj.holes });
  expect(stl.repairs.weldedVertices).toBe(mesh.indices.length - mesh.positions.length / 3);
  expect(Math.abs(stl.iqr - obj.iqr)).toBeLessThan(0.003);
  expect(Math.abs(stl.stretchMedian / obj.stretchMedian - 1)).toBeLessThan(0.05);
});

describe('areas follow', () => {
  const vertexRamp = pointsOf(sheet).map(([x]) => 0.875 + 1.5 * x);
  const files = {
    'in.obj': objText(sheet),
    'in.ply': plyBytes(sheet, 'ascii', ramp),
    'faces.txt': ramp.join('\n'),
    'vertices.txt': vertexRamp.map((weight) => weight.toFixed(4)).join('\n'),
    'sheet.csv': Buffer.from(
      `Fl\xe4che;Gr\xf6\xdfe\n${ramp.map((weight) => `1;${String(weight).replace('.', ',')}`).join('\n')}`,
      'latin1',
    ),
  };

  it.each([
    ['in.obj --weights faces.txt', 'out.obj'],
    ['in.obj --population faces.txt --unit-square', 'out.ply'],
    ['in.obj --weights vertices.txt', 'OUT.OBJ'],
    ['in.obj --vertex-weights vertices.txt', 'out.obj'],
    ['in.obj --weights sheet.csv --value größe --encoding latin1 --decimal comma', 'out.obj'],
    ['in.ply --value weight --flat', 'out.ply'],
  ])('%s, into %s', async (flags, output) => {
    const folder = folderWith(files);
    expect(await folder.run(`flatten ${flags} -o ${output} -q`)).toMatchObject({
      code: 0,
      stdout: '',
      stderr: '',
    });
    expect(worstError(await sharesOf(folder.read(output), output), ramp)).toBeLessThan(0.05);
  });

  it('the presets', async () => {
    const folder = folderWith({ 'in.obj': objText(hill) });
    const shares = async (preset: string) => {
      await folder.run(`flatten in.obj -o out.glb --preset ${preset}`);
      return sharesOf(folder.read('out.glb'), 'out.glb');
    };
    const [area, equal, curvature] = [await shares('area'), await shares('equal'), await shares('curvature')];
    expect(
      worstError(
        equal,
        equal.map(() => 1),
      ),
    ).toBeLessThan(0.1);
    const heights = facesOf(hill).map(([v]) => hill.positions[3 * v + 2]);
    const summit = heights.indexOf(Math.max(...heights));
    expect(curvature[summit] / area[summit]).toBeGreaterThan(1.3);
  });
});

it('writes faces that ran backwards the right way round', async () => {
  const faces = facesOf(sheet).map((face, f) => (f % 5 === 1 ? face.toReversed() : face));
  const folder = folderWith({ 'in.obj': objText(fromFaces(pointsOf(sheet), faces)) });
  await folder.run('flatten in.obj -o out.obj');
  expect(Math.min(...(await sharesOf(folder.read('out.obj'), 'out.obj')))).toBeGreaterThan(0);
});

it("reads a glTF's buffer from beside it, and protects it", async () => {
  const { json, binary } = gltfParts(hill);
  json.buffers[0].uri = 'data';
  const folder = folderWith({ 'in.gltf': JSON.stringify(json), data: binary });
  expect((await folder.shell('mkdir sub && cd sub && equimap flatten ../in.gltf -o out.obj')).code).toBe(0);
  expect((await folder.run('flatten in.gltf -o data')).stderr).toMatch(/will not overwrite the input data/);
  expect((await folder.shell('rm data; equimap flatten in.gltf -o out.obj')).stderr).toMatch(
    /needs the file "data"/,
  );
});

it("puts the readers' and the engine's warnings on stderr and in the report", async () => {
  const folder = folderWith({ 'in.obj': `${objText(sheet)}curv 1\n`, 'w.txt': ramp.with(7, 0).join('\n') });
  const { stdout, stderr } = await folder.run('flatten in.obj -o out.obj --weights w.txt --json --quiet');
  const { warnings } = JSON.parse(stdout);
  expect(warnings.slice(0, 2)).toEqual([
    expect.stringContaining('"curv"'),
    expect.stringMatching(/zero|floor/),
  ]);
  expect(stderr).toBe(warnings.map((warning) => `warning: ${warning}\n`).join(''));
});

it('writes a map that is not good enough, says so, and exits with 3', async () => {
  const folder = folderWith({ 'in.obj': objText(tube(4)) });
  const { code, stdout, stderr } = await folder.run('flatten in.obj -o out.obj --method paper --json');
  expect([code, JSON.parse(stdout).converged, folder.list()]).toEqual([3, false, ['in.obj', 'out.obj']]);
  expect(stderr).toMatch(/^warning: /);
});

it.each([
  ['nan.obj', /nan.obj, line 2: .*not finite/],
  ['range.obj', /range.obj, line 4: there is no vertex 9/],
  ['empty.obj', /empty.obj: the file is empty/],
  ['line.obj', /line.obj: .*area/],
  ['absent.obj', /absent.obj: cannot read: no such file/],
  ['.', /cannot read: it is a folder/],
  ['in.obj --population negative.txt', /negative.txt, line 3: -1 is negative/],
  ['in.obj --population short.txt', /short.txt: 2 values, but the mesh needs/],
  ['in.obj --weights columns.csv', /columns.csv: .*set --value to one of "a", "b"/],
])('refuses %s in one line, and writes nothing', async (flags, message) => {
  const folder = folderWith({
    'in.obj': objText(sheet),
    'nan.obj': 'v 0 0 0\nv nan 0 0\nv 0 1 0\nf 1 2 3\n',
    'range.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n',
    'line.obj': 'v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n',
    'empty.obj': '',
    'negative.txt': ramp.with(2, -1).join('\n'),
    'columns.csv': 'a,b\n3,4\n5,6\n',
    'short.txt': '1\n2\n',
  });
  const before = folder.list();
  const { code, stdout, stderr } = await folder.run(`flatten ${flags} -o out.obj --json`);
  expect([code, stdout, folder.list()]).toEqual([1, '', before]);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toMatch(message);
});
