import { expect, test } from 'vitest';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import { boundaryLoops, findTwins } from '../../../../src/mesh/topology.ts';
import {
  keepFaces,
  merged,
  parametric,
  pointsOf,
  pretzel,
  soup,
  sphere,
  tetrahedron,
  torus,
  transformed,
  tube,
  voxels,
} from '../../../support/meshes.ts';
import { checkSurface, distance, pointAt, uncutPieces } from '../surface-checks.ts';

function boundary({ positions, triangles }) {
  const loops = boundaryLoops(triangles, findTwins(triangles, positions.length / 3));
  return loops.map((loop) => Array.from(loop, (v) => pointAt(positions, v)));
}

const length = (loop) => loop.reduce((total, point, i) => total + distance(point, loop.at(i - 1)), 0);

test.each([
  ['a tetrahedron', tetrahedron(), 0],
  ['a sphere', sphere(), 0],
  ['the smallest torus', torus(3, 3), 1],
  ['a torus of quads', torus(12, 6, { quads: true }), 1],
  ['a pretzel', pretzel(3), 3],
  ['a slab with forty tunnels', pretzel(40, 1), 40],
])('%s is cut to one disk, and closes up again', (_, mesh, genus) => {
  const surface = prepareSurface(mesh);
  expect(checkSurface(surface)).toMatchObject([{ loops: 1 }]);
  expect(uncutPieces(surface)).toMatchObject([{ loops: 0, genus }]);
  expect(boundary(surface)[0]).toHaveLength(2 * surface.repairs.seamEdges);
});

test('a torus is cut along little more than its two shortest loops', () => {
  const [outline] = boundary(prepareSurface(torus(48, 24)));
  expect(length(outline) / 2).toBeLessThan(1.15 * 2 * Math.PI * (0.4 + 0.6));
});

test('a handle is cut from the boundary that is there', () => {
  const surface = prepareSurface(keepFaces(torus(), ([x]) => x < 1.2));
  expect(checkSurface(surface)).toMatchObject([{ loops: 1 }]);
  expect(uncutPieces(surface)).toMatchObject([{ loops: 1, genus: 1 }]);
});

test('seams reach the tip of every limb', () => {
  const starfish = transformed(sphere(16), (...point) => {
    const reach = 1 + 3 * Math.max(...point.map(Math.abs)) ** 40;
    return point.map((x) => x * reach);
  });
  const [outline] = boundary(prepareSurface(starfish));
  const tips = pointsOf(starfish).filter((point) => Math.hypot(...point) > 3.999);
  expect(tips).toHaveLength(6);
  for (const tip of tips) expect(Math.min(...outline.map((point) => distance(point, tip)))).toBe(0);
});

test('a cube is cut through all its corners, along seven edges at most', () => {
  const [outline] = boundary(prepareSurface(voxels([4, 4, 4])));
  const corners = outline.filter((point) => point.every((x) => x % 4 === 0));
  expect(new Set(corners.map(String)).size).toBe(8);
  expect(length(outline) / 2).toBeLessThanOrEqual(7 * 4);
});

test('a sphere with pinholes is cut like a closed one', () => {
  const surface = prepareSurface(keepFaces(sphere(), (_, face) => face % 300 !== 0));
  checkSurface(surface);
  expect(Math.max(...boundary(surface).map(length))).toBeGreaterThan(0.95 * 2 * Math.PI);
});

test.each([
  ['a tube ten times as long as wide', tube(10)],
  ['the same, open at both ends', tube(10, { capped: false })],
  ['a sphere with its cap off', keepFaces(sphere(), ([x]) => x < 0.9)],
])('%s stays uncut', (_, mesh) => {
  expect(prepareSurface(mesh).triangles).toEqual(mesh.indices);
});

test.each([
  ['open', 0.5],
  ['nearly closed', 0.01],
])('a long limb on an open sheet is slit to its %s end', (_, endRadius) => {
  const place = (u, v) => {
    const radius = v === 1 ? endRadius : Math.max(0.5, 20 - 390 * v);
    return [
      radius * Math.cos(2 * Math.PI * u),
      radius * Math.sin(2 * Math.PI * u),
      Math.max(0, 40 * (v - 0.05)),
    ];
  };
  const surface = prepareSurface(parametric(8, 100, place, { wrapU: true }));
  expect(checkSurface(surface)).toMatchObject([{ loops: 1 }]);
  expect(surface.repairs.seamEdges).toBe(100);
});

test.each([sphere(6), torus(), pretzel(2)])('a symmetric mesh gets the same seams as an f32 soup', (mesh) => {
  const tilted = transformed(mesh, (x, y, z) => [0.6 * x + 0.8 * y, 0.6 * y - 0.8 * x, z + 0.1]);
  const rounded = transformed(soup(tilted), (...point) => point.map(Math.fround));
  const openEdges = ({ triangles, positions }) => findTwins(triangles, positions.length / 3).map(Math.sign);
  expect(openEdges(prepareSurface(rounded))).toEqual(openEdges(prepareSurface(tilted)));
});

test('units do not change the seams', () => {
  const scaled = (factor) => transformed(pretzel(2), (...point) => point.map((x) => x * factor));
  expect(prepareSurface(scaled(2 ** -80)).triangles).toEqual(prepareSurface(scaled(2 ** 80)).triangles);
});

test('each of thousands of pieces is cut as it needs', () => {
  const kinds = [tetrahedron(), torus(4, 3), tube(1, { around: 3 })];
  const pieces = Array.from({ length: 2001 }, (_, i) =>
    transformed(kinds[i % 3], (x, y, z) => [x + 3 * i, y, z]),
  );
  expect(checkSurface(prepareSurface(merged(...pieces)))).toHaveLength(2001);
});
