import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sphere, sphereSteps } from '../../../src/api/sphere.ts';
import { triangleShapes } from '../../../src/flatten/triangle-shapes.ts';
import { meshPattern } from '../../../src/sparse/pattern.ts';
import { SphereDistortion } from '../../../src/sphere/sphere-distortion.ts';
import { drain } from '../../../src/support/drain.ts';
import { areasInSpace, centresOf } from '../../support/judge.ts';
import {
  sphere as ball,
  disk,
  facesOf,
  fromFaces,
  merged,
  pointsOf,
  seededRandom,
  soup,
  tetrahedron,
  torus,
  transformed,
} from '../../support/meshes.ts';

const total = (values) => values.reduce((a, b) => a + b, 0);
const dot = (a, b) => total(a.map((x, k) => x * b[k]));
const cross = (a, b) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

/** By Girard's theorem: the excess of the angles. Negative for a face that is turned over. */
function solidAngles(mesh, positions) {
  const places = pointsOf({ positions });
  return facesOf(mesh).map((face) => {
    const [a, b, c] = face.map((v) => places[v]);
    const volume = dot(a, cross(b, c));
    const angleAt = (p, q, r) => Math.atan2(Math.abs(volume), dot(cross(p, q), cross(p, r)));
    return Math.sign(volume) * (angleAt(a, b, c) + angleAt(b, c, a) + angleAt(c, a, b) - Math.PI);
  });
}

function expectOneToOne(mesh, { positions }) {
  const angles = solidAngles(mesh, positions);
  expect(Math.min(...angles)).toBeGreaterThan(0);
  expect(total(angles)).toBeCloseTo(4 * Math.PI, 6);
  expect(
    Math.max(...pointsOf({ positions }).map((place) => Math.abs(Math.hypot(...place) - 1))),
  ).toBeLessThan(1e-12);
}

async function expectExact(mesh, weights?) {
  const map = await drain(sphereSteps(mesh, { weights }), (iteration) => expectOneToOne(mesh, iteration));
  const targets = areasInSpace(mesh).map((area, t) => area * (weights?.[t] ?? 1));
  const factor = total(targets) / (4 * Math.PI);
  const errors = solidAngles(mesh, map.positions)
    .map((angle, t) => Math.abs((factor * angle) / targets[t] - 1))
    .sort((a, b) => a - b);
  expect(errors[Math.floor(0.99 * (errors.length - 1))]).toBeLessThanOrEqual(0.04);
  expect(map.report.errorMax).toBeCloseTo(errors.at(-1), 5);
  expect(map.report.converged).toBe(true);
  return map;
}

test('a ball anywhere maps onto itself', async () => {
  const unit = ball(10);
  const { positions } = await expectExact(transformed(unit, (x, y, z) => [7 + 3 * x, 3 * y, 3 * z - 2]));
  expect(Math.max(...positions.map((value, i) => Math.abs(value - unit.positions[i])))).toBeLessThan(0.02);
});

test("a spheroid's zones keep their areas, as Archimedes has it", async () => {
  const mesh = transformed(ball(14), (x, y, z) => [x, y, 2 * z]);
  const { positions } = await expectExact(mesh);
  const zone = (z) => z * Math.sqrt(1 - 0.75 * z * z) + Math.asin(Math.sqrt(0.75) * z) / Math.sqrt(0.75);
  const misses = pointsOf(mesh).map(([, , z], v) => Math.abs(positions[3 * v + 2] - zone(z / 2) / zone(1)));
  expect(total(misses) / misses.length).toBeLessThan(0.01);
});

test('any lumpy, painted solid is exact, and one-to-one at every step', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 5 }), async (seed, weight) => {
      const random = seededRandom(seed);
      const [a, b, c] = [0, 1, 2].map(() => 1 + 3 * random());
      const mesh = transformed(ball(9), (x, y, z) =>
        [x, y, z].map((value) => value * (1 + 0.4 * Math.sin(a * x + 1) * Math.cos(b * y) * Math.cos(c * z))),
      );
      await expectExact(
        mesh,
        centresOf(mesh).map(([x]) => (x > 0.6 ? weight : 1)),
      );
    }),
    { seed: 2, numRuns: 5 },
  ));

test('a rod twelve times as long as wide, and a tetrahedron, are exact', async () => {
  await expectExact(transformed(ball(14), (x, y, z) => [x, y, 12 * z]));
  await expectExact(tetrahedron());
});

test("a soup's copies of a vertex stay together, and inward faces are remarked on", async () => {
  const mesh = soup(ball(4));
  expectOneToOne(mesh, await sphere(mesh));
  const inward = fromFaces(
    pointsOf(ball(4)),
    facesOf(ball(4)).map((face) => face.toReversed()),
  );
  expect((await sphere(inward)).report.warnings).toEqual([expect.stringMatching(/mirror image/)]);
});

test.each([
  [torus(8, 6), /has 1 handle; unwrap or flatten/],
  [disk(30), /has 1 boundary loop; flatten it, and set target to "disk"/],
  [
    merged(
      ball(2),
      transformed(ball(2), (x, y, z) => [x + 5, y, z]),
    ),
    /has 2 pieces/,
  ],
])('another topology is named: %#', (mesh, message) => expect(sphere(mesh)).rejects.toThrow(message));

test("the gradient is the energy's slope, even for large triangles", () => {
  const { positions, indices } = ball(2);
  const shapes = triangleShapes(transformed(ball(2), (x, y, z) => [2 * x, y + x, z]).positions, indices);
  const energy = new SphereDistortion(
    shapes,
    shapes.areas.map((area) => area / total(shapes.areas)),
    indices,
  );
  const [still, gradient] = [0, 1].map(() => new Float64Array((2 * positions.length) / 3));
  energy.anchorAt(positions, 0.3);
  energy.differentiate(still, { gradient, pattern: meshPattern(indices, positions.length / 3) });
  for (const [i, slope] of gradient.entries())
    expect(slope).toBeCloseTo(
      (energy.value(still.with(i, 1e-6)) - energy.value(still.with(i, -1e-6))) / 2e-6,
      7,
    );
});

test.each([2, 12])(
  'relaxing a shaken ball of %i cells lowers its energy at every sweep, and evens its forces',
  (cells) => {
    const mesh = ball(cells);
    const shapes = triangleShapes(mesh.positions, mesh.indices);
    const energy = new SphereDistortion(
      shapes,
      shapes.areas.map((area) => area / total(shapes.areas)),
      mesh.indices,
    );
    const still = new Float64Array((2 * mesh.positions.length) / 3);
    const random = seededRandom(cells);
    energy.anchorAt(mesh.positions, 0.1);
    let places = energy.placesAfter(still.map(() => (0.4 * (random() - 0.5)) / cells));
    const [energies, forces] = [[], []];
    for (let sweep = 0; sweep < 25; sweep++) {
      energy.anchorAt(places, 0.1);
      const gradient = still.slice();
      energy.differentiate(still, { gradient, pattern: meshPattern(mesh.indices, still.length / 2) });
      energies.push(energy.value(still));
      forces.push(Math.hypot(...gradient));
      places = energy.relaxed(1);
    }
    expect(energies).toEqual(energies.toSorted((a, b) => b - a));
    expect(forces.at(-1)).toBeLessThan(0.02 * forces[0]);
    expectOneToOne(mesh, { positions: places });
  },
);
