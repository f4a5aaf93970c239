import { readFileSync } from 'node:fs';
import { geoArea } from 'd3-geo';
import fc from 'fast-check';
import { feature as toGeoJson } from 'topojson-client';
import { describe, expect, it } from 'vitest';
import { cartogram, cartogramSteps } from '../../../../src/api/cartogram.ts';
import { readMap } from '../../../../src/io/map/read-map.ts';
import { failureOf } from '../../../support/failure.ts';
import {
  areaOf,
  box,
  crossingsOf,
  featuresAt,
  gridMap,
  mapOf,
  polygonsOf,
  region,
  worstError,
} from '../../../support/maps.ts';

const EARTH_RADIUS = 6_371_007;
const bytes = (text: string) => new TextEncoder().encode(text);

/** The map as the solve starts from it: projected and mended. */
async function prepared(map, options = {}) {
  const values = Array.from(map.features, () => 1);
  const { value } = await cartogramSteps(map, { values, ...options }).next();
  return { projection: value.projection, ...value.snapshot() };
}

describe('projection', () => {
  const radians = (degrees: number) => (degrees * Math.PI) / 180;
  const bandArea = (width: number, south: number, north: number) =>
    EARTH_RADIUS ** 2 * radians(width) * (Math.sin(radians(north)) - Math.sin(radians(south)));

  it.each([
    ['a town', 8.5, 47.3, 0.05, 0.03, 'azimuthal'],
    ['a wide northern country', -125, 25, 58, 24, 'albers'],
    ['a southern one', 113, -44, 41, 33, 'albers'],
    ['a continent on the equator', -17, -35, 68, 72, 'azimuthal'],
    ['longitudes past 180', 170, -20, 15, 8, 'azimuthal'],
    ['half the world', -20, -50, 170, 120, 'equal-earth'],
  ])('keeps the area of %s, with north up', async (_, west, south, width, height, expected) => {
    const half = height / 2;
    const { projection, geojson } = await prepared(
      mapOf(
        region('s', [box(west, south, width, half)]),
        region('n', [box(west, south + half, width, half).reverse()]),
      ),
    );
    expect(projection).toBe(expected);
    expect(areaOf(geojson.features[0]) / bandArea(width, south, south + half)).toBeCloseTo(1, 3);
    expect(areaOf(geojson.features[1]) / bandArea(width, south + half, south + height)).toBeCloseTo(1, 3);
    const [low, high] = geojson.features.map((feature) =>
      Math.max(
        ...polygonsOf(feature)
          .flat(2)
          .map(([, y]) => y),
      ),
    );
    expect(high).toBeGreaterThan(low);
    expect(crossingsOf(geojson)).toBe(0);
  });

  it('makes one piece of a region that jumps the antimeridian or is split at it', async () => {
    const jumping = region('jumping', [
      [
        [176, 0],
        [-178, 0],
        [-178, 5],
        [176, 5],
        [176, 0],
      ],
    ]);
    const split = {
      ...region('split', []),
      geometry: { type: 'MultiPolygon', coordinates: [[box(176, 5, 4, 5)], [box(-180, 5, 2, 5)]] },
    };
    const { geojson } = await prepared(mapOf(jumping, split));
    expect(areaOf(geojson.features[0]) / bandArea(6, 0, 5)).toBeCloseTo(1, 3);
    expect(areaOf(geojson.features[1]) / bandArea(6, 5, 10)).toBeCloseTo(1, 3);
    expect(geojson.features.map((feature) => polygonsOf(feature).length)).toEqual([1, 1]);
  });

  it('keeps the areas of the whole world, Antarctica too', async () => {
    const topology = JSON.parse(readFileSync('node_modules/vega-datasets/data/world-110m.json', 'utf8'));
    const world = toGeoJson(topology, topology.objects.countries);
    const { projection, geojson } = await prepared(world);
    expect(projection).toBe('equal-earth');
    expect(crossingsOf(geojson)).toBe(0);
    for (const [f, country] of world.features.entries()) {
      // d3 takes edges for great circles, which moves a long border a little.
      expect(Math.abs(areaOf(geojson.features[f]) / (geoArea(country) * EARTH_RADIUS ** 2) - 1)).toBeLessThan(
        0.01,
      );
    }
  });

  it('keeps the area of a band drawn right round the globe, and of a cap drawn down to the pole', async () => {
    const { geojson } = await prepared(
      mapOf(region('band', [box(-180, -20, 360, 50)]), region('cap', [box(-180, -90, 360, 25)])),
    );
    expect(areaOf(geojson.features[0]) / bandArea(360, -20, 30)).toBeCloseTo(1, 2);
    expect(areaOf(geojson.features[1]) / bandArea(360, -90, -65)).toBeCloseTo(1, 2);
  });

  it('can be overridden, but not to project what is not in degrees', async () => {
    const small = mapOf(region('a', [box(0, 0, 2)]));
    expect(areaOf((await prepared(small, { projection: 'none' })).geojson.features[0])).toBe(4);
    expect((await prepared(small, { projection: 'albers' })).projection).toBe('albers');
    expect(await failureOf(() => prepared(gridMap(2), { projection: 'albers' }))).toMatch(
      /^INVALID_OPTION .*longitudes/,
    );
  });
});

