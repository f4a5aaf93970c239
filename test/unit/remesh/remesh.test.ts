import { describe, expect, it } from 'vitest';
import { remesh } from '../../../src/api/remesh.ts';
import { prepareSurface } from '../../../src/mesh/prepare.ts';
import { failureOf } from '../../support/failure.ts';
import { centresOf } from '../../support/judge.ts';
import {
  bump,
  disk,
  diskWithHoles,
  fromFaces,
  grid,
  keepFaces,
  merged,
  pretzel,
  sphere,
  torus,
  transformed,
  tube,
  voxels,
} from '../../support/meshes.ts';
import { remeshSurface } from '../../support/remesh.ts';
import {
  areaOf,
  boundaryOf,
  deviationOf,
  distanceToBoundary,
  eulerOf,
  expectManifold,
  farthest,
  hasVertex,
  normalsOf,
  shapeOf,
  verticesOf,
  volumeOf,
} from './inspect.ts';

const hill = disk(600, { height: bump });
const ell = keepFaces(grid(10), ([x, y]) => x < 0.4 || y < 0.4);
const ELL_CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 0.4, 0],
  [0.4, 0.4, 0],
  [0.4, 1, 0],
  [0, 1, 0],
];

describe('remesh', () => {
  it.each([
    ['a hill', hill],
    ['a disk with holes', diskWithHoles(700, { holes: 3, height: bump })],
    ['a concave plane', ell],
    ['a tube closed at one end', tube(3)],
    ['a sphere', sphere(7)],
    ['a torus of quads', torus(28, 14, { quads: true })],
    ['a slab with two tunnels', pretzel(2)],
    [
      'two pieces',
      merged(
        sphere(5),
        transformed(hill, (x, y, z) => [x + 3, y, z]),
      ),
    ],
  ])('gives %s even, well-shaped triangles on the same surface', async (_, before) => {
    const { mesh, report } = await remesh(before, { vertices: 1200 });
    expect(mesh.positions.length / 3).toBe(1200);
    expectManifold(mesh);
    expect(eulerOf(mesh)).toBe(eulerOf(before));
    expect(boundaryOf(mesh).length > 0).toBe(boundaryOf(before).length > 0);
    expect(farthest(verticesOf(mesh), before)).toBeLessThan(1e-12);
    const shape = shapeOf(mesh);
    expect(shape.meanSmallestAngle).toBeGreaterThan(48);
    expect(shape.shareBelow30).toBeLessThan(0.005);
    expect(shape.areaCv).toBeLessThan(0.2);
    for (const key of Object.keys(shape)) expect(report[key]).toBeCloseTo(shape[key], 6);
    expect(report).toMatchObject({ vertices: 1200, folds: 0, converged: true });
  });

  it('gives the same mesh every time, and in any units', async () => {
    const { mesh } = await remesh(hill, { vertices: 500 });
    expect((await remesh(hill, { vertices: 500 })).mesh).toEqual(mesh);
    for (const scale of [1e-9, 1e9]) {
      const scaled = await remesh(
        transformed(hill, (x, y, z) => [(x + 1000) * scale, y * scale, z * scale]),
        { vertices: 500 },
      );
      expect(shapeOf(scaled.mesh).meanSmallestAngle).toBeGreaterThan(48);
      expect(areaOf(scaled.mesh) / scale ** 2 / areaOf(mesh)).toBeCloseTo(1, 2);
    }
  });

  it.each([3, 10, 0.25])('makes a region of weight %d that many times as dense', async (weight) => {
    const before = grid(30);
    const isInside = (x, y) => Math.abs(x - 0.5) < 0.2 && Math.abs(y - 0.5) < 0.3;
    const weights = centresOf(before).map(([x, y]) => (isInside(x, y) ? weight : 1));
    const { mesh } = await remesh(before, { vertices: 6000, weights });
    const inside = verticesOf(mesh).filter(({ x, y }) => isInside(x, y)).length;
    const ratio = inside / 0.24 / ((6000 - inside) / 0.76);
    expect(Math.abs(ratio / weight - 1)).toBeLessThan(0.15);
    expect(shapeOf(mesh).shareBelow30).toBeLessThan(0.005);
  });

  it('grades the triangles around a far denser region, and has its density beyond that', async () => {
    const before = grid(20);
    const { mesh } = await remesh(before, {
      vertices: 6000,
      weights: centresOf(before).map(([x]) => (x < 0.3 ? 30 : 1)),
    });
    const density = (from, to) =>
      verticesOf(mesh).filter(({ x, y }) => x > from && x < to && Math.abs(y - 0.5) < 0.4).length /
      (to - from);
    expect(Math.abs(density(0.02, 0.3) / density(0.4, 0.95) / 30 - 1)).toBeLessThan(0.15);
    expect(shapeOf(mesh).shareBelow30).toBeLessThan(0.005);
  });

  it('averages weights that vary within one new triangle', () => {
    const before = grid(50);
    const weights = centresOf(before).map((_, face) => (face % 2 ? 9 : 1));
    const points = before.positions.filter((_, i) => i % 3 < 2);
    const { mesh } = remeshSurface(prepareSurface(before), points, { vertices: 300, weights });
    expect(shapeOf(mesh).areaCv).toBeLessThan(0.2);
  });

  it('keeps the edges and corners of a box, and its outside out', async () => {
    const { mesh } = await remesh(voxels([3, 2, 1]), { vertices: 700 });
    expect(volumeOf(mesh)).toBeCloseTo(6, 10);
    expect(areaOf(mesh)).toBeCloseTo(22, 10);
  });

  it('keeps a plate that is thinner than its triangles', async () => {
    const { mesh } = await remesh(
      transformed(voxels([4, 4, 1]), (x, y, z) => [x, y, z / 50]),
      { vertices: 400 },
    );
    expect(volumeOf(mesh)).toBeCloseTo(16 / 50, 10);
  });

  it('keeps the tip of a spike, and reports the detail that is lost', async () => {
    const before = grid(40, 40, { height: (x, y) => 0.2 * Math.exp(-Math.hypot(x - 0.5, y - 0.5) / 0.1) });
    const { mesh, report } = await remesh(before, { vertices: 300 });
    expect(Math.max(...verticesOf(mesh).map(({ z }) => z))).toBeCloseTo(0.2, 10);
    expect(report.lostDetail / deviationOf(before, mesh, 100_000)).toBeCloseTo(1, 1);
  });

  it('warns when the count is too small for the shape', async () => {
    const { report } = await remesh(
      grid(60, 60, { height: (x, y) => 0.2 * Math.sin(25 * x) * Math.sin(25 * y) }),
      { vertices: 100 },
    );
    expect(report.warnings.join()).toMatch(/away from the new mesh; try more vertices/);
  });

  it('reports its progress, and stops when told to', async () => {
    const fractions = [];
    const stages = new Set();
    await remesh(hill, {
      vertices: 300,
      onIteration: ({ stage }) => stages.add(stage),
      onProgress: (f) => fractions.push(f),
    });
    expect(stages).toContain('initial');
    expect(fractions[0]).toBe(0);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.3 && controller.abort('stopped');
    await expect(remesh(hill, { vertices: 300, signal: controller.signal, onProgress })).rejects.toBe(
      'stopped',
    );
  });
});

