import { expect, test } from 'vitest';
import { conformalMap, flattenSteps, measureMap, sphere } from '../../../src/index.ts';
import { spot } from '../../support/judge.ts';
import { sphere as ball, bump, disk, grid, pointsOf, transformed } from '../../support/meshes.ts';

const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;

test("each face's density and stretch are those of its own map", () => {
  const mesh = grid(2, 1, { quads: true });
  // The left quad becomes 3 wide and the right one 1, and both are 2 high.
  const uvs = Float64Array.from(pointsOf(mesh).flatMap(([x, y]) => [[0, 3, 4][2 * x], 2 * y]));
  const { densities, stretches } = measureMap(mesh, { uvs, uvIndices: mesh.indices }, { population: [1, 3] });
  expect([...densities, ...stretches]).toEqual([1 / 3, 3, 3, 1].map((x) => expect.closeTo(x, 12)));
});

test('a face without area has no figures', () => {
  const mesh = { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], indices: [0, 1, 2, 0, 1, 1] };
  const map = { uvs: Float64Array.of(0, 0, 1, 0, 0, 1), uvIndices: Uint32Array.from(mesh.indices) };
  expect([...measureMap(mesh, map).densities]).toEqual([1, Number.NaN]);
});

test("a sphere's figures are those of its report, at any radius", async () => {
  const mesh = transformed(ball(4), (x, y, z) => [2 * x, y, z]);
  const map = await sphere(mesh, { radius: 100 });
  const { densities, stretches } = measureMap(mesh, map);
  expect(Math.max(...densities.map((density) => Math.abs(1 / density - 1)))).toBeCloseTo(
    map.report.errorMax,
    9,
  );
  expect(stretches.toSorted()[96]).toBeCloseTo(map.report.stretchMedian, 2);
});

test("a hemisphere's conformal map keeps angles, and is 4 times as dense at the pole as at the rim", () => {
  const mesh = transformed(disk(1500), (x, y) =>
    [2 * x, 2 * y, 1 - x * x - y * y].map((c) => c / (1 + x * x + y * y)),
  );
  const { densities, stretches } = measureMap(mesh, conformalMap(mesh));
  expect(mean(stretches)).toBeLessThan(1.05);
  const where = (isThere) =>
    mean(densities.filter((_, face) => isThere(mesh.positions[3 * mesh.indices[3 * face] + 2])));
  expect(where((z) => z > 0.98) / where((z) => z < 0.03)).toBeCloseTo(3.75, 0);
});

test("the spread is the paper's: it falls, and the flow stops once it is under 0.001", async () => {
  const mesh = disk(300, { height: bump });
  const weights = spot(mesh, [0, 0], 0.4, 2);
  const iterations = [];
  for await (const iteration of flattenSteps(mesh, { method: 'paper', weights })) iterations.push(iteration);
  const [first, ...flow] = iterations.map(({ spread }) => spread);
  const { densities } = measureMap(mesh, iterations[0], { weights });
  expect(first).toBeCloseTo(Math.sqrt(mean(densities.map((x) => x * x)) / mean(densities) ** 2 - 1), 9);
  expect(flow).toEqual(flow.toSorted((a, b) => b - a));
  expect(flow.findIndex((spread) => spread < 0.001)).toBe(flow.length - 1);
});
