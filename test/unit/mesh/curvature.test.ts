import { expect, test } from 'vitest';
import { curvatureWeights, meanCurvature } from '../../../src/mesh/curvature.ts';
import { prepareSurface } from '../../../src/mesh/prepare.ts';
import { disk, grid, pointsOf, torus, transformed } from '../../support/meshes.ts';

const hill = (x, y) => 0.2 * Math.exp(-60 * ((x - 0.5) ** 2 + (y - 0.5) ** 2));

test('mean curvature matches the closed form on a torus, on its seams too', () => {
  const surface = prepareSurface(torus(96, 48, { thickness: 0.6 }));
  const curvature = meanCurvature(surface);
  const errors = pointsOf(surface).map(([x, y], v) => {
    const radius = Math.hypot(x, y);
    return Math.abs(curvature[v] - (2 * radius - 1) / (2 * 0.6 * radius));
  });
  expect(Math.min(...curvature)).toBeLessThan(-0.4);
  expect(Math.max(...errors)).toBeLessThan(0.02);
});

test('a tilted plane has no curvature, and so equal weights', () => {
  const surface = prepareSurface(disk(300, { height: (x, y) => 0.3 * x - y }));
  expect(Math.max(...meanCurvature(surface).map(Math.abs))).toBeLessThan(1e-10);
  expect(Math.max(...curvatureWeights(surface))).toBeCloseTo(1, 9);
});

test('weights are bounded, smooth, high on a hill and the same in any units', () => {
  const mesh = grid(41, 41, { height: hill, quads: true });
  const weights = curvatureWeights(prepareSurface(mesh));
  expect(weights).toHaveLength(41 * 41);
  expect(weights[0]).toBeCloseTo(1, 2);
  expect(weights[20 * 41 + 20]).toBeGreaterThan(5);
  expect(Math.max(...weights)).toBeLessThanOrEqual(8);
  expect(Math.max(...weights.subarray(1).map((weight, i) => weight / weights[i]))).toBeLessThan(1.6);
  const scaled = curvatureWeights(
    prepareSurface(transformed(mesh, (...point) => point.map((x) => x * 1e-12))),
  );
  expect(Math.max(...scaled.map((weight, i) => Math.abs(weight - weights[i])))).toBeLessThan(1e-9);
});

test('triangles with no area give finite values', () => {
  const surface = prepareSurface(
    transformed(grid(6, 6, { height: hill }), (x, y, z) => (x < 0.4 ? [0, y, 0] : [x, y, z])),
  );
  expect([...meanCurvature(surface), ...curvatureWeights(surface)].every(Number.isFinite)).toBe(true);
});
