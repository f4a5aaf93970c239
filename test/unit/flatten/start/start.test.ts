import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { conformalMap } from '../../../../src/flatten/conformal-map.ts';
import { landOf } from '../../../../src/flatten/land.ts';
import { gradedSea, tryGradedSea } from '../../../../src/flatten/sea/graded-sea.ts';
import { reflectedSea } from '../../../../src/flatten/sea/reflected-sea.ts';
import { convexOutline } from '../../../../src/flatten/start/convex-outline.ts';
import { initialMap } from '../../../../src/flatten/start/initial-map.ts';
import { planeDistance, signedArea, signedAreas } from '../../../../src/mesh/geometry.ts';
import { prepareSurface } from '../../../../src/mesh/prepare.ts';
import { boundaryLoops, findTwins } from '../../../../src/mesh/topology.ts';
import { sum } from '../../../../src/support/arrays.ts';
import { faultsOf, judge } from '../../../support/judge.ts';
import {
  bump,
  disk,
  diskWithHoles,
  grid,
  keepFaces,
  merged,
  parametric,
  seededRandom,
  transformed,
} from '../../../support/meshes.ts';

const landFrom = (mesh) => landOf(prepareSurface(mesh));
const startOf = (land, init = 'mean-value') => initialMap(land, land.shapes.areas, init);
const xyOf = (land) => land.positions.filter((_, i) => i % 3 !== 2);

describe('the convex outline', () => {
  test('of a convex plane curve is that curve', () => {
    const corners = [
      [0, 0],
      [4, 0],
      [5, 2],
      [1, 3],
    ];
    const outline = convexOutline(
      Float64Array.from(corners.flatMap(([x, y]) => [x, 0, y])),
      Uint32Array.of(0, 1, 2, 3),
    );
    const ratios = [
      [0, 1],
      [1, 2],
      [2, 3],
      [0, 2],
      [1, 3],
    ].map(([a, b]) => planeDistance(outline, a, b) / planeDistance(corners.flat(), a, b));
    for (const ratio of ratios) expect(ratio).toBeCloseTo(ratios[0], 12);
  });

  test('of any space curve turns left at every vertex', () => {
    const isConvex = (count, seed) => {
      const positions = new Float64Array(3 * count).map(seededRandom(seed));
      const loop = new Uint32Array(count).map((_, i) => i);
      const outline = convexOutline(positions, loop);
      return loop.every((i) => signedArea(outline, i, (i + 1) % count, (i + 2) % count) > 0);
    };
    fc.assert(fc.property(fc.integer({ min: 3, max: 80 }), fc.integer({ min: 1, max: 1e6 }), isConvex), {
      seed: 2,
    });
  });
});

describe('the initial map', () => {
  test("with Tutte's weights puts each inner vertex at the mean of its neighbours", () => {
    const land = landFrom(grid(8, 8, { height: bump }));
    const { points } = startOf(land, 'tutte');
    const centre = 4 * 9 + 4;
    for (const k of [0, 1]) {
      const mean = sum([-10, -9, -1, 1, 9, 10].map((offset) => points[2 * (centre + offset) + k])) / 6;
      expect(points[2 * centre + k]).toBeCloseTo(mean, 12);
    }
  });

  test.each(['mean-value', 'authalic'])('with %s weights reproduces an almost flat disk', (init) => {
    const land = landFrom(disk(200, { height: (x, y) => 0.002 * (1 - x * x - y * y) }));
    const { points, warnings } = startOf(land, init);
    expect(warnings).toEqual([]);
    const offsets = xyOf(land).map((value, i) =>
      Math.abs(value - points[i] - (xyOf(land)[i % 2] - points[i % 2])),
    );
    expect(Math.max(...offsets)).toBeLessThan(1e-3);
  });

  test('falls back from authalic weights that fold, and says so', () => {
    const random = seededRandom(3);
    const land = landFrom(disk(400, { height: () => random() }));
    const { points, warnings } = startOf(land, 'authalic');
    expect(warnings).toEqual([expect.stringMatching(/authalic.*mean-value/)]);
    expect(faultsOf({ uvs: points, uvIndices: land.triangles })).toEqual({ flips: 0, crossings: 0 });
  });
});

const horseshoe = keepFaces(grid(20), ([x, y]) => Math.abs(x - 0.5) > 0.1 || y < 0.3);
const archipelago = merged(
  diskWithHoles(700, { holes: 3 }),
  transformed(horseshoe, (x, y) => [x + 1.2, y, 0]),
);

describe.each([
  ['graded', gradedSea],
  ['reflected', reflectedSea],
])('the %s sea', (_, surround) => {
  test.each([
    ['a disk', disk(500)],
    ['concave pieces with holes', archipelago],
  ])('fills the plane round %s without gap or overlap', (_, mesh) => {
    const land = landFrom(mesh);
    const { points, triangles } = surround(xyOf(land), land);
    expect(triangles.subarray(0, land.triangles.length)).toEqual(land.triangles);
    expect(points.subarray(0, xyOf(land).length)).toEqual(xyOf(land));
    expect(faultsOf({ uvs: points, uvIndices: triangles })).toEqual({ flips: 0, crossings: 0 });
    const loops = boundaryLoops(triangles, findTwins(triangles, points.length / 2));
    expect(
      loops.flatMap((loop) => [...loop]).filter((v) => Math.hypot(points[2 * v], points[2 * v + 1]) < 3),
    ).toEqual([]);
    expect(sum(signedAreas(points, triangles))).toBeGreaterThan(25 * land.area);
  });
});

test('a graded sea is small, knows which hole each triangle is in, and refuses land on land', () => {
  const fine = landFrom(disk(5000));
  expect(gradedSea(xyOf(fine), fine).triangles.length).toBeLessThan(1.25 * fine.triangles.length);
  const land = landFrom(archipelago);
  expect(new Set(gradedSea(xyOf(land), land).holeOf)).toEqual(new Set([-1, 0, 1, 2]));
  const stacked = landFrom(
    merged(
      disk(100),
      transformed(disk(50), (x, y) => [x / 3, y / 3, 1]),
    ),
  );
  expect(tryGradedSea(xyOf(stacked), stacked, 'fine')).toBeUndefined();
});

test('the conformal map unrolls a cylinder exactly and keeps angles on a hill', () => {
  const judged = (mesh) => {
    const surface = prepareSurface(mesh);
    return judge(mesh, { uvs: conformalMap(surface), uvIndices: surface.cornerVertex });
  };
  const unrolled = judged(parametric(20, 8, (u, v) => [Math.sin(3 * u), v, Math.cos(3 * u)]));
  expect(unrolled).toMatchObject({
    flips: 0,
    areaRatio: expect.closeTo(1, 10),
    errorP99: expect.closeTo(0, 8),
  });
  const hill = judged(disk(3000, { height: bump }));
  expect(hill.stretchMedian).toBeLessThan(1.03);
  expect(hill.iqr).toBeGreaterThan(0.1);
});