describe('borders that are not clean', () => {
  it('gives overlapping ground to the smaller region, and says so', async () => {
    const map = mapOf(region('large', [box(0, 0, 1000)]), region('small', [box(900, 200, 500)]));
    expect((await prepared(map)).geojson.features.map((feature) => Math.round(areaOf(feature)))).toEqual([
      950_000, 250_000,
    ]);
    const { geojson, report } = await cartogram(map, { values: [1, 4] });
    expect(report.warnings).toEqual(['1 region trimmed where borders crossed or overlapped: "large"']);
    expect(crossingsOf(geojson)).toBe(0);
  });

  it('cuts the hole that an enclave lacks', async () => {
    const { geojson } = await cartogram(
      mapOf(region('around', [box(0, 0, 1000)]), region('in', [box(400, 400, 100)])),
      { values: [1, 2] },
    );
    expect(polygonsOf(geojson.features[0])[0]).toHaveLength(2);
    expect(worstError(geojson, [1, 2])).toBeLessThan(0.001);
  });

  it('unties a ring that crosses itself', async () => {
    const { geojson } = await prepared(
      mapOf(
        region('bow', [
          [
            [0, 0],
            [1000, 1000],
            [1000, 0],
            [0, 1000],
            [0, 0],
          ],
        ]),
      ),
    );
    expect(areaOf(geojson.features[0])).toBeCloseTo(500_000, 2);
    expect(crossingsOf(geojson)).toBe(0);
  });

  it("keeps a corner on a neighbour's edge from crossing it", async () => {
    const map = mapOf(
      region('slope', [
        [
          [0, 0],
          [3000, 1000],
          [0, 1000],
          [0, 0],
        ],
      ]),
      region('a', [
        [
          [0, 0],
          [1000, 0],
          [1000, 1000 / 3],
          [0, 0],
        ],
      ]),
      region('b', [
        [
          [1000, 0],
          [3000, 0],
          [3000, 1000],
          [1000, 1000 / 3],
          [1000, 0],
        ],
      ]),
    );
    const { geojson, report } = await cartogram(map, { values: [1, 5, 2] });
    expect(crossingsOf(geojson)).toBe(0);
    expect(report.warnings).toEqual([]);
  });

  it('leaves no crossing and no shared ground, however the borders wander', async () => {
    const jitters = fc.array(fc.integer({ min: -60, max: 60 }), { minLength: 200, maxLength: 200 });
    await fc.assert(
      fc.asyncProperty(jitters, fc.constantFrom(1, 1e-3, 1e-7, 1e-9), async (jitter, size) => {
        const shaken = gridMap(3).features.map(({ properties, geometry }, f) => {
          const [corners] = geometry.coordinates;
          const ring = corners
            .slice(1)
            .flatMap((b, i) => [corners[i], b.map((value, k) => (value + corners[i][k]) / 2)]);
          return region(properties.name, [
            ring.map((point, i) => point.map((value, k) => value + size * jitter[16 * f + 2 * i + k])),
          ]);
        });
        const { geojson } = await prepared(mapOf(...shaken));
        expect(crossingsOf(geojson)).toBe(0);
        for (let along = 7; along < 3000; along += 97)
          expect(featuresAt(geojson, [1000 + size * 3.1, along]).length).toBeLessThan(2);
      }),
      { seed: 11, numRuns: 40 },
    );
  });

  it('names a region that lies wholly under another, and does not claim success', async () => {
    const { report } = await cartogram(mapOf(...gridMap(2, 1).features, region('twin', [box(0, 0, 1000)])), {
      values: [1, 2, 3],
    });
    expect(report.converged).toBe(false);
    expect(report.warnings.join()).toMatch(/covered by others, and left so: "(twin|r0)"/);
  });
});

