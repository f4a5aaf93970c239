import { expect, test } from 'vitest';
import { cartogram } from '../../../../src/api/cartogram.ts';
import { box, mapOf, polygonsOf, region, worstError } from '../../../support/maps.ts';

const ring = (...flat) =>
  [...flat, flat[0], flat[1]].flatMap((x, i, all) => (i % 2 ? [] : [[1000 * x, 1000 * all[i + 1]]]));

test.each([
  ['a loop outside', [ring(0, 0, 4, 0, 5, -1, 5, 0.5, 4, 0, 4, 4, 0, 4)], [1, 1]],
  ['a loop inside', [ring(0, 0, 2, 0, 1, 1, 3, 1, 2, 0, 4, 0, 4, 4, 0, 4)], [2]],
  ['a corner on its own side', [ring(0, 0, 4, 0, 4, 4, 2, 0, 0, 4)], [1, 1]],
  ['a spike', [ring(0, 0, 4, 0, 5, -1, 4, 0, 4, 4, 0, 4)], [1]],
  ['a hole that cuts it in two', [ring(0, 0, 4, 0, 4, 4, 0, 4), ring(2, 0, 1, 2, 2, 4, 3, 2)], [1, 1]],
])('a polygon with %s comes out in simple rings', async (_, rings, ringCounts) => {
  const { geojson, report } = await cartogram(mapOf(region('a', rings), region('b', [box(-4000, 0, 4000)])), {
    values: [3, 1],
  });
  const polygons = polygonsOf(geojson.features[0]);
  expect(polygons.map((polygon) => polygon.length)).toEqual(ringCounts);
  for (const points of polygons.flat()) expect(new Set(points.map(String)).size).toBe(points.length - 1);
  expect(worstError(geojson, [3, 1])).toBeLessThan(1e-3);
  expect(report.crossings).toBe(0);
});
