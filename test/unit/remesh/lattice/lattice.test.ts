import { describe, expect, it } from 'vitest';
import { remesh } from '../../../../src/api/remesh.ts';
import { conformalMap } from '../../../../src/flatten/conformal-map.ts';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import { sampleLattice } from '../../../../src/remesh/lattice/lattice.ts';
import { interpolate } from '../../../../src/remesh/samples.ts';
import { failureOf } from '../../../support/failure.ts';
import { bump, disk, grid, parametric, tube } from '../../../support/meshes.ts';
import { remeshSurface } from '../../../support/remesh.ts';
import { eulerOf, expectManifold, farthest, shapeOf, verticesOf } from '../inspect.ts';

const fromAbove = ({ positions }) => positions.filter((_, i) => i % 3 < 2);

describe('the lattice', () => {
  it('finds each point once, however the map is triangulated', () => {
    const found = (mesh) => {
      const points = fromAbove(mesh);
      const places = interpolate(sampleLattice(points, mesh.indices, 0.05), mesh.indices, points, 2);
      return Array.from(
        { length: places.length / 2 },
        (_, i) => `${places[2 * i].toFixed(9)} ${places[2 * i + 1].toFixed(9)}`,
      ).sort();
    };
    expect(found(grid(37, 20))).toEqual(found(grid(1)));
    expect(found(grid(1)).length * 0.05 ** 2 * (Math.sqrt(3) / 2)).toBeCloseTo(1, 1);
  });

  it('is equilateral in the plane away from the boundary, and lies on the surface', async () => {
    const before = disk(600, { height: bump });
    const { mesh, points } = await remesh(before, { vertices: 2000, lattice: true });
    const lengths = [...mesh.indices].map((a, h) => {
      const b = mesh.indices[h % 3 === 2 ? h - 2 : h + 1];
      return Math.hypot(points[2 * a] - points[2 * b], points[2 * a + 1] - points[2 * b + 1]);
    });
    lengths.sort((a, b) => a - b);
    expect(lengths[Math.round(0.1 * lengths.length)] / lengths[Math.round(0.9 * lengths.length)]).toBeCloseTo(
      1,
      8,
    );
    expect(farthest(verticesOf(mesh), before)).toBeLessThan(1e-12);
  });

  it('starves the tip of a tube through a conformal map, which the default makes up for', () => {
    const surface = prepareSurface(tube(1.5));
    const nearTip = (lattice) => {
      const { mesh } = remeshSurface(surface, conformalMap(surface), { vertices: 1000, lattice });
      return verticesOf(mesh).filter(({ z }) => z > 1).length / 1000;
    };
    expect(nearTip(true)).toBeLessThan(0.1);
    // The wall above z = 1 and the cone, over the whole area.
    expect(nearTip(false)).toBeCloseTo((0.5 + 0.27) / (1.5 + 0.27), 1);
  });

  it('gives a whole mesh, and says so, where the map overlaps itself', () => {
    const ramp = parametric(4, 60, (u, v) => [(1 + u) * Math.cos(9 * v), (1 + u) * Math.sin(9 * v), v]);
    const surface = prepareSurface(ramp);
    const { mesh, report } = remeshSurface(surface, fromAbove(surface), { vertices: 800, lattice: true });
    expectManifold(mesh);
    expect([mesh.positions.length / 3, eulerOf(mesh)]).toEqual([800, 1]);
    expect(shapeOf(mesh).meanSmallestAngle).toBeGreaterThan(45);
    expect(report.warnings.join()).toMatch(/overlaps itself/);
  });

  it('refuses a map with no area', async () => {
    const surface = prepareSurface(grid(2));
    expect(await failureOf(() => remeshSurface(surface, new Float64Array(18), { vertices: 50 }))).toMatch(
      /^UNSOLVABLE/,
    );
  });
});
