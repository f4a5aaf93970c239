import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { LIMITS } from '../../../src/mesh/limits.ts';
import { useCli } from '../../support/cli.ts';
import { objText, plyBytes } from '../../support/mesh-files.ts';
import { bump, disk, facesOf } from '../../support/meshes.ts';

const folderWith = useCli();
const page = (name: string) => readFileSync(new URL(`../../../docs/${name}`, import.meta.url), 'utf8');
const examples = [...page('cli.md').matchAll(/^equimap (.* -o (\S+).*)$/gm)].map((match) => [
  match[1],
  match[2],
]);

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
const files = {
  'face.obj': objText(face),
  'nose.txt': weights.join('\n'),
  'scan.ply': new TextDecoder().decode(plyBytes(face, 'ascii', weights)).replace('weight', 'quality'),
  'states.geojson': JSON.stringify({
    type: 'FeatureCollection',
    features: [state('West', -100, 30), state('East', -95, 50)],
  }),
  'population.csv': 'state,people\nWest,100\nEast,250\n',
  'votes.csv': 'state,votes,share\nWest,40,40%\nEast,150,60%\n',
};

it.each(examples)("runs the manual's equimap %s", async (line, output) => {
  const folder = folderWith(files);
  expect(await folder.run(line)).toMatchObject({ code: 0 });
  expect(folder.read(output).length).toBeGreaterThan(100);
});

it('states the limits that are enforced', () => {
  for (const limit of Object.values(LIMITS))
    expect(page('formats.md')).toContain(`| ${limit.toLocaleString('en-US')} |`);
});
