import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readMesh, writeMesh } from '../../../../src/index.ts';
import { failureOf } from '../../../support/failure.ts';
import { facesOf, seededRandom } from '../../../support/meshes.ts';

// One data set, written by VTK 9.1 in each of its encodings: a line, a quad, two triangles and a strip, with arrays.
const FOLDER = new URL('../../../fixtures/vtk/', import.meta.url);
const NAMES = readdirSync(FOLDER);
const fixture = (name) => readFileSync(new URL(name, FOLDER));
const counting = (each) => Float64Array.from({ length: 8 }, (_, i) => each(i));

function expectDataSet(mesh) {
  expect([...mesh.positions]).toEqual([
    0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2, 0, 0.5, 2, 1, 0.5, 3, 0, 0, 3, 1, 0.25,
  ]);
  expect(facesOf(mesh)).toEqual([
    [0, 1, 2, 3],
    [1, 4, 5],
    [1, 5, 2],
    [5, 4, 7],
    [7, 4, 6],
  ]);
  expect(Object.fromEntries(mesh.vertexProperties)).toEqual({
    'wall thickness': counting((i) => i / 4 - 0.5),
    'flow 0': counting((i) => 3 * i),
    'flow 1': counting((i) => 3 * i + 1),
    'flow 2': counting((i) => 3 * i + 2),
    big: counting((i) => 1000 * i),
  });
  expect(Object.fromEntries(mesh.faceProperties)).toEqual({ region: Float64Array.of(1, 2, 3, 4, 4) });
}

test.each(NAMES)('%s is read with its arrays', async (name) => {
  const mesh = await readMesh(fixture(name), 'nameless');
  expectDataSet(mesh);
  expect(mesh.normals).toHaveLength(24);
  expect(mesh.warnings).toEqual(['nameless: left out 1 point or line cell, the arrays "notes"']);
});

test.each(['vtk', 'vtp'])('what is written as %s reads back the same', async (format) => {
  expectDataSet(await readMesh(await writeMesh(await readMesh(fixture(NAMES[0]), 'a'), format), 'b'));
});

test.each(NAMES)('%s, cut short or damaged, is read or clearly refused', async (name) => {
  const [bytes, random] = [fixture(name), seededRandom(name.length)];
  let refused = 0;
  for (let trial = 0; trial < 60; trial++) {
    const [damaged, at] = [Uint8Array.from(bytes), Math.floor(random() * bytes.length)];
    damaged[at] = trial % 3 ? 48 + 10 * random() : 255;
    await readMesh(trial % 4 ? damaged : damaged.subarray(0, at), name).catch((error) => {
      expect([error.name, error.message]).toEqual(['EquimapError', expect.stringContaining(name)]);
      refused++;
    });
  }
  expect(refused).toBeGreaterThan(5);
});

const legacy = (body) => Buffer.from(`# vtk DataFile Version 3.0\n\nASCII\nDATASET ${body}`);
const POINTS = 'POINTS 4 float 0 0 0 1 0 0 0 1 0 0 0 1\n';

test.each([
  [`UNSTRUCTURED_GRID\n${POINTS}CELLS 1 5 4 0 1 2 3\nCELL_TYPES 1 10`, /1 solid cell and no surface/],
  ['STRUCTURED_POINTS\nDIMENSIONS 2 2 2', /"STRUCTURED_POINTS" is no surface/],
  [
    `POLYDATA\n${POINTS}POLYGONS 1 4 3 0 1 2\nPOINT_DATA 3\nSCALARS a float\n1 2 3`,
    /"a" has 3 values for 4 points/,
  ],
  ['POLYDATA\nPOINTS 999999999 float 0 0 0', /promises 2,999,999,997 numbers/],
])('says what is wrong with %j', async (body, cause) => {
  expect(await failureOf(() => readMesh(legacy(body), 'a.vtk'))).toMatch(cause);
});
