import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Flattener, flatten, flattenSteps } from '../../../../src/api/flatten.ts';
import { loadSample } from '../../../../src/samples/samples.ts';
import { drain } from '../../../../src/support/drain.ts';
import { areasInPlane, areasInSpace, faultsOf, judge, spot } from '../../../support/judge.ts';
import {
  bump,
  disk,
  diskWithHoles,
  grid,
  keepFaces,
  merged,
  parametric,
  pointsOf,
  seededRandom,
  sphere,
  torus,
  transformed,
  tube,
} from '../../../support/meshes.ts';

const SOUND = { flips: 0, crossings: 0 };
const total = (values) => values.reduce((a, b) => a + b, 0);

/** Flattens, checking every iteration on the way. */
const watched = (mesh, options) =>
  drain(flattenSteps(mesh, options), (iteration) => expect(faultsOf(iteration)).toEqual(SOUND));

function expectExact(mesh, map, weights) {
  const judged = judge(mesh, map, weights);
  expect(judged).toMatchObject({ ...SOUND, areaRatio: expect.closeTo(1, 9) });
  expect(judged.iqr).toBeLessThanOrEqual(0.01);
  expect(judged.errorP99).toBeLessThanOrEqual(0.04);
  expect(map.report.converged).toBe(true);
  return judged;
}

test('the face is exact, and the report says what an independent measure does', async () => {
  const { mesh } = await loadSample('face');
  const map = await flatten(mesh);
  const { areaRatio: _, ...judged } = expectExact(mesh, map);
  for (const [name, value] of Object.entries(judged)) expect(map.report[name]).toBeCloseTo(value, 6);
});

test("a hemisphere becomes Lambert's equal-area disk, to within the discretization", async () => {
  const mesh = transformed(disk(3000), (x, y) => {
    const widening = Math.sqrt(2 - x * x - y * y);
    return [widening * x, widening * y, 1 - x * x - y * y];
  });
  const { uvs } = await flatten(mesh);
  const gaps = pointsOf(mesh).map(([, , z], v) =>
    Math.abs(Math.hypot(uvs[2 * v], uvs[2 * v + 1]) - Math.sqrt(2 * (1 - z))),
  );
  expect(Math.max(...gaps)).toBeLessThan(0.02);
});

test('a rolled sheet is unrolled without stretch', async () => {
  const mesh = parametric(60, 8, (u, v) => [(1 + u) * Math.sin(9 * u), v, (1 + u) * Math.cos(9 * u)]);
  expect(expectExact(mesh, await watched(mesh)).stretchMedian).toBeLessThan(1.001);
});

test.each([
  ['a tube ten times as long as wide', tube(10, { around: 24 })],
  [
    'a ramp of two turns, which would overlap if it could',
    parametric(80, 5, (u, v) => [(2 - v) * Math.cos(13 * u), (2 - v) * Math.sin(13 * u), u]),
  ],
  [
    'a can of needles, whose far rim is pressed against itself',
    parametric(120, 1, (u, v) => [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u), 8 * v], {
      wrapU: true,
    }),
  ],
  ['a torus', torus()],
  ['a globe', sphere(10)],
])('%s is exact, and sound at every step', async (_, mesh) => {
  expectExact(mesh, await watched(mesh));
});

test('a 100-fold spot with a hard edge gets its share, and is sound at every step', async () => {
  const mesh = disk(2500);
  const weights = spot(mesh, [0.2, 0.1], 0.2, 100);
  const map = await watched(mesh, { weights });
  const shareOf = (areas) => total(areas.filter((_, t) => weights[t] > 1)) / total(areas);
  expect(
    shareOf(areasInPlane(map)) / shareOf(areasInSpace(mesh).map((area, t) => area * weights[t])),
  ).toBeCloseTo(1, 2);
  expect(judge(mesh, map, weights).errorP99).toBeLessThan(0.1);
});

test('rough surfaces with rough weights always end sound, and say truly whether they are within tolerance', async () => {
  const holds = async (seed, roughness, contrast) => {
    const random = seededRandom(seed);
    const mesh = disk(120, { seed, height: () => roughness * random() });
    const weights = areasInSpace(mesh).map(() => contrast ** random());
    const map = await watched(mesh, { weights });
    const { iqr, errorP99 } = judge(mesh, map, weights);
    expect(map.report.converged).toBe(iqr <= 0.01 && errorP99 <= 0.04);
  };
  const inputs = [fc.integer({ min: 1, max: 1e6 }), fc.constantFrom(0, 0.1, 2), fc.constantFrom(1, 5, 1e4)];
  await fc.assert(fc.asyncProperty(...inputs, holds), { seed: 3, numRuns: 12 });
});

test('tolerance trades area against shape', async () => {
  const mesh = keepFaces(sphere(12), ([, , z]) => z > -0.7);
  const [tight, usual, loose] = await Promise.all(
    [0.002, 0.04, 2].map(async (tolerance) => judge(mesh, await flatten(mesh, { tolerance }))),
  );
  expect(tight.errorP99).toBeLessThanOrEqual(0.002);
  expect(usual.errorP99).toBeLessThan(loose.errorP99 / 10);
  expect(loose.stretchMedian).toBeLessThan(0.95 * usual.stretchMedian);
});

