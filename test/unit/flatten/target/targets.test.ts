import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { flatten, flattenSteps } from '../../../../src/api/flatten.ts';
import { loadSample } from '../../../../src/samples/samples.ts';
import { drain } from '../../../../src/support/drain.ts';
import { areasInPlane, faultsOf, judge, spot } from '../../../support/judge.ts';
import {
  bump,
  disk,
  diskWithHoles,
  grid,
  keepFaces,
  merged,
  pointsOf,
  sphere,
  transformed,
} from '../../../support/meshes.ts';

const SOUND = { flips: 0, crossings: 0 };
const total = (values) => values.reduce((a, b) => a + b, 0);
const uvOf = ({ uvs }, v) => [uvs[2 * v], uvs[2 * v + 1]];
const allUvs = ({ uvs }) => Array.from({ length: uvs.length / 2 }, (_, v) => uvOf({ uvs }, v));
/** How far outside the target a point is. */
const beyond =
  (target, aspect = 1) =>
  ([u, v]) =>
    target === 'disk'
      ? Math.hypot(u - 0.5, v - 0.5) - 0.5
      : Math.max(-u, -v, u - Math.min(1, aspect), v - Math.min(1, 1 / aspect));

/** Flattens, and checks that every iteration is sound and inside the target. */
const watched = (mesh, options) =>
  drain(flattenSteps(mesh, options), (iteration) => {
    expect(faultsOf(iteration)).toEqual(SOUND);
    if (options.target)
      expect(Math.max(...allUvs(iteration).map(beyond(options.target, options.aspect)))).toBeLessThan(1e-9);
  });

describe.each(['disk', 'rectangle'])('onto a %s', (target) => {
  const area = target === 'disk' ? Math.PI / 4 : 1;

  test('any painted hill is exact, and fills it', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(1000), fc.integer({ min: 2, max: 6 }), async (seed, weight) => {
        const mesh = disk(600, { seed, height: bump });
        const weights = spot(mesh, [-0.3, 0.2], 0.3, weight);
        const map = await watched(mesh, { target, weights });
        expect(judge(mesh, map, weights).errorP99).toBeLessThanOrEqual(0.04);
        expect(total(areasInPlane(map)) / area).toBeCloseTo(1, 2);
      }),
      { seed: 5, numRuns: 4 },
    ));

  test('holes stay open, at about their own size', async () => {
    const mesh = diskWithHoles(900);
    const [map, free] = [await watched(mesh, { target }), await flatten(mesh)];
    expect(judge(mesh, map).errorP99).toBeLessThanOrEqual(0.04);
    expect(total(areasInPlane(map)) / area / (total(areasInPlane(free)) / Math.PI)).toBeCloseTo(1, 1);
  });

  test('a ragged edge, whose teeth have all three corners on it, folds nothing', async () => {
    const mesh = keepFaces(grid(24, 24, { height: bump }), ([x, y]) => Math.hypot(x - 0.5, y - 0.5) < 0.47);
    const map = await watched(mesh, { target });
    expect(map.report.converged).toBe(true);
    expect(total(areasInPlane(map)) / area).toBeGreaterThan(0.97);
  });

  test('the guarded flow evens the density, and no flux passes the outline', async () => {
    const mesh = disk(1500, { height: bump });
    const map = await watched(mesh, { target, method: 'diffusion' });
    expect(judge(mesh, map).iqr).toBeLessThan(0.05);
    expect(total(areasInPlane(map)) / area).toBeCloseTo(1, 2);
  });

  test('a closed surface is cut open first', async () => {
    expect((await watched(sphere(8), { target })).report.converged).toBe(true);
  });
});

test("a hemisphere becomes Lambert's disk", async () => {
  const mesh = transformed(disk(2000), (x, y) => {
    const polar = (Math.PI / 2) * Math.hypot(x, y);
    return [
      Math.sin(polar) * Math.cos(Math.atan2(y, x)),
      Math.sin(polar) * Math.sin(Math.atan2(y, x)),
      Math.cos(polar),
    ];
  });
  const map = await flatten(mesh, { target: 'disk' });
  const misses = pointsOf(mesh).map(([, , z], v) =>
    Math.abs(beyond('disk')(uvOf(map, v)) + 0.5 - Math.sqrt(Math.max(0, 1 - z)) / 2),
  );
  expect(Math.max(...misses)).toBeLessThan(0.01);
});