describe('features', () => {
  it('keep their order, ids and properties, and points and lines move with the regions', async () => {
    const other = (name: string, geometry) => ({ type: 'Feature', id: name, properties: { name }, geometry });
    const map = mapOf(
      { ...region('a', [box(0, 0, 1000)], { nested: { kept: [1] } }), id: 7, bbox: [0, 0, 1000, 1000] },
      other('nothing', null),
      other('town', { type: 'Point', coordinates: [1100, 500] }),
      other('road', {
        type: 'LineString',
        coordinates: [
          [100, 500],
          [900, 500],
        ],
      }),
      other('b', { type: 'GeometryCollection', geometries: [region('', [box(1000, 0, 1000)]).geometry] }),
    );
    const given = structuredClone(map);
    const { geojson, regions, report } = await cartogram(map, { values: [9, 4, null, null, 1] });
    const [a, nothing, town, road, b] = geojson.features;
    expect(map).toEqual(given);
    expect(geojson.features.map(({ id }) => id)).toEqual([7, 'nothing', 'town', 'road', 'b']);
    expect(a.properties).toEqual({
      name: 'a',
      nested: { kept: [1] },
      value: 9,
      area_error: expect.closeTo(areaOf(a) / 1.8e6 - 1, 9),
    });
    expect(a.bbox).toBeUndefined();
    expect(nothing).toMatchObject({ geometry: null, properties: { area_error: null } });
    expect(featuresAt(mapOf({ geometry: b.geometry.geometries[0] }), town.geometry.coordinates)).toHaveLength(
      1,
    );
    expect(featuresAt(mapOf(a), [1100, 500])).toHaveLength(1);
    for (const point of road.geometry.coordinates) expect(featuresAt(mapOf(a), point)).toHaveLength(1);
    expect(regions.map(({ status }) => status)).toEqual(['sized', 'no-area', 'no-area', 'no-area', 'sized']);
    expect(report.warnings).toEqual(['1 region with a value but no area, which cannot be sized: "nothing"']);
  });

  it('come from the TopoJSON object with the most regions, or the one asked for', async () => {
    const polygon = (arcs: number[]) => ({ type: 'Polygon', arcs: [arcs], properties: { n: 1 } });
    const topology = {
      type: 'Topology',
      arcs: [
        [
          [500, 0],
          [500, 400],
        ],
        [
          [500, 400],
          [0, 400],
          [0, 0],
          [500, 0],
        ],
        [
          [500, 0],
          [900, 0],
          [900, 400],
          [500, 400],
        ],
      ],
      objects: {
        whole: polygon([1, 2]),
        parts: { type: 'GeometryCollection', geometries: [polygon([0, 1]), polygon([2, -1])] },
      },
    } as const;
    expect((await cartogram(topology)).report).toMatchObject({
      regions: 2,
      projection: 'screen',
      converged: true,
    });
    expect((await cartogram(topology, { object: 'whole' })).report.regions).toBe(1);
    expect(await failureOf(() => cartogram(topology, { object: 'x' }))).toContain(
      'its objects are "whole", "parts"',
    );
    expect(await failureOf(() => cartogram({ ...topology, arcs: [] }))).toMatch(
      /^INVALID_FILE .*arcs are damaged/,
    );
  });

  it.each([
    ['', 'INVALID_FILE m.json: the file is empty'],
    ['name,value', 'INVALID_FILE m.json: this is not GeoJSON or TopoJSON'],
    ['{\n"type": "Feature" "x"}', 'INVALID_FILE m.json, line 2: the JSON is damaged'],
    ['null', 'INVALID_FILE m.json: this is not GeoJSON or TopoJSON'],
    ['{"type":"FeatureCollection"}', 'INVALID_FILE m.json: the FeatureCollection has no list'],
    ['{"type":"FeatureCollection","features":[]}', 'INVALID_MAP m.json: no feature is a polygon'],
    ['{"type":"Point","coordinates":[1,2]}', 'INVALID_MAP m.json: no feature is a polygon'],
    [
      '{"type":"Polygon","coordinates":[[0,0],[1,0],[1,1]]}',
      'INVALID_FILE m.json: feature 1 has coordinates',
    ],
    [
      '{"type":"Polygon","coordinates":[[[0,0],[1,null],[1,1]]]}',
      'INVALID_FILE m.json: feature 1 has a position',
    ],
    [
      '{"type":"Polygon","coordinates":[[[0,0],[1,1e999],[1,1]]]}',
      'INVALID_FILE m.json: feature 1 has a position',
    ],
    ["\0\0'\n", 'UNSUPPORTED_FORMAT m.json: shapefiles'],
  ])('refuses the file %j', async (text, message) => {
    expect(await failureOf(() => cartogram(readMap(bytes(text), 'm.json'), { name: 'm.json' }))).toContain(
      message,
    );
  });

  it("reads Python's bare NaN as null, and leaves text alone", () => {
    expect(readMap(bytes('{"a": NaN, "b": "\\" NaN \\\\", "c": NaN}'), 'm.json')).toEqual({
      a: null,
      b: '" NaN \\',
      c: null,
    });
  });

  it('gives a map or a typed error for any damage to a file', async () => {
    const text = JSON.stringify(
      mapOf(region('a', [box(0, 0, 30), box(5, 5, 9)], { n: 1 }), region('b', [box(30, 0, 30)], { n: 2 })),
    );
    const tokens = text.match(/"[^"]*"|\d+|./g);
    const replacements = fc.constantFrom(
      'null',
      '[]',
      '{}',
      '"x"',
      '0',
      '-1',
      '89',
      '180',
      '1e30',
      '1e-30',
      '',
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.nat(tokens.length - 1), replacements), { minLength: 1, maxLength: 2 }),
        async (edits) => {
          const damaged = edits.reduce((list, [at, token]) => list.with(at, token), tokens).join('');
          const start = async () => (await cartogramSteps(readMap(bytes(damaged), 'm.json')).next()).value;
          const first = await start().catch(() => undefined);
          if (!first) await failureOf(start);
          else
            expect(first.snapshot().geojson.features.flatMap(polygonsOf).flat(3).every(Number.isFinite)).toBe(
              true,
            );
        },
      ),
      { seed: 5, numRuns: 600 },
    );
  });
});
