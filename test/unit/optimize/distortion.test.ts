import { expect, test } from 'vitest';
import { planeDistance, signedAreas } from '../../../src/mesh/geometry.ts';
import { CONSTRAINT } from '../../../src/optimize/constraints.ts';
import { Distortion, relaxVertices } from '../../../src/optimize/distortion.ts';
import { firstCollapse } from '../../../src/optimize/line-search.ts';
import { meshPattern } from '../../../src/sparse/pattern.ts';
import { dot, sum } from '../../../src/support/arrays.ts';
import { disk, seededRandom } from '../../support/meshes.ts';

const VERTICES = 90;
const { positions, indices: triangles } = disk(VERTICES, { seed: 4 });
const points = positions.filter((_, i) => i % 3 !== 2);
const areas = signedAreas(points, triangles);
const pattern = meshPattern(triangles, VERTICES);
const noise = (seed, size) => {
  const random = seededRandom(seed);
  return points.map(() => size * (random() - 0.5));
};
const moved = (from, move, t) => from.map((x, i) => x + t * move[i]);

test.each([0, 0.2])('at the first collapse the tightest triangle has %s of its area', (share) => {
  for (let seed = 1; seed < 20; seed++) {
    const move = noise(seed, 1);
    const t = firstCollapse(points, move, triangles, share);
    const tightest = (at) =>
      Math.min(...signedAreas(moved(points, move, at), triangles).map((area, i) => area / areas[i]));
    expect(tightest(t)).toBeCloseTo(share, 9);
    expect(tightest(0.6 * t)).toBeGreaterThan(share);
  }
  expect(firstCollapse(points, points, triangles, share)).toBe(Infinity);
});

function restingDistortion() {
  const distortion = new Distortion(triangles);
  for (const [t, area] of areas.entries()) {
    const [ab, bc, ca] = [0, 1, 2].map((k) =>
      planeDistance(points, triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)]),
    );
    distortion.setRest(t, ab, (ab ** 2 + ca ** 2 - bc ** 2) / (2 * ab), (2 * area) / ab, area);
  }
  distortion.areaWeights.set(areas);
  distortion.shapeWeights.set(areas.map((area) => 0.3 * area));
  return distortion;
}

function derivatives(distortion, at) {
  const [gradient, hessian] = [new Float64Array(at.length), new Float64Array(4 * pattern.columns.length)];
  distortion.differentiate(at, { gradient, pattern, hessian });
  const times = (x) =>
    x.map((_, i) => {
      let total = 0;
      for (let slot = pattern.starts[i >> 1]; slot < pattern.starts[(i >> 1) + 1]; slot++) {
        for (const k of [0, 1])
          total += hessian[4 * slot + 2 * (i & 1) + k] * x[2 * pattern.columns[slot] + k];
      }
      return total;
    });
  return { gradient, times };
}

test('the distortion of a linear map has its closed form, and a mirror image has no finite one', () => {
  const distortion = restingDistortion();
  const scaled = (x, y) => distortion.value(points.map((value, i) => value * (i % 2 ? y : x)));
  expect(scaled(2, 3)).toBeCloseTo(sum(areas) * (6 + 1 / 6 - 2 + 0.3 * (13 / 12 - 1)), 10);
  expect(scaled(-1, 1)).toBe(Infinity);
});

test('its gradient matches finite differences, and so does its Hessian at rest', () => {
  const distortion = restingDistortion();
  const [away, direction, h] = [moved(points, noise(1, 0.02), 1), noise(2, 1), 1e-7];
  const slope =
    (distortion.value(moved(away, direction, h)) - distortion.value(moved(away, direction, -h))) / (2 * h);
  expect(dot(derivatives(distortion, away).gradient, direction) / slope).toBeCloseTo(1, 6);
  const [ahead, behind] = [h, -h].map((t) => derivatives(distortion, moved(points, direction, t)).gradient);
  for (const [i, value] of derivatives(distortion, points).times(direction).entries()) {
    expect(value).toBeCloseTo((ahead[i] - behind[i]) / (2 * h), 5);
  }
});

test.each([0.01, 1, 30])('its Hessian is symmetric and not negative on a map scaled by %s', (size) => {
  const { times } = derivatives(
    restingDistortion(),
    moved(points, noise(1, 0.02), 1).map((x, i) => x * size * (i % 2 ? 5 : 1)),
  );
  const spin = points.map((_, i) => (i % 2 ? points[i - 1] : -points[i + 1]));
  const directions = [spin, points, noise(3, 1), noise(4, 1)];
  for (const direction of directions) expect(dot(direction, times(direction))).toBeGreaterThan(0);
  expect(dot(directions[2], times(directions[3])) / dot(directions[3], times(directions[2]))).toBeCloseTo(
    1,
    8,
  );
});

test('relaxing vertices lowers the distortion at every sweep, and brings a shaken map back to rest', () => {
  const distortion = restingDistortion();
  const constraints = new Uint8Array(VERTICES).fill(CONSTRAINT.fixed, 0, Math.round(3 * Math.sqrt(VERTICES)));
  const shake = noise(3, 1).map((value, i) => (constraints[i >> 1] ? 0 : value));
  const shaken = moved(points, shake, 0.99 * firstCollapse(points, shake, triangles));
  const energies = Array.from({ length: 60 }, () => {
    const energy = distortion.value(shaken);
    relaxVertices(distortion, shaken, VERTICES, 1, constraints);
    return energy;
  });
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  expect(energies.at(-1)).toBeLessThan(1e-5 * energies[0]);
  expect(shaken.filter((_, i) => constraints[i >> 1])).toEqual(points.filter((_, i) => constraints[i >> 1]));
});
