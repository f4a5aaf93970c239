// A primitive as a renderer shows it before any animation: morphed by its default weights, then skinned.

import type { GLTF } from '@gltf-transform/core';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import type { Cursor } from '../mesh-builder.ts';
import { type AccessorValues, entryOf, type GltfAccessors } from './accessors.ts';
import type { Scene } from './scene.ts';

type ReadAttribute = (accessor: number, sizes: number[]) => Promise<AccessorValues>;

/** An attribute with the morph targets added in; undefined if the primitive has no such attribute. */
export async function morphed(
  { attributes, targets = [] }: GLTF.IMeshPrimitive,
  name: string,
  sizes: number[],
  weights: number[],
  read: ReadAttribute,
): Promise<AccessorValues | undefined> {
  if (attributes[name] === undefined) return undefined;
  const { size, values } = await read(attributes[name], sizes);
  for (const [t, target] of targets.entries()) {
    if (!weights[t] || target[name] === undefined) continue;
    const change = await read(target[name], [3, ...sizes]);
    for (let i = 0; i < change.values.length; i++)
      values[size * Math.floor(i / change.size) + (i % change.size)] += weights[t] * change.values[i];
  }
  return { size, values };
}

/** For each joint of a skin, its place in the scene times its inverse bind matrix. */
export async function jointMatrices(
  skin: GLTF.ISkin,
  scene: Scene,
  accessors: GltfAccessors,
): Promise<Matrix4[]> {
  const inverses =
    skin.inverseBindMatrices === undefined ? undefined : await accessors.read(skin.inverseBindMatrices, [16]);
  return skin.joints.map((joint, j) => {
    const matrix = scene.worldMatrix(joint).clone();
    return inverses ? matrix.multiply(new Matrix4().fromArray(inverses.values, 16 * j)) : matrix;
  });
}

/** Gives each vertex's matrix, which lasts until the next call; undefined if the primitive is not skinned. */
export async function skinning(
  { attributes }: GLTF.IMeshPrimitive,
  joints: Matrix4[],
  read: ReadAttribute,
  file: Cursor,
): Promise<((vertex: number) => Matrix4) | undefined> {
  const sets: Float64Array[][] = [];
  for (let set = 0; `JOINTS_${set}` in attributes && `WEIGHTS_${set}` in attributes; set++)
    sets.push([
      (await read(attributes[`JOINTS_${set}`], [4])).values,
      (await read(attributes[`WEIGHTS_${set}`], [4])).values,
    ]);
  if (sets.length === 0) return undefined;
  const blend = new Matrix4();
  return (vertex) => {
    const { elements } = blend;
    elements.fill(0);
    let total = 0;
    for (const [indices, weights] of sets) {
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (!(weights[i] > 0)) continue;
        const joint = entryOf(joints, indices[i], 'joint', file).elements;
        for (let k = 0; k < 16; k++) elements[k] += weights[i] * joint[k];
        total += weights[i];
      }
    }
    // Renderers give a vertex without weights to its first joint.
    return total > 0
      ? blend.multiplyScalar(1 / total)
      : blend.copy(entryOf(joints, sets[0][0][4 * vertex], 'joint', file));
  };
}
