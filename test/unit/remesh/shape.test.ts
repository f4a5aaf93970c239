import { Euler, Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { remesh } from '../../../src/api/remesh.ts';
import { failureOf } from '../../support/failure.ts';
import { centresOf } from '../../support/judge.ts';
import {
  grid,
  keepFaces,
  merged,
  seededRandom,
  sphere,
  torus,
  transformed,
  voxels,
} from '../../support/meshes.ts';
import {
  deviationOf,
  eulerOf,
  expectManifold,
  piercingOf,
  shapeOf,
  verticesOf,
  volumeOf,
} from './inspect.ts';
import { bevelledBar, drumAndWire, subdivided, thinBowl } from './parts.ts';

const tilted = (mesh) =>
  transformed(mesh, (x, y, z) => new Vector3(x, y, z).applyEuler(new Euler(0.3, 0.8, 1.1)).toArray());
const ripples = grid(50, 50, { height: (x, y) => 0.06 * Math.sin(9 * x) * Math.sin(7 * y) });

describe('features smaller than a triangle', () => {
  it.each([
    ['a bevel', bevelledBar(), 0.003],
    ['a finely rounded edge', tilted(bevelledBar(0.06, 12)), 0.003],
    ['a wire', drumAndWire(), 0.005],
    ['a wire of three sides', tilted(drumAndWire(0.003, 3)), 0.005],
    ['a thin wall', thinBowl(), 0.012],
    ['a far thinner wall', tilted(thinBowl(0.001, 40, 10)), 0.012],
    [
      'one shell just inside another',
      merged(
        sphere(6),
        transformed(sphere(6), (x, y, z) => [0.998 * x, 0.998 * y, 0.998 * z]),
      ),
      0.012,
    ],
  ])('keeps %s, with no fold and no piercing', async (_, before, bound) => {
    const { mesh, report } = await remesh(before, { vertices: 700 });
    expectManifold(mesh);
    expect(eulerOf(mesh)).toBe(eulerOf(before));
    expect(piercingOf(mesh)).toBe(0);
    expect(report).toMatchObject({ vertices: 700, folds: 0, piercing: 0, converged: true });
    const deviation = deviationOf(before, mesh);
    expect(deviation).toBeLessThan(bound);
    expect(report.lostDetail).toBeGreaterThan(0.95 * deviation - 1e-9);
    expect(report.lostDetail).toBeLessThan(bound);
  });

  it('keeps the edges of a bevel straight, with smaller triangles along them', async () => {
    const before = bevelledBar();
    const { mesh } = await remesh(before, { vertices: 1500 });
    expect(volumeOf(mesh)).toBeCloseTo(volumeOf(before), 9);
    const sides = verticesOf(mesh).filter(
      ({ x, y, z }) => z > 0 && z < 3 && Math.min(Math.abs(x), Math.abs(y)) < 0.455,
    );
    const isNear = ({ x, y }) => Math.min(Math.abs(x), Math.abs(y)) > 0.3;
    expect(sides.filter(isNear).length / 0.155).toBeGreaterThan(
      (1.2 * sides.filter((point) => !isNear(point)).length) / 0.3,
    );
  });

  it('counts the triangles of parts that were modelled through one another, and says so', async () => {
    const { mesh, report } = await remesh(
      merged(
        sphere(4),
        transformed(sphere(4), (x, y, z) => [x + 0.9, y + 0.13, z + 0.07]),
      ),
      { vertices: 300 },
    );
    expect(report.piercing).toBeGreaterThan(20);
    expect(report).toMatchObject({ piercing: piercingOf(mesh), converged: true });
    expect(report.warnings.join()).toMatch(/pass through one another, as some of the old/);
  });

  it('does not converge where the count leaves no way round piercing', async () => {
    const hoop = torus(24, 6, { thickness: 0.2 });
    const cage = merged(
      ...[1, 0.9, 0.8].map((scale) => transformed(sphere(5), (x, y, z) => [scale * x, scale * y, scale * z])),
      transformed(hoop, (x, y, z) => [x / 2, y / 2, z / 2]),
    );
    expect(piercingOf(cage)).toBe(0);
    const { mesh, report } = await remesh(cage, { vertices: 26 });
    expect(piercingOf(mesh)).toBeGreaterThan(0);
    expect(report.converged).toBe(false);
    expect(report.warnings.join()).toMatch(/pass through one another; try more vertices/);
  });

  it('gives a smooth surface angles of 53 degrees', async () => {
    expect(shapeOf((await remesh(ripples, { vertices: 1500 })).mesh).meanSmallestAngle).toBeGreaterThan(53);
  });
});

it('gives a rough surface the same angles when it is subdivided', async () => {
  const random = seededRandom(3);
  const rough = grid(24, 24, { height: () => 0.03 * random() });
  const angleOf = async (before) => (await remesh(before, { vertices: 200 })).report.meanSmallestAngle;
  expect(Math.abs((await angleOf(rough)) - (await angleOf(subdivided(rough))))).toBeLessThan(1.5);
});

describe('a mesh that is dense enough to be decimated first', () => {
  const shell = (radius) => transformed(sphere(20), (x, y, z) => [radius * x, radius * y, radius * z]);
  // Half of one shell is just inside the other.
  const nested = merged(
    shell(1),
    keepFaces(shell(0.998), ([x]) => x > 0),
    transformed(ripples, (x, y, z) => [x + 2, y, z]),
  );

  it.each([
    [{ vertices: 500 }, 0.01],
    [{ deviation: 0.004 }, 0.004],
  ])('keeps its shape and its layers apart, with %j', async (options, bound) => {
    const { mesh, report } = await remesh(nested, options);
    expectManifold(mesh);
    expect(eulerOf(mesh)).toBe(4);
    expect(piercingOf(mesh)).toBe(0);
    expect(deviationOf(nested, mesh)).toBeLessThanOrEqual(bound);
    expect(report).toMatchObject({ folds: 0, converged: true });
  });
});

describe('deviation', () => {
  it.each([
    ['ripples', ripples, 0.004],
    ['a torus', torus(40, 20), 0.01],
    ['a thin wall', thinBowl(0.004, 30, 8), 0.01],
    ['a wire', drumAndWire(), 0.002],
  ])('holds for %s, both ways', async (_, before, deviation) => {
    const { mesh, report } = await remesh(before, { deviation });
    expectManifold(mesh);
    expect(report).toMatchObject({ folds: 0, converged: true });
    expect(piercingOf(mesh)).toBe(0);
    expect(deviationOf(before, mesh, 10_000)).toBeLessThanOrEqual(deviation);
    expect(report.vertices).toBeLessThan(before.positions.length / 3);
  });

  it('leaves a box its corners', async () => {
    const { mesh } = await remesh(voxels([4, 3, 3]), { deviation: 0.001 });
    expect(mesh.positions.length / 3).toBe(8);
    expect(volumeOf(mesh)).toBeCloseTo(36, 10);
  });

  it('takes not many more vertices on a sphere than equilateral triangles would', async () => {
    // A side s sags by s^2 / 6 at the middle of its triangle.
    const least = (4 * Math.PI) / ((Math.sqrt(3) / 2) * 6 * 0.01 * Math.sqrt(12));
    const { report } = await remesh(sphere(16), { deviation: 0.01 });
    expect(report.vertices).toBeGreaterThan(least);
    expect(report.vertices).toBeLessThan(1.7 * least);
  });

  it('is tighter where the weight is higher', async () => {
    const before = sphere(16);
    const { mesh } = await remesh(before, {
      deviation: 0.01,
      weights: centresOf(before).map(([x]) => (x > 0 ? 4 : 1)),
    });
    const heavy = verticesOf(mesh).filter(({ x }) => x > 0.1).length;
    expect(heavy / verticesOf(mesh).filter(({ x }) => x < -0.1).length).toBeGreaterThan(2.5);
  });

  it.each([
    { deviation: 0 },
    { deviation: '0.1' },
    { deviation: 0.01, vertices: 100 },
    { deviation: 0.01, lattice: true },
  ])('refuses %j', async (options) => {
    expect(await failureOf(() => remesh(ripples, options))).toMatch(/^INVALID_OPTION/);
  });
});
