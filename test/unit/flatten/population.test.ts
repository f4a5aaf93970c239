import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flatten, readWeights, remesh, sphere, unwrap } from '../../../src/index.ts';
import { areasInSpace, centresOf, faultsOf, judge, spot } from '../../support/judge.ts';
import { sphere as ball, bump, disk, diskWithHoles, pointsOf, seededRandom } from '../../support/meshes.ts';

const hill = disk(120, { height: bump });
const ones = areasInSpace(hill).map(() => 1);

test.each([0, 1e-300, 1e-30, 1e-5, -0.001])(
  'one weight of %s is lifted to a hundredth of the mean',
  async (weight) => {
    const map = await flatten(hill, { weights: ones.with(17, weight) });
    expect(judge(hill, map, ones.with(17, 0.01)).errorP99).toBeLessThanOrEqual(0.04);
    expect(map.report).toMatchObject({ converged: true, flips: 0 });
    expect(map.report.warnings.join()).toMatch(/1 face has a population of zero.*, lifted to 1% of the mean/);
    expect(/1 value is just below zero/.test(map.report.warnings.join())).toBe(weight < 0);
  },
);

test('a low region is kept as it is, and a zero goes no higher than that', async () => {
  const weights = spot(hill, [1, 0], 0.8, 0.003);
  const empty = weights.indexOf(0.003);
  const [without, lifted] = [
    await flatten(hill, { weights }),
    await flatten(hill, { weights: weights.with(empty, 0) }),
  ];
  expect(without.report.warnings.join()).not.toMatch(/lifted/);
  expect(lifted.report.warnings[0]).toMatch(/^1 face has a population of zero, lifted to 0\.\d+%/);
  expect(judge(hill, lifted, weights).errorP99).toBeLessThanOrEqual(0.04);
});

test('a reader takes noise below zero for zero, and both it and the library refuse a negative value', async () => {
  const read = (values) => readWeights(new TextEncoder().encode(values.join('\n')), 'w.txt', hill);
  const { weights, warnings } = await read(ones.with(3, -0.001));
  expect([...weights]).toEqual(ones.with(3, 0));
  expect(warnings).toEqual([
    expect.stringMatching(/^w.txt: 1 value is just below zero \(the lowest is -0.001\)/),
  ]);
  // One huge value does not make the others noise.
  const negative = ones.with(3, -0.1).with(4, 1e9);
  await expect(read(negative)).rejects.toThrow(/line 4: -0.1 is negative/);
  await expect(flatten(hill, { weights: negative })).rejects.toThrow(/face 3 is -0.1/);
});

/** The weight at a place, from a low one and random numbers. */
const PATTERNS = [
  (low, [x]) => (x > 0.1 ? low : 1),
  (low, [x, y]) => (Math.hypot(x - 0.3, y) < 0.4 ? low : 1),
  (low, _, random) => (random() < 0.3 ? low : 1),
  (low, _, random) => low ** random(),
  (low, [x]) => low ** ((x + 1) / 2),
  (low) => low,
];
const holed = diskWithHoles(160, { height: bump });
const closed = ball(4);
const flat = (options) => async (mesh, population) => {
  const map = await flatten(mesh, { ...population, ...options });
  return { ...faultsOf(map), reported: map.report.flips + map.report.crossings };
};
const MAPS = {
  free: [holed, flat({})],
  diffusion: [hill, flat({ method: 'diffusion' })],
  disk: [hill, flat({ target: 'disk' })],
  rectangle: [holed, flat({ target: 'rectangle' })],
  sphere: [closed, async (mesh, population) => ({ flips: (await sphere(mesh, population)).report.flips })],
  unwrap: [closed, async (mesh, population) => ({ flips: faultsOf(await unwrap(mesh, population)).flips })],
  remesh: [
    hill,
    async (mesh, population) => {
      const { folds, piercing, converged } = (await remesh(mesh, { ...population, vertices: 150 })).report;
      return { folds, piercing, failed: Number(!converged) };
    },
  ],
};

test.each(Object.keys(MAPS))('no contrast of weights folds a map or throws: %s', async (name) => {
  const [mesh, run] = MAPS[name];
  const lows = fc.constantFrom(0, 5e-324, 1e-30, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3);
  const kinds = fc.constantFrom('weights', 'vertexWeights', 'population');
  await fc.assert(
    fc.asyncProperty(
      lows,
      fc.constantFrom(...PATTERNS),
      kinds,
      fc.nat(),
      async (low, pattern, kind, seed) => {
        const random = seededRandom(seed + 1);
        const values = (kind === 'vertexWeights' ? pointsOf : centresOf)(mesh).map((at) =>
          pattern(low, at, random),
        );
        const faults = await run(mesh, { [kind]: values.with(seed % values.length, 1) });
        expect(Object.entries(faults).filter(([, count]) => count !== 0)).toEqual([]);
      },
    ),
    { seed: 22, numRuns: Number(process.env.RUNS ?? 6), endOnFailure: true },
  );
});
