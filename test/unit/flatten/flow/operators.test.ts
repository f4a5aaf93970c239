import { expect, test } from 'vitest';
import * as wasm from '../../../../src/flatten/wasm/kernels.generated.js';
import { signedAreas } from '../../../../src/mesh/geometry.ts';
import { meshPattern, multiply } from '../../../../src/sparse/pattern.ts';
import { dot, sum } from '../../../../src/support/arrays.ts';
import { disk } from '../../../support/meshes.ts';

const VERTICES = 90;
const { positions, indices: triangles } = disk(VERTICES, { seed: 4 });
const points = positions.filter((_, i) => i % 3 !== 2);
const areas = signedAreas(points, triangles);
const pattern = meshPattern(triangles, VERTICES);
const linear = new Float64Array(VERTICES).map((_, v) => 3 * points[2 * v] - 2 * points[2 * v + 1] + 1);

test('the gradient of a linear function is its slope, uphill', () => {
  const mass = wasm.lumpToVertices({ triangles, amounts: areas, vertexCount: VERTICES });
  const gradients = new Float64Array(2 * VERTICES);
  wasm.vertexGradients({ points, triangles, areas, mass, field: linear, out: gradients });
  expect(sum(mass)).toBeCloseTo(sum(areas), 12);
  for (const [i, value] of gradients.entries()) expect(value).toBeCloseTo(i % 2 ? -2 : 3, 10);
});

test('the stiffness matrix gives the Dirichlet energy, and linear functions are harmonic', () => {
  const [values, product] = [new Float64Array(pattern.columns.length), new Float64Array(VERTICES)];
  wasm.assembleStiffness({ pattern, points, triangles, areas, out: values });
  multiply(pattern, values, linear, product);
  expect(dot(linear, product)).toBeCloseTo(13 * sum(areas), 10);
  const inner = product.filter((_, v) => Math.hypot(points[2 * v], points[2 * v + 1]) < 0.99);
  expect(inner.length).toBeGreaterThan(30);
  expect(Math.max(...inner.map(Math.abs))).toBeLessThan(1e-12);
});
