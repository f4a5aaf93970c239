import { expect, test } from 'vitest';
import { flatten } from '../../../../src/api/flatten.ts';
import { SurfaceEngine } from '../../../../src/engine/surface-engine.ts';
import { Hierarchy } from '../../../../src/optimize/hierarchy.ts';
import { drain } from '../../../../src/support/drain.ts';
import { areasInPlane, areasInSpace, faultsOf, judge, spot } from '../../../support/judge.ts';
import { bump, disk, diskWithHoles, sphere } from '../../../support/meshes.ts';

const total = (values) => values.reduce((a, b) => a + b, 0);

test('decimation keeps a closed surface closed, down to a tetrahedron, and loses no amount', () => {
  const mesh = sphere(10);
  const areas = Float64Array.from(areasInSpace(mesh));
  const hierarchy = new Hierarchy(mesh.positions, mesh.indices, areas);
  for (const goal of [400, 40, 4]) {
    hierarchy.reduceTo(goal, true);
    const corners = [...hierarchy.left.corners];
    const edges = new Set(corners.map((v, h) => `${v} ${corners[h % 3 === 2 ? h - 2 : h + 1]}`));
    expect(edges.size).toBe(corners.length);
    expect([...edges].every((edge) => edges.has(edge.split(' ').reverse().join(' ')))).toBe(true);
    expect(new Set(corners).size - corners.length / 6).toBe(2);
    const [amounts] = hierarchy.restrict(areas, [hierarchy.level()]).targets;
    expect(total(amounts)).toBeCloseTo(total(areas), 9);
  }
  expect(hierarchy.left.survivors).toHaveLength(4);
});

test.each([{}, { target: 'disk', pins: [{ vertex: 30_000, u: 0.4, v: 0.6 }] }])(
  'a mesh too large to factor whole is exact, with %j',
  async (options) => {
    const mesh = disk(62_000, { height: bump });
    const weights = spot(mesh, [-0.4, 0], 0.2, 3);
    const map = await flatten(mesh, { ...options, weights });
    const [flat, target] = [areasInPlane(map), areasInSpace(mesh).map((area, t) => area * weights[t])];
    const factor = total(target) / total(flat);
    expect(flat.every((area) => area > 0)).toBe(true);
    expect(
      flat.filter((area, t) => Math.abs((factor * area) / target[t] - 1) > 0.04).length,
    ).toBeLessThanOrEqual(0.01 * flat.length);
    expect(map.report.converged).toBe(true);
  },
);

test('sketches near a new painting without a fold, and leave no trace in the next answer', async () => {
  const mesh = diskWithHoles(1200, { height: bump });
  const [engine, weights] = [SurfaceEngine.of(mesh), spot(mesh, [0.1, -0.6], 0.25, 3)];
  const solver = engine.solver();
  const first = engine.uvsOf((await drain(solver.run({}))).points);
  const sketches = Array.from({ length: 15 }, () => engine.uvsOf(solver.sketch({ weights }).points));
  for (const sketch of sketches) expect(faultsOf(sketch)).toEqual({ flips: 0, crossings: 0 });
  expect(judge(mesh, sketches.at(-1), weights).errorP99).toBeLessThan(
    0.3 * judge(mesh, first, weights).errorP99,
  );
  expect(engine.uvsOf((await drain(solver.run({}))).points)).toEqual(first);
});
