import { geoArea } from 'd3-geo';
import proj4 from 'proj4';
import { describe, expect, it } from 'vitest';
import { cartogram, cartogramDegrees, cartogramSteps } from '../../../../src/api/cartogram.ts';
import { box, crossingsOf, gridMap, mapOf, polygonsOf, region, shoelace } from '../../../support/maps.ts';

const pair = (west, south, width, height) => [
  region('w', [box(west, south, width, height)]),
  region('e', [box(west + width, south, width, height)]),
];
const MAPS = {
  'a small country': pair(8, 47, 1, 1),
  'a wide one': pair(-125, 25, 29, 24),
  'one on the antimeridian': pair(172, -20, 6, 8),
  'one round the pole': [region('cap', [box(-180, 80, 360, 10)]), region('isle', [box(10, 60, 30, 10)])],
  'a world that swells past its edge': [
    region('most', [box(-160, -60, 170, 120)]),
    region('edge', [box(120, 30, 60, 45)]),
  ],
};

describe.each(Object.entries(MAPS))('%s', (_, features) => {
  it('has the right areas on the globe, as RFC 7946 wants them written', async () => {
    const { geojson } = cartogramDegrees(await cartogram(mapOf(...features), { values: [1, 3] }));
    const [small, large] = geojson.features.map((feature) =>
      geoArea({
        type: 'MultiPolygon',
        coordinates: polygonsOf(feature).map((rings) => rings.map((ring) => ring.toReversed())),
      }),
    );
    expect(large / small / 3).toBeCloseTo(1, 3);
    expect(geojson).not.toHaveProperty('crs');
    expect(crossingsOf(geojson)).toBe(0);
    for (const [ring] of geojson.features.flatMap(polygonsOf)) {
      expect(shoelace(ring)).toBeGreaterThan(0);
      expect(
        ring.every(
          ([x, y], i) => Math.abs(x) <= 180 && Math.abs(y) <= 90 && Math.abs(x - ring.at(i - 1)[0]) <= 180,
        ),
      ).toBe(true);
    }
  });

  it('states a projection that PROJ takes back to where a town was', async () => {
    const place = features[1].geometry.coordinates[0][0].map((value) => value + 0.5);
    const town = { type: 'Feature', properties: {}, geometry: { type: 'Point', coordinates: place } };
    const { geojson } = (
      await cartogramSteps(mapOf(...features, town), { values: [1, 3, null] }).next()
    ).value.snapshot();
    expect(proj4(geojson.crs.properties.name).inverse(geojson.features[2].geometry.coordinates)).toEqual(
      place.map((value) => expect.closeTo(value, 5)),
    );
  });
});

it('says when a cartogram had to shrink to fit on the globe', async () => {
  const warningsOf = async (name) =>
    cartogramDegrees(await cartogram(mapOf(...MAPS[name]), { values: [1, 3] })).warnings;
  expect(await warningsOf('a world that swells past its edge')).toEqual([expect.stringContaining('shrunk')]);
  expect(await warningsOf('a wide one')).toEqual([]);
});

it("keeps a flat map's stated system, and else says that it is a plane", async () => {
  const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::3035' } };
  expect((await cartogram({ ...gridMap(1), crs }, { values: [1] })).geojson.crs).toEqual(crs);
  expect((await cartogram(gridMap(1), { values: [1] })).geojson.crs.properties.name).toMatch(/^LOCAL_CS/);
});

it("cuts a layer's line at the map's edge", async () => {
  const route = {
    type: 'LineString',
    coordinates: [
      [0, 0],
      [120, 0],
      [-120, 0],
      [-1, 0],
    ],
  };
  const { layers } = await cartogram(mapOf(...MAPS['a world that swells past its edge']), {
    values: [8, 1],
    overlays: { route },
  });
  expect(layers[0].geojson.features[0].geometry).toMatchObject({
    type: 'MultiLineString',
    coordinates: { length: 2 },
  });
});
