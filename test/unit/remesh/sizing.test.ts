import { expect, it } from 'vitest';
import { remesh } from '../../../src/api/remesh.ts';
import { failureOf } from '../../support/failure.ts';
import { centresOf } from '../../support/judge.ts';
import { bump, diskWithHoles, facesOf, grid, sphere, transformed } from '../../support/meshes.ts';
import { boundaryOf, eulerOf, expectManifold, shapeOf, verticesOf } from './inspect.ts';
import { drumAndWire } from './parts.ts';

const tile = transformed(
  grid(16, 16, { height: (x, y) => 0.1 * Math.sin(5 * x) * Math.cos(4 * y) }),
  (x, y, z) => [100 + 7 * x, 7 * y + 1 / 3, 7 * z],
);
const holed = diskWithHoles(300, { height: bump });

function medianEdge(mesh, isCounted = (_) => true) {
  const points = verticesOf(mesh);
  const lengths = facesOf(mesh)
    .filter(([a]) => isCounted(points[a]))
    .flatMap((face) => face.map((v, k) => points[v].distanceTo(points[face[(k + 1) % 3]])));
  return lengths.sort((a, b) => a - b)[lengths.length >> 1];
}

function boundaryEdgesOf(mesh) {
  const points = verticesOf(mesh);
  return boundaryOf(mesh)
    .map((edge) => edge.map((v) => points[v].toArray()).join(' to '))
    .sort();
}

it.each([
  [{ vertices: '50%' }, sphere(8), 'vertices', 193],
  [{ triangles: '150%' }, sphere(4), 'triangles', 288],
  [{ triangles: 400 }, holed, 'triangles', 400],
  [{ triangles: 301, keepBoundary: true }, tile, 'triangles', 301],
])('meets the count of %j', async (options, before, counts, wanted) => {
  const { mesh, report } = await remesh(before, options);
  const count = (counts === 'vertices' ? mesh.positions : mesh.indices).length / 3;
  expect(Math.abs(count - wanted)).toBeLessThanOrEqual(counts === 'vertices' ? 0 : 1);
  expect(report.converged).toBe(true);
});

it.each([
  [tile, 0.3],
  [tile, 0.9],
  [sphere(6), 0.2],
  [holed, 0.08],
])("gives edges of a length in the mesh's units: %#", async (before, edgeLength) => {
  const { mesh, report } = await remesh(before, { edgeLength });
  expect(Math.abs(medianEdge(mesh) / edgeLength - 1)).toBeLessThan(0.05);
  expect(report).toMatchObject({ converged: true, warnings: [] });
});

it('takes the edge length for the median weight', async () => {
  const { mesh } = await remesh(tile, {
    edgeLength: 0.4,
    weights: centresOf(tile).map(([x]) => (x < 102.2 ? 4 : 1)),
  });
  expect(medianEdge(mesh, ({ x }) => x > 103) / 0.4).toBeCloseTo(1, 1);
  expect(medianEdge(mesh, ({ x }) => x < 102) / 0.2).toBeCloseTo(1, 1);
});

it.each([
  [{ vertices: 130 }, tile, 42],
  [{ vertices: 1200 }, tile, 50],
  [{ edgeLength: 0.15 }, holed, 45],
  [{ deviation: 0.01 }, tile, 10],
  [{ vertices: 300, lattice: true }, tile, 45],
])('keeps every edge of the boundary, to the last digit, with %j', async (options, before, angle) => {
  const { mesh, report } = await remesh(before, { ...options, keepBoundary: true });
  expect(boundaryEdgesOf(mesh)).toEqual(boundaryEdgesOf(before));
  expectManifold(mesh);
  expect(eulerOf(mesh)).toBe(eulerOf(before));
  expect(shapeOf(mesh).meanSmallestAngle).toBeGreaterThan(angle);
  expect(report.converged).toBe(true);
});

it('points to a deviation where a count is too low for hard edges, and only there', async () => {
  expect((await remesh(drumAndWire(), { vertices: 120 })).report.warnings.join()).toMatch(/or use deviation/);
  const ripples = grid(30, 30, { height: (x, y) => 0.2 * Math.sin(15 * x) * Math.sin(15 * y) });
  expect((await remesh(ripples, { vertices: 50 })).report.warnings.join()).toMatch(/try more vertices$/);
});

it.each([
  [
    { vertices: 40, keepBoundary: true },
    /vertices: 40 is too few for the boundary that is kept; ask for at least 64/,
  ],
  [{ triangles: 20, keepBoundary: true }, /triangles: 20 is too few .* at least 62/],
  [{ vertices: '0.1%' }, /vertices: 0.1%, which is 0, is too few/],
  [{ vertices: '-5%' }, /whole number or a share/],
  [{ triangles: '1e7%' }, /^LIMIT_EXCEEDED triangles/],
  [{ edgeLength: 1e-4 }, /^LIMIT_EXCEEDED edgeLength: 0.0001 takes about/],
  [{ edgeLength: 50 }, /too long for a mesh whose diagonal is 10/],
  [{ edgeLength: 0 }, /above 0/],
  [{ edgeLength: 1, triangles: 100 }, /only one thing/],
  [{ grid: [4, 4], keepBoundary: true }, /cannot keep/],
])('refuses %j', async (options, message) => {
  expect(await failureOf(() => remesh(tile, options))).toMatch(message);
});
