import { expect } from 'vitest';
import { readMesh, unwrap, writeAsset } from '../../../../src/index.ts';
import { io, validationErrors } from '../../../support/assets.ts';

/** The first of the files is the model. */
export function modelOf(files) {
  const [main] = Object.keys(files);
  const readResource = (path) => files[path] && Buffer.from(files[path]);
  return readMesh(Buffer.from(files[main]), main, { asset: true, readResource });
}

/** A mesh as a GLB, which must be valid. */
export async function glbOf(mesh, options = {}) {
  const written = await writeAsset(mesh, 'new.glb', options);
  const glb = written.files[0].bytes;
  expect(await validationErrors(glb)).toEqual([]);
  const root = (await io.readBinary(glb)).getRoot();
  const primitives = root.listMeshes().flatMap((each) => each.listPrimitives());
  return { ...written, glb, root, primitives, material: primitives[0].getMaterial() };
}

export async function unwrapped(files, settings = {}, options = {}) {
  const mesh = await modelOf(files);
  const map = await unwrap(mesh, { size: 64, ...settings });
  return { mesh, map, ...(await glbOf(mesh, { map, ...options })) };
}
