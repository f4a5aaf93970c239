import { Matrix4, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { readMesh, remesh, writeAsset, writeMesh } from '../../../../src/index.ts';
import { recognise } from '../../../../src/remesh/regular/earlier-mesh.ts';
import { centresOf } from '../../../support/judge.ts';
import {
  diskWithHoles,
  facesOf,
  fromFaces,
  keepFaces,
  parametric,
  pointsOf,
  sphere,
  transformed,
} from '../../../support/meshes.ts';
import { lumpy, posed } from '../../flatten/target/posed.ts';

const TURN = 2 * Math.PI;
const barrel = (u, v) => [
  Math.cos(TURN * u) * Math.cos(1.8 * v - 0.8),
  Math.sin(TURN * u) * Math.cos(1.8 * v - 0.8),
  Math.sin(1.8 * v - 0.8),
];
/** Each makes a subject as finely as it is told. */
const KINDS = {
  sphere: [(cells) => transformed(sphere(cells), lumpy), { target: 'sphere', vertices: 162 }],
  rectangle: [
    (cells) =>
      transformed(
        keepFaces(sphere(2 * cells), ([, , z]) => z > -0.1),
        lumpy,
      ),
    { grid: [12, 9] },
  ],
  tube: [
    (cells) => parametric(4 * cells, 2 * cells, (u, v) => lumpy(...barrel(u, v)), { wrapU: true }),
    { target: 'tube', grid: [12, 9] },
  ],
};
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const mirrored = (mesh) =>
  fromFaces(
    pointsOf(mesh).map(([x, y, z]) => [-x, y, z]),
    facesOf(mesh).map((face) => face.toReversed()),
  );

describe.each(Object.entries(KINDS))('like an earlier %s', async (_, [make, options]) => {
  const first = (await remesh(make(6), options)).mesh;

  test('the same surface in another pose and size gets the same vertices, and the way back', async () => {
    const other = posed(make(6), 5, 30);
    const { mesh, report } = await remesh(other.mesh, { like: first });
    expect(mesh.indices).toEqual(first.indices);
    const matrix = new Matrix4().fromArray(report.like.matrix);
    for (const [v, point] of pointsOf(mesh).entries()) {
      const partner = new Vector3().fromArray(first.positions, 3 * v);
      expect(other.back(point).distanceTo(partner)).toBeLessThan(0.005);
      expect(new Vector3(...point).applyMatrix4(matrix).distanceTo(partner)).toBeLessThan(0.005);
    }
    expect(report.warnings.join()).not.toMatch(/to be like/);
  });

  test('another shape with another mesh gets them at the like places', async () => {
    const warp = (x, y, z) => [1.1 * x, y + 0.08 * Math.sin(2 * x), 0.95 * z];
    const other = posed(transformed(make(7), warp), 6);
    const { mesh } = await remesh(other.mesh, { ...options, like: first });
    const partners = pointsOf(transformed(first, warp));
    expect(
      median(pointsOf(mesh).map((point, v) => other.back(point).distanceTo(new Vector3(...partners[v])))),
    ).toBeLessThan(0.1);
  });

  test('a mirror image is named', async () => {
    const { report } = await remesh(mirrored(make(6)), { like: first });
    expect(report.converged).toBe(false);
    expect(report.warnings.join()).toMatch(/fits better as a mirror image/);
  });

  test.each(['obj', 'ply', 'off', 'stl', 'glb', 'gii', 'vtk', 'vtp', 'freesurfer'])(
    'it is known again in %s',
    async (format) => {
      const { layout, positions } = recognise(
        await readMesh(await writeMesh(first, format), format === 'freesurfer' ? 'lh.white' : `a.${format}`),
      );
      expect(layout).toMatchObject(options);
      expect(Math.max(...positions.map((x, i) => Math.abs(x - first.positions[i])))).toBeLessThan(1e-5);
    },
  );

  test('it is known again in a GLB whose faces are sorted by material', async () => {
    const surface = make(6);
    const faces = centresOf(surface).map(
      ([x], face) =>
        `usemtl ${x > 0 ? 'a' : 'b'}\nf ${facesOf(surface)
          [face].map((v) => v + 1)
          .join(' ')}`,
    );
    const obj = ['mtllib a.mtl', ...pointsOf(surface).map((point) => `v ${point.join(' ')}`), ...faces].join(
      '\n',
    );
    const bytes = (text) => new TextEncoder().encode(text);
    const readResource = () => bytes('newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n');
    const { mesh } = await remesh(
      await readMesh(bytes(obj), 'a.obj', { asset: true, readResource }),
      options,
    );
    const read = await readMesh((await writeAsset(mesh, 'a.glb')).files[0].bytes, 'a.glb', { asset: true });
    expect(read.asset.materials).toHaveLength(2);
    expect(
      Math.max(...recognise(read).positions.map((x, i) => Math.abs(x - mesh.positions[i]))),
    ).toBeLessThan(1e-5);
  });
});

test('a grid with points in holes is known again, split into triangles', async () => {
  const { mesh, missing } = await remesh(diskWithHoles(500), { grid: [30, 24] });
  expect(missing.length).toBeGreaterThan(20);
  const { positions } = recognise(await readMesh(await writeMesh(mesh, 'stl'), 'a.stl'));
  expect(Math.max(...positions.map((x, i) => Math.abs(x - mesh.positions[i])))).toBeLessThan(1e-5);
});

describe('a doubtful or impossible match', async () => {
  const egg = transformed(sphere(5), (x, y, z) => [2 * x, 1.4 * y, z]);
  const like = (await remesh(egg, { target: 'sphere', vertices: 92 })).mesh;

  test('of a symmetric shape is warned of', async () =>
    expect((await remesh(egg, { like })).report.warnings.join()).toMatch(/almost as well another way round/));

  test('of another thing has not converged', async () => {
    const { report } = await remesh(
      transformed(sphere(5), (x, y, z) => [9 * x, y, z]),
      { like },
    );
    expect([report.converged, report.warnings.join()]).toEqual([
      false,
      expect.stringMatching(/are still \d+%/),
    ]);
  });

  test.each([
    [{ like, vertices: 162 }, /is an icosahedron of 92 vertices/],
    [{ like, grid: [4, 4] }, /is an icosahedron of 92 vertices/],
    [{ like, deviation: 0.01 }, /only one thing/],
    [{ like, pins: [{ vertex: 0, u: 0, v: 0 }] }, /leave corners and pins out/],
    [{ like: egg }, /300 faces, is no grid or icosahedron/],
  ])('is refused (%#)', (options, message) => expect(remesh(egg, options)).rejects.toThrow(message));
});
