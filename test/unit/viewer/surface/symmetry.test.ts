import { Euler, Matrix4, Vector3 } from 'three';
import { expect, it } from 'vitest';
import { loadSample } from '../../../../src/samples/samples.ts';
import { findSymmetry } from '../../../../src/viewer/surface/model/drawn-mesh.ts';
import { buildModel } from '../../../../src/viewer/surface/model/model.ts';
import { grid, transformed } from '../../../support/meshes.ts';

const sheet = grid(60, 60, { height: (x, y) => 0.25 * Math.cos(5 * (x - 0.5)) * y * y });

it.each([
  ['a face', (await loadSample('face')).mesh, [0, 0, 0]],
  ['a face', (await loadSample('face')).mesh, [0.3, 1.1, 2]],
  ['a sheet', sheet, [0, 0, 0.4]],
  ['a sheet', sheet, [2, 0.7, 1]],
])('finds the plane of %s, however it is turned: %#', (_, mesh, angles) => {
  const turn = new Euler(...angles);
  const model = buildModel(transformed(mesh, (...point) => new Vector3(...point).applyEuler(turn).toArray()));
  const { plane, misfit } = findSymmetry(model.shape);
  const expected = new Vector3(1, 0, 0)
    .applyEuler(turn)
    .applyMatrix4(new Matrix4().fromArray(model.placement.turn));
  expect(expected.cross(new Vector3(...plane.normal)).length()).toBeLessThan(0.01);
  expect(misfit).toBeLessThan(0.002);
});
