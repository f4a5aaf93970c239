import { Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { flatten, sphere as toSphere } from '../../../../src/index.ts';
import {
  bump,
  disk,
  diskWithHoles,
  grid,
  keepFaces,
  pointsOf,
  sphere,
  transformed,
} from '../../../support/meshes.ts';
import { lumpy, posed } from './posed.ts';

const potato = transformed(sphere(8), lumpy);
const uvAt = ({ uvs, uvIndices }, corner) => [uvs[2 * uvIndices[corner]], uvs[2 * uvIndices[corner] + 1]];
const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

describe('a turned, moved and renumbered surface has the same', () => {
  test.each([
    ['free', potato],
    ['free', diskWithHoles(500, { height: bump })],
    ['disk', disk(500, { height: bump })],
    ['rectangle', disk(1300, { height: bump })],
  ])('%s map, but for a turn (%#)', async (target, mesh) => {
    const other = posed(mesh, 3);
    const [first, second] = [await flatten(mesh, { target }), await flatten(other.mesh, { target })];
    const changes = other.oldCorners.map((corner, i, all) => {
      const far = (i + 1000) % all.length;
      return Math.abs(
        between(uvAt(first, corner), uvAt(first, all[far])) - between(uvAt(second, i), uvAt(second, far)),
      );
    });
    expect(Math.max(...changes)).toBeLessThan(1e-3);
  });

  test('sphere, turned with it', async () => {
    const other = posed(potato, 4);
    const [first, second] = [pointsOf(await toSphere(potato)), pointsOf(await toSphere(other.mesh))];
    const misses = other.oldVertices.map((v, i) =>
      new Vector3(...first[v]).applyQuaternion(other.turn).distanceTo(new Vector3(...second[i])),
    );
    expect(Math.max(...misses)).toBeLessThan(1e-3);
  });
});

test("a symmetric surface's corners are symmetric", async () => {
  const mesh = transformed(disk(1500), (x, y) => [
    0.8 * x * (1 + 0.2 * y),
    y,
    0.8 * Math.exp(-9 * (x * x + (y + 0.2) ** 2)),
  ]);
  const [a, b, c, d] = (await flatten(mesh, { target: 'rectangle' })).report.corners.map(
    (v) => pointsOf(mesh)[v],
  );
  expect(between(a, [-b[0], b[1]]) + between(d, [-c[0], c[1]])).toBeLessThan(0.15);
});

describe('the final turn', () => {
  test.each([
    ['CortexLeft', -1],
    ['CortexRight', 1],
  ])('shows %s from its side, with superior up', async (anatomy, side) => {
    const mesh = keepFaces(sphere(5), ([x]) => side * x > -0.5);
    const { uvs } = await flatten({ ...mesh, anatomy });
    const [x, y] = pointsOf(mesh).reduce(
      ([x, y], [, anterior, superior], v) => [x + anterior * uvs[2 * v], y + superior * uvs[2 * v + 1]],
      [0, 0],
    );
    // Each vertex lies further out in the map than it is seen from the side.
    const seen = pointsOf(mesh).reduce((total, [, , superior]) => total + superior ** 2, 0);
    expect(Math.min(side * x, y) / seen).toBeGreaterThan(1.3);
  });

  test.each(['free', 'disk', 'rectangle'])(
    'of a %s map goes anticlockwise, and leaves it in its place',
    async (target) => {
      const mesh = grid(6, 6, { height: bump });
      const [{ uvs }, turned] = [await flatten(mesh, { target }), await flatten(mesh, { target, turn: 90 })];
      for (let at = 0; at < uvs.length; at += 2) {
        const shift = target === 'free' ? [turned.uvs[0] + uvs[1], turned.uvs[1] - uvs[0]] : [1, 0];
        expect(between(turned.uvs.subarray(at), [shift[0] - uvs[at + 1], shift[1] + uvs[at]])).toBeLessThan(
          1e-9,
        );
      }
    },
  );
});

describe('pins', () => {
  test('that crowd a disk leave it round', async () => {
    const mesh = disk(400, { height: bump });
    const points = pointsOf(mesh);
    const near = (place) =>
      points.reduce((best, point, v) => (between(point, place) < between(points[best], place) ? v : best), 0);
    const pins = [-0.6, -0.3, 0, 0.3, 0.6].map((y) => ({ vertex: near([0, y]), u: 0.66, v: 0.5 + y / 2 }));
    const { uvs, report } = await flatten(mesh, { target: 'disk', pins, tolerance: 0.1 });
    const angles = points
      .flatMap(([x, y], v) =>
        Math.hypot(x, y) > 0.999 ? Math.atan2(uvs[2 * v + 1] - 0.5, uvs[2 * v] - 0.5) : [],
      )
      .sort((a, b) => a - b);
    expect(
      Math.max(...angles.map((angle, i) => (angles[i + 1] ?? angles[0] + 2 * Math.PI) - angle)),
    ).toBeLessThan(0.3);
    expect(report.warnings.join()).not.toMatch(/could not be met/);
  });

  const direction = ({ u, v }) =>
    [
      -Math.cos(2 * Math.PI * u) * Math.sin(Math.PI * v),
      -Math.sin(2 * Math.PI * u) * Math.sin(Math.PI * v),
      -Math.cos(Math.PI * v),
    ].map((x) => expect.closeTo(100 * x, 9));
  const furthest = (k) =>
    pointsOf(potato).reduce((best, point, v, all) => (point[k] > all[best][k] ? v : best), 0);
  const PINS = [
    { vertex: furthest(2), u: 0.3, v: 0 },
    { vertex: furthest(0), u: 0.5, v: 0.5 },
    { vertex: furthest(1), u: 0.28, v: 0.45 },
  ];

  test.each([1, 3])('are met on the sphere (%i)', async (count) => {
    const pins = PINS.slice(0, count);
    const map = await toSphere(potato, { pins, radius: 100 });
    expect(pins.map(({ vertex }) => pointsOf(map)[vertex])).toEqual(pins.map(direction));
    expect(map.report).toMatchObject({ converged: true, flips: 0 });
  });

  test('that would turn a face over on the sphere are named, and fold nothing', async () => {
    const mesh = sphere(2);
    const pins = [0.45, 0.5, 0.55].map((u, k) => ({ vertex: mesh.indices[k], u, v: k === 1 ? 0.6 : 0.5 }));
    const { report } = await toSphere(mesh, { pins });
    expect(report).toMatchObject({ converged: false, flips: 0 });
    expect(report.warnings[0]).toMatch(/pins could not be met/);
  });

  test.each([
    [{ pins: [{ vertex: 0, u: 90, v: 45 }] }, /each from 0 to 1/],
    [{ pins: [{ vertex: 9999, u: 0, v: 0 }] }, /in no face/],
    [{ radius: 0 }, /radius is 0/],
  ])('on the sphere, %j is refused', (options, message) =>
    expect(toSphere(potato, options)).rejects.toThrow(message),
  );
});