describe('corners', () => {
  const sheet = transformed(grid(20, 10), (x, y) => [2 * x, y, 0]);

  test('of a face mirror one another, to a vertex', async () => {
    const { mesh } = await loadSample('face');
    const { corners } = (await flatten(mesh, { target: 'rectangle', tolerance: 0.2 })).report;
    const [a, b, c, d] = corners.map((v) => pointsOf(mesh)[v]);
    for (const [left, right] of [
      [a, b],
      [d, c],
    ])
      expect(Math.hypot(left[0] + right[0], left[1] - right[1]) / (right[0] - left[0])).toSatisfy(
        (miss) => miss >= 0 && miss < 0.05,
      );
  });

  test('of a sheet are found, so that it maps onto itself, upright', async () => {
    const map = await flatten(sheet, { target: 'rectangle', aspect: 2 });
    expect(map.report.corners).toEqual([0, 20, 230, 210]);
    for (const [v, [x, y]] of pointsOf(sheet).entries())
      expect(Math.hypot(map.uvs[2 * v] - x / 2, map.uvs[2 * v + 1] - y / 2)).toBeLessThan(1e-3);
  });

  test.each([
    [
      [5, 62, 225, 168],
      [5, 62, 225, 168],
    ],
    [
      [62, 5, 168, 225],
      [5, 62, 225, 168],
    ],
  ])('%j are taken as given, in either direction', async (corners, anticlockwise) => {
    const map = await watched(sheet, { target: 'rectangle', aspect: 0.5, corners });
    expect(anticlockwise.flatMap((v) => uvOf(map, v))).toEqual(
      [0, 0, 0.5, 0, 0.5, 1, 0, 1].map((value) => expect.closeTo(value, 12)),
    );
  });
});

describe('pins', () => {
  const mesh = disk(800, { height: bump });
  const near = (x, y) => {
    const distances = pointsOf(mesh).map((point) => Math.hypot(point[0] - x, point[1] - y));
    return distances.indexOf(Math.min(...distances));
  };
  const expectMet = (map, pins) => {
    for (const { vertex, u, v } of pins)
      expect(uvOf(map, vertex)).toEqual([expect.closeTo(u, 9), expect.closeTo(v, 9)]);
  };
  const PINS = [
    { vertex: near(-0.5, -0.5), u: 0.3, v: 0.25 },
    { vertex: near(0.5, -0.5), u: 0.7, v: 0.35 },
    { vertex: near(0, 0.6), u: 0.42, v: 0.8 },
    { vertex: near(0, 0), u: 0.55, v: 0.5 },
  ];

  test.each(['free', 'disk', 'rectangle'])(
    'are met on a %s outline, with the areas exact',
    async (target) => {
      const map = await watched(mesh, { pins: PINS, ...(target !== 'free' && { target }) });
      expectMet(map, PINS);
      expect(map.report.converged).toBe(true);
      expect(judge(mesh, map).errorP99).toBeLessThanOrEqual(0.04);
    },
  );

  test.each([1, 2])('%i of them only place a free map', async (count) => {
    const pins = PINS.slice(0, count).map((pin) => ({ ...pin, u: 100 * pin.u }));
    const map = await flatten(mesh, { pins });
    expectMet(map, pins);
    expect(map.report.stretchMedian).toBeCloseTo((await flatten(mesh)).report.stretchMedian, 1);
  });

  test.each([
    ['outside the disk', { target: 'disk', pins: [{ vertex: near(0, 0), u: 2, v: 0.5 }] }],
    [
      "that turn a face's corners over",
      {
        target: 'disk',
        pins: [
          [0.4, 0.4],
          [0.4, 0.6],
          [0.6, 0.4],
        ].map(([u, v], k) => ({ vertex: mesh.indices[300 + k], u, v })),
      },
    ],
  ])('%s give a sound map, which has not converged', async (_, options) => {
    const { report } = await watched(mesh, options);
    expect(report).toMatchObject({ converged: false, ...SOUND });
    expect(report.warnings[0]).toMatch(/pins? could not be met.*vertex \d+ is/);
  });
});

test.each([
  [{ target: 'square' }, /one of free, disk, rectangle, tube/],
  [{ target: 'disk', aspect: 2 }, /belong to a rectangle/],
  [{ target: 'rectangle', aspect: 0 }, /aspect is 0/],
  [{ target: 'rectangle', corners: [0, 4, 24] }, /four different/],
  [
    { target: 'rectangle', corners: [0, 4, 12, 20] },
    /corner 12, counting from 0, is no vertex of the outline/,
  ],
  [{ target: 'rectangle', corners: [0, 24, 4, 20] }, /not in order/],
  [{ target: 'disk', method: 'paper' }, /has a free outline/],
  [{ pins: [{ vertex: 99, u: 0, v: 0 }] }, /vertex 99 is in no face/],
  [{ pins: [{ vertex: 1, u: 0 }] }, /all numbers/],
  [{ pins: [{ vertex: 1, u: 0, v: 0 }], method: 'diffusion' }, /only refinement/],
])('%j is refused', (options, message) => expect(flatten(grid(4), options)).rejects.toThrow(message));

test('several pieces are refused', () =>
  expect(
    flatten(
      merged(
        grid(3),
        transformed(grid(3), (x, y) => [x + 2, y, 0]),
      ),
      { target: 'disk' },
    ),
  ).rejects.toThrow(/has 2 pieces/));
