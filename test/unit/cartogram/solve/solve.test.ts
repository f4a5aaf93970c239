import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cartogram, cartogramSteps } from '../../../../src/api/cartogram.ts';
import { drain } from '../../../../src/support/drain.ts';
import {
  areaOf,
  box,
  crossingsOf,
  gridMap,
  mapOf,
  polygonsOf,
  region,
  shoelace,
  tableOf,
  worstError,
} from '../../../support/maps.ts';

async function solved(map, values: number[], options = {}) {
  const result = await cartogram(map, { values, ...options });
  expect(worstError(result.geojson, values)).toBeLessThan(0.001);
  expect(crossingsOf(result.geojson)).toBe(0);
  expect(result.report).toMatchObject({ converged: true, crossings: 0 });
  return result;
}

const enclaveMap = (side: number) => {
  const city = box(400, 450, side);
  return mapOf(
    region('country', [box(0, 0, 1000), city]),
    region('city', [city]),
    region('next', [box(1000, 0, 1000)]),
  );
};

describe('areas', () => {
  it('follow the values on the sample, whose states keep their shapes', async () => {
    const map = JSON.parse(readFileSync('assets/generated/us-states.topojson', 'utf8'));
    const table = tableOf(readFileSync('assets/generated/us-states.csv'));
    const maps = [];
    const { geojson, regions, report } = await drain(
      cartogramSteps(map, { table, value: 'Population' }),
      (step) => maps.push(step.snapshot),
    );
    const [states, populations] = table.columns.map(({ cells }) => cells);
    const values = regions.map(({ name }) => Number(populations[states.indexOf(name)]));
    expect(report).toMatchObject({ converged: true, regions: 51, warnings: [] });
    expect(worstError(geojson, values)).toBeLessThan(1e-4);
    expect(crossingsOf(geojson)).toBe(0);
    // Perimeter over the root of the area is the same for similar shapes, and soars for ragged or crushed ones.
    const raggedness = (feature) =>
      polygonsOf(feature)
        .flat()
        .flatMap((ring) => ring.slice(1).map(([x, y], i) => Math.hypot(x - ring[i][0], y - ring[i][1])))
        .reduce((a, b) => a + b) / Math.sqrt(areaOf(feature));
    const before = maps[0]().geojson.features.map(raggedness);
    const changes = geojson.features.map((feature, f) => Math.abs(Math.log(raggedness(feature) / before[f])));
    expect(changes.sort((a, b) => a - b)[25]).toBeLessThan(0.1);
  });

  it('follow random values, and the total is kept', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.integer({ min: 1, max: 100 }), { minLength: 12, maxLength: 12 }),
        async (values) => {
          const { geojson } = await solved(gridMap(4, 3), values);
          expect(geojson.features.map(areaOf).reduce((a, b) => a + b) / 12e6).toBeCloseTo(1, 3);
        },
      ),
      { seed: 3, numRuns: 5 },
    );
  });

  it('stay as they are when they are right already', async () => {
    const { geojson, report } = await solved(gridMap(2), [5, 5, 5, 5]);
    expect(report.steps).toBe(0);
    expect(geojson.features.map(({ geometry }) => geometry)).toEqual(
      gridMap(2).features.map(({ geometry }) => geometry),
    );
  });

  it('keep a disc round when it grows inside a ring', async () => {
    const circle = (radius: number) =>
      Array.from({ length: 65 }, (_, i) =>
        [Math.cos, Math.sin].map((f) => radius * f((Math.PI * (i % 64)) / 32)),
      );
    const { geojson } = await solved(
      mapOf(region('disc', [circle(300)]), region('ring', [circle(1000), circle(300)])),
      [1, 1],
    );
    for (const [x, y] of polygonsOf(geojson.features[0])[0][0]) {
      expect(Math.abs(Math.hypot(x, y) / (1000 * Math.SQRT1_2) - 1)).toBeLessThan(0.02);
    }
  });

  it('are right for a tiny dense enclave', () => solved(enclaveMap(1), [5, 1, 4]));

  it('are right for a tiny dense island far from the rest', () =>
    solved(mapOf(...gridMap(2).features, region('island', [box(15_000, -9000, 4)])), [3, 4, 5, 6, 1]));

  it('are right when one region has everything', () => solved(gridMap(3), [1, 1, 1, 1, 1e5, 1, 1, 1, 1]));

  it('are reported honestly where they cannot be reached', async () => {
    const values = [1e-40, 1];
    const { geojson, report } = await cartogram(gridMap(2, 1), { values });
    expect(report.converged).toBe(false);
    expect(report.errorMax / worstError(geojson, values)).toBeCloseTo(1, 1);
    expect(report.warnings.join()).toMatch(/misses the tolerance of 0.1%; the worst is "r0"/);
    expect(crossingsOf(geojson)).toBe(0);
  });

  it('do not depend on the winding, and come out wound as GeoJSON asks', async () => {
    const map = enclaveMap(100);
    const turned = mapOf(
      ...map.features.map(({ properties, geometry }) =>
        region(
          properties.name,
          geometry.coordinates.map((ring) => ring.toReversed()),
        ),
      ),
    );
    const [a, b] = [await solved(map, [1, 2, 3]), await solved(turned, [1, 2, 3])];
    for (const [f, feature] of a.geojson.features.entries())
      expect(areaOf(b.geojson.features[f]) / areaOf(feature)).toBeCloseTo(1, 4);
    expect(polygonsOf(b.geojson.features[0])[0].map((ring) => Math.sign(shoelace(ring)))).toEqual([1, -1]);
  });

  it.each([
    [1e-7, 0],
    [1e9, 0],
    [1, 3e8],
  ])('do not depend on units (times %d, plus %d)', async (factor, offset) => {
    const map = gridMap(2);
    for (const ring of map.features.flatMap(polygonsOf).flat())
      ring.splice(0, 5, ...ring.map((point) => point.map((value) => offset + factor * value)));
    await solved(map, [1, 2, 3, 4], { projection: 'none' });
  });
});

