import { writeMesh } from '../../src/io/writing/write-mesh.ts';
import { vase, vaseGlb, vaseObj } from '../support/assets.ts';
import { dataArray, gifti } from '../support/gifti.ts';
import { objText, plyBytes } from '../support/mesh-files.ts';
import { bump, disk, facesOf, pointsOf, sphere } from '../support/meshes.ts';

const face = disk(200, { height: bump });
const weights = facesOf(face).map(([v]) => 1 + face.positions[3 * v + 2]);
const state = (name: string, x: number, gdp: number) => ({
  type: 'Feature',
  properties: { name, gdp },
  geometry: {
    type: 'Polygon',
    coordinates: [
      [
        [x, 40],
        [x + 5, 40],
        [x + 5, 45],
        [x, 45],
        [x, 40],
      ],
    ],
  },
});

/** The files that the examples in the manual name. */
export const EXAMPLE_FILES = {
  'face.obj': objText(face),
  ...vaseObj(),
  'duck.glb': await vaseGlb(),
  'head.txt': facesOf(vase())
    .map((_, f) => (f > 500 ? 4 : 1))
    .join('\n'),
  'white.gii': await writeMesh(sphere(6), 'gii'),
  'thickness.gii': gifti(
    dataArray(
      'SHAPE',
      pointsOf(sphere(6)).map(([, , z]) => 2 + z),
      1,
    ),
  ),
  'landmarks.csv': 'vertex,u,v\n42,0.5,0.5\n',
  'nose.txt': weights.join('\n'),
  'scan.ply': new TextDecoder().decode(plyBytes(face, 'ascii', weights)).replace('weight', 'quality'),
  'states.geojson': JSON.stringify({
    type: 'FeatureCollection',
    features: [state('West', -100, 30), state('East', -95, 50)],
  }),
  'population.csv': 'state,people\nWest,100\nEast,250\n',
  'years.csv': 'state,Year,people\nWest,2020,90\nWest,2021,100\nEast,2020,260\nEast,2021,250\n',
  'towns.geojson': JSON.stringify({
    type: 'Feature',
    properties: { name: 'Midway' },
    geometry: { type: 'Point', coordinates: [-96, 42] },
  }),
  'votes.csv': 'state,votes,share\nWest,40,40%\nEast,150,60%\n',
};