test('an unreachable tolerance ends with a sound map and a warning', async () => {
  const mesh = disk(200, { height: bump });
  const map = await flatten(mesh, { tolerance: 1e-17 });
  expect(judge(mesh, map)).toMatchObject({ ...SOUND, errorP99: expect.closeTo(0, 2) });
  expect(map.report).toMatchObject({
    converged: false,
    warnings: [expect.stringContaining('misses its tolerance')],
  });
});

describe('holes and pieces', () => {
  /** The area of the largest loop, and of all others together. */
  function loopAreas({ uvs, uvIndices }) {
    const edges = Array.from(uvIndices, (from, h) => [from, uvIndices[h % 3 === 2 ? h - 2 : h + 1]]);
    const present = new Set(edges.map(String));
    const next = new Map(edges.filter(([a, b]) => !present.has(`${b},${a}`)));
    const loops = [];
    for (const first of next.keys()) {
      const loop = { area: 0, vertices: [] };
      for (let a = first, b = next.get(a); next.delete(a); a = b, b = next.get(a)) {
        loop.area += (uvs[2 * a] * uvs[2 * b + 1] - uvs[2 * b] * uvs[2 * a + 1]) / 2;
        loop.vertices.push(a);
      }
      loops.push(loop);
    }
    return loops.sort((a, b) => b.area - a.area);
  }

  test('holes keep their natural size in land that is squeezed round them', async () => {
    const mesh = diskWithHoles(1500, { holes: 3 });
    const before = loopAreas({ uvs: mesh.positions.filter((_, i) => i % 3 !== 2), uvIndices: mesh.indices });
    const weights = spot(mesh, [0, 0], 0.15, 30);
    const map = await watched(mesh, { weights });
    expectExact(mesh, map, weights);
    const shrink = total(areasInSpace(mesh)) / total(areasInSpace(mesh).map((area, t) => area * weights[t]));
    for (const { area } of loopAreas(map).slice(1))
      expect(Math.abs(Math.log(area / (shrink * before[1].area)))).toBeLessThan(0.35);
    expect(map.report.holes).toBe(3);
  });

  test('the outer loop is the longest unless another is picked', async () => {
    const mesh = parametric(
      32,
      6,
      (u, v) => [(2 - v) * Math.cos(2 * Math.PI * u), (2 - v) * Math.sin(2 * Math.PI * u), 2 * v],
      { wrapU: true },
    );
    const top = 6 * 32;
    expect(loopAreas(await flatten(mesh))[0].vertices).toContain(0);
    expect(loopAreas(await flatten(mesh, { outerVertex: top }))[0].vertices).toContain(top);
    await expect(flatten(mesh, { outerVertex: 100 })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });

  test('planar pieces keep their places, and make room for one that grows', async () => {
    const mesh = merged(...[0, 1.05, 2.1].map((shift) => transformed(grid(6), (x, y) => [x + shift, y, 0])));
    const weights = areasInSpace(mesh).map((_, t) => (Math.floor(t / 72) === 1 ? 5 : 1));
    const map = await watched(mesh, { weights });
    expectExact(mesh, map, weights);
    const [left, middle, right] = [0, 1, 2].map((piece) => map.uvs.subarray(2 * (49 * piece + 24)));
    expect(left[0]).toBeLessThan(middle[0] - 0.8);
    expect(right[0]).toBeGreaterThan(middle[0] + 0.8);
    for (const centre of [left, middle, right]) expect(Math.abs(centre[1] - 0.5)).toBeLessThan(0.1);
  });

  test('pieces that lie on one another are packed apart at one scale', async () => {
    const mesh = merged(
      disk(300, { height: bump }),
      transformed(disk(80), (x, y) => [x / 4, y / 4, 2]),
      grid(5),
      sphere(4),
    );
    const map = await watched(mesh);
    expectExact(mesh, map);
    const boxes = loopAreas(map).map(({ vertices }) =>
      [0, 1].map((k) => vertices.map((v) => map.uvs[2 * v + k])),
    );
    const apart = (a, b) =>
      [0, 1].some((k) => Math.max(...a[k]) < Math.min(...b[k]) || Math.max(...b[k]) < Math.min(...a[k]));
    expect(boxes.map((a) => boxes.filter((b) => apart(a, b)).length)).toEqual([3, 3, 3, 3]);
  });
});

describe('a Flattener', () => {
  const mesh = keepFaces(sphere(16), ([, , z]) => z > -0.6);
  const weights = spot(mesh, [0.3, 0], 0.2, 2);

  test('shows its last map first, and ends on the very map of a cold run, whatever came before', async () => {
    const flattener = new Flattener(mesh);
    await flattener.flatten({ weights: spot(mesh, [-0.4, 0.2], 0.3, 8) });
    const first = await flattener.flatten();
    expect(first.uvs).toEqual((await flatten(mesh)).uvs);
    const iterations = [];
    const second = await drain(flattener.flattenSteps({ weights }), (iteration) =>
      iterations.push(iteration),
    );
    expect(Math.max(...iterations[0].uvs.map((value, i) => Math.abs(value - first.uvs[i])))).toBeLessThan(
      1e-9,
    );
    expectExact(mesh, second, weights);
    expect(second.uvs).toEqual((await flatten(mesh, { weights })).uvs);
  });

  test('is as good after an aborted run', async () => {
    const flattener = new Flattener(mesh);
    const controller = new AbortController();
    const stopped = drain(flattener.flattenSteps({ signal: controller.signal }), () =>
      controller.abort('enough'),
    );
    await expect(stopped).rejects.toBe('enough');
    expectExact(mesh, await flattener.flatten({ weights }), weights);
  });
});
