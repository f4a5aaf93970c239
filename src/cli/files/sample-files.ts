// The files that the manual's examples name.

import type { FeatureCollection, Geometry } from 'geojson';
import { feature } from 'topojson-client';
import atlas from 'us-atlas/states-10m.json?raw';
import capitals from '../../../assets/generated/us-capitals.json?raw';
import figures from '../../../assets/generated/us-states.csv?raw';
import { readMesh, writeAsset, writeMesh } from '../../api/files.ts';
import { writeWeights } from '../../io/table/weights.ts';
import { cortex, LOBES } from '../../samples/cortex.ts';
import { face } from '../../samples/face.ts';
import { atCentres } from '../../samples/sample.ts';
import { vase } from '../../samples/vase.ts';
import { vessel } from '../../samples/vessel.ts';

type Files = Record<string, string | Uint8Array>;
type States = FeatureCollection<Geometry, { name: string }>;

const NOSE_TIP = 4;
const MADE_UP = '# Made-up figures, for trying the command';
const ABOUT = `Files for trying equimap

face.obj             MediaPipe's canonical face model, subdivided (Copyright The MediaPipe Authors, Apache-2.0)
nose.txt             a weight for each of its faces: 3 on the nose, which is model-labelled
landmarks.csv        a pin for the tip of its nose
scan.ply             the same face with colours, and a made-up property "quality"
vase.obj, vase.glb   a textured vase; the OBJ has vase.mtl and vase.png
band.txt             a weight for each of its faces: 3 on the painted band
cortex.surf.gii      a made-up folded surface, in millimetres
thickness.shape.gii  a made-up thickness for each of its vertices
lobes.label.gii      a made-up atlas of it, with a label "wall" to mask out
vessel.obj           a made-up bent vessel with a bulge, open at both ends
states.geojson       the US states, from us-atlas (Copyright Michael Bostock, ISC; boundaries by the Census Bureau)
population.csv       the Census Bureau's estimates for 2016, from vega-datasets
towns.geojson        the states' capitals, from vega-datasets
years.csv, votes.csv made-up figures for the states
`;

const lines = (rows: (string | (string | number)[])[]): string => `${rows.join('\n')}\n`;

async function faceFiles(): Promise<Files> {
  const { mesh, weights, regions } = await face();
  for (const triangle of regions?.nose ?? []) weights[triangle] = 3;
  const colors = mesh.positions.map((_, i) => {
    const [x, y] = mesh.positions.subarray(i - (i % 3));
    const blush =
      Math.exp(-((Math.abs(x) - 4.2) ** 2 + (y + 1.2) ** 2) / 5) +
      2 * Math.exp(-((x / 2) ** 4 + ((y + 4.3) / 0.8) ** 2));
    return [0.87, 0.68, 0.56][i % 3] - [0.04, 0.16, 0.1][i % 3] * blush;
  });
  const faceProperties = new Map([
    ['quality', atCentres(mesh, (x, y) => 1 + 2 * Math.exp(-(x * x + y * y) / 30))],
  ]);
  return {
    'face.obj': await writeMesh(mesh, 'obj'),
    'nose.txt': writeWeights(weights),
    'landmarks.csv': lines(['vertex,u,v', [NOSE_TIP, 0.5, 0.5]]),
    'scan.ply': await writeMesh({ ...mesh, colors, faceProperties }, 'ply'),
  };
}

async function vaseFiles(): Promise<Files> {
  const { files, weights } = await vase();
  const own = Object.fromEntries(files.map(({ name, bytes }) => [name, bytes]));
  const readResource = (name: string): Uint8Array => own[name];
  const model = await readMesh(own['vase.obj'], 'vase.obj', { asset: true, readResource });
  const [glb] = (await writeAsset(model, 'vase.glb')).files;
  return { ...own, 'vase.glb': glb.bytes, 'band.txt': writeWeights(weights) };
}

async function cortexFiles(): Promise<Files> {
  const { mesh, thickness, lobes } = cortex();
  const left = { ...mesh, anatomy: 'CortexLeft' };
  const labels = new Map(LOBES.map((label, key) => [key, label]));
  return {
    'cortex.surf.gii': await writeMesh(left, 'gii'),
    'thickness.shape.gii': await writeMesh(left, 'shape.gii', {
      data: [{ name: 'thickness', per: 'vertex', values: thickness }],
    }),
    'lobes.label.gii': await writeMesh(left, 'label.gii', {
      data: [{ name: 'lobes', per: 'vertex', values: lobes, labels }],
    }),
  };
}

function mapFiles(): Files {
  const [, ...rows] = figures.trim().split('\n');
  const people = new Map(rows.map((row) => row.split(',')).map(([state, count]) => [state, Number(count)]));
  const topology = JSON.parse(atlas);
  const { features } = feature(topology, topology.objects.states) as unknown as States;
  const states = features
    .filter(({ properties }) => people.has(properties.name))
    .map((state) => ({
      ...state,
      properties: { ...state.properties, population: people.get(state.properties.name) },
    }));
  const towns = JSON.parse(capitals).map(({ city, lon, lat }: Record<string, unknown>) => ({
    type: 'Feature',
    properties: { name: city },
    geometry: { type: 'Point', coordinates: [lon, lat] },
  }));
  const collection = (items: unknown[]): string =>
    JSON.stringify({ type: 'FeatureCollection', features: items }, (_, value) =>
      typeof value === 'number' ? Number(value.toFixed(4)) : value,
    );
  const grown = (count: number, i: number, year: number): number =>
    Math.round(count * (1.012 + 0.01 * Math.sin(i)) ** (year - 2016));
  const years = [1981, 2001, 2021].flatMap((year) =>
    [...people].map(([state, count], i) => [state, year, grown(count, i, year)]),
  );
  const votes = [...people].map(([state], i) => [state, `${Math.round(50 + 18 * Math.sin(i))}%`]);
  return {
    'states.geojson': collection(states),
    'population.csv': lines(['state,population', ...people]),
    'towns.geojson': collection(towns),
    'years.csv': lines([MADE_UP, 'state,Year,people', ...years]),
    'votes.csv': lines([MADE_UP, 'state,share', ...votes]),
  };
}

export async function sampleFiles(): Promise<Files> {
  return {
    ...(await faceFiles()),
    ...(await vaseFiles()),
    ...(await cortexFiles()),
    'vessel.obj': await writeMesh(vessel(), 'obj'),
    ...mapFiles(),
    'about-the-samples.txt': ABOUT,
  };
}
