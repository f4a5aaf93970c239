import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quantilesOf, weightedQuantiles } from '../../../../src/flatten/result/quality.ts';
import { flatten } from '../../../../src/index.ts';
import { judge } from '../../../support/judge.ts';
import { bump, disk, facesOf, fromFaces, grid, pointsOf, tube } from '../../../support/meshes.ts';

test('a weighted quantile is that of the values repeated by their weights', () => {
  const items = fc.array(fc.tuple(fc.nat(9), fc.integer({ min: 1, max: 5 })), {
    minLength: 1,
    maxLength: 40,
  });
  const property = fc.property(items, (pairs) => {
    const repeated = pairs.flatMap(([value, weight]) => Array(weight).fill(value)).sort();
    const [values, weights] = [0, 1].map((k) => Float64Array.from(pairs, (pair) => pair[k]));
    const shares = [0.25, 0.5, 1];
    expect(weightedQuantiles(values, weights, shares)).toEqual(
      shares.map((share) => repeated[Math.ceil(share * repeated.length) - 1]),
    );
  });
  fc.assert(property, { seed: 1 });
});

test('heavy stretch warns and says what helps, and mild stretch does not', async () => {
  const { report } = await flatten(tube(6, { capped: false }));
  expect(report.areaStretchMedian).toBeGreaterThan(8);
  expect(report.warnings).toEqual([expect.stringMatching(/heavily stretched.*seams/)]);
  expect((await flatten(disk(200, { height: bump }))).report.warnings).toEqual([]);
});

test('a needle with some area counts in the report, as it does for anyone who measures the file', async () => {
  const points = pointsOf(grid(1));
  const [a, b] = [0, 1].map((v) => points[v]);
  points[4] = [(a[0] + b[0]) / 2, a[1] - 1e-8, 0];
  const mesh = fromFaces(points, [...facesOf(grid(1)), [1, 0, 4]]);
  const map = await flatten(mesh);
  expect(Math.log(map.report.errorP99 / judge(mesh, map).errorP99)).toBeCloseTo(0, 0);
  expect(map.report.converged).toBe(false);
});

test('a quantile is the value that a sort puts there', () => {
  const value = fc.oneof(fc.double({ noNaN: true }), fc.nat(3));
  const property = fc.property(fc.array(value, { minLength: 1, maxLength: 200 }), (list) => {
    const [values, shares] = [Float64Array.from(list, (x) => x + 0), [0.99, 0, 0.25, 1]];
    expect(quantilesOf(values, shares)).toEqual(
      shares.map((share) => values.toSorted()[Math.round(share * (list.length - 1))]),
    );
  });
  fc.assert(property, { seed: 1 });
});
