import { STLLoader } from 'three/examples/jsm/loaders/STLLoader.js';
import { expect, test } from 'vitest';
import { readMesh, writeMesh } from '../../../../src/index.ts';
import { fromFaces, grid, merged, tetrahedron, transformed } from '../../../support/meshes.ts';

async function written(mesh, format, options = {}) {
  const warnings = [];
  const bytes = await writeMesh(mesh, format, {
    ...options,
    onWarning: (...warning) => warnings.push(warning),
  });
  return { bytes, warnings };
}

test("three.js reads an STL's triangles and their normals", async () => {
  const mesh = tetrahedron();
  const geometry = new STLLoader().parse((await written(mesh, 'stl')).bytes.buffer);
  const corners = [...mesh.indices].flatMap((v) => [...mesh.positions.slice(3 * v, 3 * v + 3)]);
  expect(geometry.attributes.position.array).toEqual(Float32Array.from(corners));
  const stored = [...geometry.attributes.normal.array];
  geometry.computeVertexNormals();
  for (const [i, value] of stored.entries())
    expect(value).toBeCloseTo(geometry.attributes.normal.array[i], 6);
});

test('OFF keeps polygons, colours and every digit', async () => {
  const quads = transformed(grid(3, 2, { quads: true }), (x, y) => [x / 3, y, 1e-7 * x]);
  const colors = quads.positions.map((_, i) => (i % 2) * 0.2);
  const { bytes, warnings } = await written({ ...quads, colors }, 'off');
  expect(await readMesh(bytes, 'a.off')).toMatchObject({ ...quads, colors, warnings: [] });
  expect(warnings).toEqual([]);
});

test.each(['stl', 'off'])('%s has no UVs, so it names old ones and lays a map flat', async (format) => {
  const triangle = fromFaces(
    [
      [0, 0, 0],
      [1, 0, 1],
      [0, 1, 0],
    ],
    [[0, 1, 2]],
  );
  const map = { uvs: Float64Array.of(0, 0, 2, 0, 0, 1), uvIndices: Uint32Array.of(0, 1, 2) };
  expect((await written({ ...triangle, ...map }, format)).warnings).toEqual([
    ['left out the UVs', 'left-out'],
  ]);
  const { positions } = await readMesh((await written(triangle, format, { map })).bytes, `a.${format}`);
  expect([...positions]).toEqual([0, 0, 0, 2, 0, 0, 0, 1, 0]);
});

// At five million, single precision has steps of a half, so that of ten columns of cells only two keep their width.
const surveyed = transformed(grid(10), (x, y) => [5e6 + x, y, 0]);

test.each([
  ['gii', surveyed],
  ['stl', surveyed],
  ['glb', merged(surveyed, grid(1))],
])('%s says how many triangles its precision collapses', async (format, mesh) => {
  expect((await written(mesh, format)).warnings).toEqual([
    [expect.stringMatching(/single precision.* 160 triangles/), 'folded'],
  ]);
});

test.each(['glb', 'ply', 'obj', 'off'])('%s holds a mesh that lies far from the origin', async (format) => {
  expect((await written(surveyed, format)).warnings).toEqual([]);
});

test('a collapsed sliver is named, but is no fold', async () => {
  const mesh = fromFaces(
    [
      [0, 1, 0],
      [1, 1, 0],
      [0.5, 1 + 1e-8, 0],
      [0.5, 0, 0],
    ],
    [
      [0, 1, 2],
      [1, 0, 3],
    ],
  );
  expect((await written(mesh, 'stl')).warnings).toEqual([[expect.stringMatching(/1 sliver/), 'left-out']]);
});
