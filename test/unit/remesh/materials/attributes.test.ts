import { describe, expect, it } from 'vitest';
import { flatten, readMesh, remesh, writeMesh } from '../../../../src/index.ts';
import { bump, disk, facesOf, grid, pointsOf, soup, tube } from '../../../support/meshes.ts';
import { boundaryOf } from '../inspect.ts';

const worstMiss = (values, wanted: number[]) => Math.max(...wanted.map((x, i) => Math.abs(x - values[i])));
const cornerUvs = ({ uvs, uvIndices }) =>
  [...uvIndices].flatMap((entry) => [uvs[2 * entry], uvs[2 * entry + 1]]);

/** UVs given a corner at a time, from its position and its face's centre. */
function withUvs(mesh, uvOf) {
  const points = pointsOf(mesh);
  const uvs = facesOf(mesh).flatMap((face) => {
    const centre = [0, 1, 2].map((k) => face.reduce((sum, v) => sum + points[v][k], 0) / face.length);
    return face.flatMap((v) => uvOf(points[v], centre));
  });
  return { ...mesh, uvs, uvIndices: mesh.indices.map((_, corner) => corner) };
}

it('a crease that ends inside the surface reads back from a GLB without a slit', async () => {
  const height = (x, y) =>
    0.15 * Math.max(0, 1 - 10 * Math.abs(y - 0.5)) * Math.max(0, 1 - 9 * (x - 0.5) ** 2);
  const { mesh } = await remesh(grid(30, 30, { height }), { vertices: 600 });
  const { report } = await flatten(await readMesh(await writeMesh(mesh, 'glb'), 'ridge.glb'));
  expect([report.pieces, report.holes]).toEqual([1, 0]);
});

describe('attributes', () => {
  const colorOf = ([x, y, z]) => [(x + 1) / 2, (y + 1) / 2, z];
  const uvOf = ([x, y, z]) => [x + z, 2 * y];

  it.each([
    ['a mesh', disk(400, { height: bump }), false],
    ['a lattice', disk(400, { height: bump }), true],
    ['a triangle soup', soup(disk(200, { height: bump })), false],
    ['quads', grid(8, 8, { quads: true, height: bump }), false],
  ])('carries linear colours and UVs exactly for %s', async (_, shape, lattice) => {
    const before = { ...shape, colors: pointsOf(shape).flatMap(colorOf), uvs: pointsOf(shape).flatMap(uvOf) };
    const { mesh } = await remesh(before, { vertices: 500, lattice });
    expect(worstMiss(mesh.colors, pointsOf(mesh).flatMap(colorOf))).toBeLessThan(1e-12);
    expect(worstMiss(mesh.uvs, pointsOf(mesh).flatMap(uvOf))).toBeLessThan(1e-12);
  });

  it('adds none but normals that the mesh did not have', async () => {
    expect(Object.keys((await remesh(grid(3), { vertices: 50 })).mesh)).toEqual([
      'positions',
      'indices',
      'normals',
    ]);
  });

  it('follows the seams between UV islands, and keeps each triangle on its own island', async () => {
    const islands = ([x, y], [cx, cy]) => [x + (cx > 0.3 ? 5 : 0), y + (cy > 0.6 ? 5 : 0)];
    const { mesh, report } = await remesh(withUvs(grid(20, 20, { height: bump }), islands), {
      vertices: 700,
    });
    expect(worstMiss(cornerUvs(mesh), withUvs(mesh, islands).uvs)).toBeLessThan(1e-9);
    expect(mesh.uvs.length / 2).toBeLessThan(800);
    expect(report.warnings).toEqual([]);
  });

  it('keeps both sides of a seam that wraps round', async () => {
    const wrapped = ([x, y, z], [cx, cy]) => {
      const centre = Math.atan2(cy, cx);
      const angle = Math.atan2(y, x);
      return [angle + 2 * Math.PI * Math.round((centre - angle) / (2 * Math.PI)), z];
    };
    const { mesh } = await remesh(withUvs(tube(2, { around: 32, capped: false }), wrapped), {
      vertices: 600,
    });
    expect(worstMiss(cornerUvs(mesh), withUvs(mesh, wrapped).uvs)).toBeLessThan(1e-3);
    expect(boundaryOf(mesh).filter(([v]) => mesh.positions[3 * v + 2] % 2 !== 0)).toEqual([]);
  });

  it('warns when there are more islands than it can follow, and still never spans two', async () => {
    const tiles = ([x, y], [cx, cy]) => [x + 10 * Math.floor(20 * cx), y + 10 * Math.floor(20 * cy)];
    const { mesh, report } = await remesh(withUvs(grid(40), tiles), { vertices: 200 });
    expect(report.warnings.join()).toMatch(/seams of the UVs/);
    const uvs = cornerUvs(mesh);
    expect(
      worstMiss(
        uvs,
        uvs.map((_, i) => uvs[i - (i % 6) + (i % 2)]),
      ),
    ).toBeLessThan(1);
  });
});