describe('special values', () => {
  it('keeps a missing region at its area and shrinks a zero to 1%', async () => {
    const { geojson, regions, report } = await cartogram(gridMap(2), { values: [1, null, 0, 3] });
    const rest = 4e6 - 1e6 - 1e4;
    for (const [f, area] of [rest / 4, 1e6, 1e4, (3 * rest) / 4].entries())
      expect(areaOf(geojson.features[f]) / area).toBeCloseTo(1, 3);
    expect(regions.map(({ status }) => status)).toEqual(['sized', 'missing', 'zero', 'sized']);
    expect(geojson.features.map(({ properties }) => properties.value_missing)).toEqual([
      undefined,
      true,
      undefined,
      undefined,
    ]);
    expect(report.missingRegions).toEqual(['r1']);
    expect(report.warnings).toEqual([
      '1 region with no value, kept at the mean density: "r1"',
      '1 region with the value 0, shrunk to 1% of the area: "r2"',
    ]);
    expect(report.valuePerArea * rest).toBeCloseTo(4, 6);
  });

  it('never draws a zero larger than an equal region with a value', async () => {
    const { geojson } = await cartogram(gridMap(3, 1), { values: [1, 1000, 0] });
    expect(areaOf(geojson.features[2])).toBeLessThan(1.001 * areaOf(geojson.features[0]));
  });

  it('multiplies areas by densities', async () => {
    const map = mapOf(region('a', [box(0, 0, 1000)]), region('b', [box(1000, 0, 3000, 1000)]));
    const { geojson, report } = await cartogram(map, { values: [60, 40], density: true });
    expect(worstError(geojson, [60 * 1, 40 * 3])).toBeLessThan(0.001);
    expect(report.valuePerArea).toBeNull();
  });
});

describe('iterations', () => {
  it('start from the map, never cross, and can be drawn afterwards', async () => {
    const values = [1, 30, 4, 2];
    const steps = [];
    const result = await drain(cartogramSteps(gridMap(2), { values }), (step) => steps.push(step));
    expect(steps.map(({ step }) => step)).toEqual([...steps.keys()]);
    expect([...new Set(steps.map(({ stage }) => stage))]).toEqual(['initial', 'resize', 'refine', 'fit']);
    expect(steps[0].snapshot().geojson.features.map(areaOf)).toEqual([1e6, 1e6, 1e6, 1e6]);
    for (const { snapshot, error } of steps) {
      const { geojson, regions } = snapshot();
      expect(crossingsOf(geojson)).toBe(0);
      expect(Math.max(...regions.map((entry) => Math.abs(entry.error)))).toBeCloseTo(error, 8);
    }
    expect(steps.at(-1).snapshot().geojson).toEqual(result.geojson);
    expect((await cartogram(gridMap(2), { values })).geojson).toEqual(result.geojson);
  });

  it('stop with the reason of an abort that comes from outside', async () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(new Error('enough')));
    await expect(
      cartogram(gridMap(2), { values: [1, 2, 3, 400], signal: controller.signal }),
    ).rejects.toThrow('enough');
  });
});
