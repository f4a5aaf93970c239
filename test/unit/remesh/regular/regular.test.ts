import { Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { remesh } from '../../../../src/api/remesh.ts';
import { SurfaceMap } from '../../../../src/api/surface-map.ts';
import { centresOf } from '../../../support/judge.ts';
import {
  bump,
  disk,
  diskWithHoles,
  facesOf,
  grid,
  pointsOf,
  sphere,
  transformed,
  voxels,
} from '../../../support/meshes.ts';
import { eulerOf, expectManifold, farthest, shapeOf, verticesOf, volumeOf } from '../inspect.ts';

describe('a grid', () => {
  it('is the even one on a flat rectangle, from the corner that is named', async () => {
    const before = transformed(grid(6), (x, y, z) => [2 * x, y, z]);
    const cornerAt = (x, y) => pointsOf(before).findIndex((point) => point[0] === x && point[1] === y);
    const corners = [cornerAt(0, 0), cornerAt(2, 0), cornerAt(2, 1), cornerAt(0, 1)];
    const { mesh, report } = await remesh(before, { grid: [10, 5], corners });
    expect(facesOf(mesh).slice(9, 11)).toEqual([
      [9, 10, 21, 20],
      [11, 12, 23, 22],
    ]);
    for (const [v, [x, y]] of pointsOf(mesh).entries()) {
      const [u, w] = [(v % 11) / 10, Math.floor(v / 11) / 5];
      expect([...mesh.uvs.subarray(2 * v, 2 * v + 2)]).toEqual([u, w]);
      expect(Math.hypot(x - 2 * u, y - w)).toBeLessThan(0.01);
    }
    expect(report).toMatchObject({ vertices: 66, converged: true, warnings: [] });
  });

  it('has the same faces for every subject, of even area, and more where the weight is higher', async () => {
    const before = disk(500, { height: bump });
    const { mesh } = await remesh(before, { target: 'rectangle', grid: [20, 20] });
    expect(farthest(verticesOf(mesh), before)).toBeLessThan(1e-12);
    expect(shapeOf(mesh).areaCv).toBeLessThan(0.15);
    const other = disk(300, { seed: 2 });
    const weighted = await remesh(other, {
      grid: [20, 20],
      weights: centresOf(other).map(([x]) => (x > 0 ? 3 : 1)),
    });
    expect(weighted.mesh.indices).toEqual(mesh.indices);
    expect(pointsOf(weighted.mesh).filter(([x]) => x > 0).length / 441).toBeCloseTo(0.75, 1);
  });

  it('says how many of its points fall in holes', async () => {
    const { report } = await remesh(diskWithHoles(400), { grid: [60, 60] });
    expect(report.warnings.join()).toMatch(/\d+ grid points fall in holes/);
  });
});

describe('an icosahedron', () => {
  it.each([
    [3, 12],
    [42, 42],
    [100, 92],
    [1000, 1002],
  ])('takes %d vertices for %d', async (vertices, count) => {
    const { mesh, report } = await remesh(sphere(5), { target: 'sphere', vertices });
    expectManifold(mesh);
    expect([mesh.positions.length / 3, eulerOf(mesh)]).toEqual([count, 2]);
    const valences = pointsOf(mesh).map((_, v) => mesh.indices.filter((corner) => corner === v).length);
    expect(valences).toEqual(valences.map((_, v) => (v < 12 ? 5 : 6)));
    expect(/nearest to/.test(report.warnings.join())).toBe(vertices !== count);
    expect(report.converged).toBe(true);
  });

  it('has the same faces for every subject, at the places that the inverse map gives', async () => {
    const before = voxels([4, 3, 2]);
    const { mesh, points, map } = await remesh(before, { target: 'sphere', vertices: 642 });
    const other = await remesh(sphere(4), { target: 'sphere', vertices: 642 });
    expect([mesh.indices, points]).toEqual([other.mesh.indices, other.points]);
    expect(volumeOf(mesh) / 24).toBeGreaterThan(0.95);
    const both = new SurfaceMap(before, map);
    for (const [v, position] of pointsOf(mesh).entries())
      expect(
        new Vector3(...both.toPlane(position).onSphere).distanceTo(new Vector3().fromArray(points, 3 * v)),
      ).toBeLessThan(1e-9);
  });
});
