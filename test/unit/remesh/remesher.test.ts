import { expect, test } from 'vitest';
import { remesh } from '../../../src/api/remesh.ts';
import { prepareSurface } from '../../../src/mesh/prepare.ts';
import { closeSeams } from '../../../src/remesh/closed-surface.ts';
import { fromFaces, sphere, torus } from '../../support/meshes.ts';

/** A square whose diagonal is 1, and over it a new mesh with its middle raised. */
function tentOverSquare(height: number) {
  const side = Math.SQRT1_2;
  const rim = [
    [0, 0, 0],
    [side, 0, 0],
    [side, side, 0],
    [0, side, 0],
  ];
  const { remesher } = closeSeams(
    prepareSurface(
      fromFaces(rim, [
        [0, 1, 2],
        [0, 2, 3],
      ]),
    ),
  );
  const tent = {
    places: Float64Array.from([...rim, [side / 2, side / 2, height]].flat()),
    olds: new Uint32Array(5),
    corners: Uint32Array.of(0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4),
  };
  remesher.loadMesh(tent);
  return { remesher, tent };
}

test('the distance between a tent and its floor is its height', () => {
  expect(tentOverSquare(0.125).remesher.hausdorffDistance({ bound: Infinity })).toBeCloseTo(0.125, 12);
});

test('garbage is collected between calls, and the meshes are not', () => {
  const { remesher, tent } = tentOverSquare(0.25);
  const { bytes } = remesher;
  const wanted = new Float64Array(100_000);
  for (let taken = 0; taken < 4 * bytes; taken += wanted.byteLength)
    remesher.graded({ points: tent.places, corners: tent.corners, cornerCount: 12, wanted });
  expect(remesher.bytes).toBe(bytes);
  expect(remesher.hausdorffDistance({ bound: Infinity })).toBeCloseTo(0.25, 12);
});

test('its bounds are checked in these tests', () => {
  const { remesher, tent } = tentOverSquare(0);
  expect(() => remesher.loadMesh({ ...tent, corners: Uint32Array.of(0, 1, 9) })).toThrow(/out of range/);
});

test('remeshings that take turns do not disturb one another', async () => {
  const jobs = [() => remesh(sphere(6), { vertices: 300 }), () => remesh(torus(24, 12), { deviation: 0.01 })];
  const alone = [await jobs[0](), await jobs[1]()];
  const together = await Promise.all(jobs.map((job) => job()));
  expect(together.map(({ mesh }) => mesh)).toEqual(alone.map(({ mesh }) => mesh));
});