describe.each([false, true])('with lattice: %s', (lattice) => {
  it('keeps the corners of a concave outline, and covers it exactly once', async () => {
    const { mesh } = await remesh(ell, { vertices: 333, lattice });
    expect(mesh.positions.length / 3).toBe(333);
    expect(ELL_CORNERS.filter((corner) => !hasVertex(mesh, corner))).toEqual([]);
    expect(areaOf(mesh)).toBeCloseTo(0.64, 10);
    expect(normalsOf(mesh).filter(({ z }) => !(z > 0.999))).toEqual([]);
  });

  it('puts the new boundary on the old one', async () => {
    const before = diskWithHoles(700, { holes: 3, height: bump });
    const { mesh } = await remesh(before, { vertices: 800, lattice });
    expectManifold(mesh);
    expect(eulerOf(mesh)).toBe(-2);
    const [vertices, distance] = [verticesOf(mesh), distanceToBoundary(before)];
    expect(Math.max(...boundaryOf(mesh).map(([v]) => distance(vertices[v])))).toBeLessThan(1e-12);
  });

  it('closes the seams of a torus', async () => {
    const before = torus();
    const { mesh } = await remesh(before, { vertices: 900, lattice });
    expectManifold(mesh);
    expect([mesh.positions.length / 3, eulerOf(mesh), boundaryOf(mesh).length]).toEqual([900, 0, 0]);
    expect(volumeOf(mesh) / volumeOf(before)).toBeCloseTo(1, 1);
  });

  it('refuses counts that cannot be met', async () => {
    const refusal = (mesh, vertices) => failureOf(() => remesh(mesh, { vertices, lattice }));
    expect(await refusal(hill, 5)).toMatch(/^INVALID_OPTION vertices: 5 is too few for the boundary/);
    expect(await refusal(diskWithHoles(1200, { holes: 8 }), 20)).toMatch(
      /^INVALID_OPTION .* ask for at least/,
    );
    expect(await refusal(pretzel(6), 12)).toMatch(/^INVALID_OPTION .* handles/);
    expect(await refusal(hill, 2_000_001)).toMatch(/^LIMIT_EXCEEDED .* 2000000/);
    for (const bad of [-4, 0, 99.5, Number.NaN, '100', undefined])
      expect(await refusal(hill, bad)).toMatch(/^INVALID_OPTION vertices/);
  });

  it('fills a single triangle', async () => {
    const { mesh } = await remesh(
      fromFaces(
        [
          [0, 0, 0],
          [2, 0, 0],
          [0, 1, 0],
        ],
        [[0, 1, 2]],
      ),
      { vertices: 200, lattice },
    );
    expect([mesh.positions.length / 3, eulerOf(mesh)]).toEqual([200, 1]);
    expect(areaOf(mesh)).toBeCloseTo(1, 10);
  });
});
