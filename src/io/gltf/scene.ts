// Where a renderer shows each mesh before any animation: placed by its nodes, morphed by its default weights, then skinned.

import type { GLTF } from '@gltf-transform/core';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { errorAt } from '../../messages.ts';
import { type AccessorValues, extension, type GltfFile } from './gltf-file.ts';

/** A thirtieth of the size along each axis. */
const NO_VOLUME = 30 ** -3;

/** A mesh where a node puts it. */
export interface Placement {
  mesh: number;
  node: GLTF.INode;
  matrix: Matrix4;
}

export interface Scene {
  /** Depth first in the file's order. */
  placements: Placement[];
  /** Meshes that KHR_node_visibility hides. */
  hidden: number;
  worldMatrix(node: number): Matrix4;
}

export const instancingOf = (node: GLTF.INode): Record<string, number> =>
  extension<GLTF.IMeshPrimitive>(node, 'EXT_mesh_gpu_instancing').attributes ?? {};

function localMatrix(node: GLTF.INode): Matrix4 {
  const { matrix, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] } = node;
  if (matrix) return new Matrix4().fromArray(matrix);
  const turn = new Quaternion().fromArray(rotation).normalize();
  return new Matrix4().compose(new Vector3().fromArray(translation), turn, new Vector3().fromArray(scale));
}

/** For each node that rests at next to no size until an animation grows it, the largest scale that it gets. */
export async function grownScales(file: GltfFile): Promise<Map<number, number[]>> {
  const volumeOf = ([x, y, z]: Iterable<number>): number => Math.abs(x * y * z);
  const grown = new Map<number, number[]>();
  for (const { channels = [], samplers } of file.json.animations ?? []) {
    for (const { target, sampler } of channels) {
      const { node = -1, path } = target;
      const rest = file.json.nodes?.[node]?.scale;
      if (path !== 'scale' || !rest || volumeOf(rest) > NO_VOLUME) continue;
      const { values } = await file.read(samplers[sampler].output, [3]);
      // A spline has a tangent on either side of each value.
      const [first, step] = samplers[sampler].interpolation === 'CUBICSPLINE' ? [3, 9] : [0, 3];
      for (let at = first; at < values.length; at += step) {
        const scale = [...values.subarray(at, at + 3)];
        if (volumeOf(scale) > Math.max(volumeOf(rest) / NO_VOLUME, volumeOf(grown.get(node) ?? rest)))
          grown.set(node, scale);
      }
    }
  }
  return grown;
}

/** The visible meshes of the default scene, with `scales` for those of some nodes. Without nodes, every mesh as it is. */
export function readScene(file: GltfFile, scales = new Map<number, number[]>()): Scene {
  const { nodes = [], scenes, scene, meshes = [] } = file.json;
  const matrices: Matrix4[] = [];
  /** Finds the matrices of all nodes from `roots` down, and lists their meshes. */
  function descend(roots: number[]): (Placement & { isVisible: boolean })[] {
    const found = [];
    const seen = new Set<GLTF.INode>();
    const pending = roots.map((index) => ({ index, matrix: new Matrix4(), isVisible: true })).reverse();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { index } = next;
      const node = file.entry(nodes, index, 'node');
      if (seen.has(node)) throw errorAt(file.name, `node ${index} has two parents, or is its own ancestor`);
      seen.add(node);
      const matrix = localMatrix({ ...node, scale: scales.get(index) ?? node.scale }).premultiply(
        next.matrix,
      );
      matrices[index] = matrix;
      const { visible } = extension<{ visible: boolean }>(node, 'KHR_node_visibility');
      const isVisible = next.isVisible && visible !== false;
      if (node.mesh !== undefined) found.push({ mesh: node.mesh, node, matrix, isVisible });
      for (const child of node.children?.toReversed() ?? [])
        pending.push({ index: child, matrix, isVisible });
    }
    return found;
  }
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  const orphans = [...nodes.keys()].filter((index) => !children.has(index));
  const hasScene = scenes?.length && nodes.length;
  const all = descend(hasScene ? (file.entry(scenes, scene ?? 0, 'scene').nodes ?? []) : orphans);
  for (const { mesh } of all) file.entry(meshes, mesh, 'mesh');
  const shown = all.filter(({ isVisible }) => isVisible);
  return {
    placements:
      nodes.length > 0 ? shown : meshes.map((_, mesh) => ({ mesh, node: {}, matrix: new Matrix4() })),
    hidden: all.length - shown.length,
    worldMatrix(node) {
      // Some exporters leave a skeleton out of the scene.
      if (!matrices[node]) descend(orphans.filter((root) => !matrices[root]));
      return file.entry(matrices, node, 'node');
    },
  };
}

/** The placement's matrix, or one for each of its instances. */
export async function instanceMatrices({ node, matrix }: Placement, file: GltfFile): Promise<Matrix4[]> {
  const attributes = instancingOf(node);
  const read = async (name: string, size: number): Promise<AccessorValues | undefined> =>
    name in attributes ? file.read(attributes[name], [size]) : undefined;
  const parts = [await read('TRANSLATION', 3), await read('ROTATION', 4), await read('SCALE', 3)];
  const count = Math.max(1, ...parts.map((part) => (part ? part.values.length / part.size : 0)));
  return Array.from({ length: count }, (_, i) => {
    const [translation, rotation, scale] = parts.map(
      (part) => part && [...part.values.subarray(part.size * i, part.size * (i + 1))],
    );
    return localMatrix({ translation, rotation, scale }).premultiply(matrix);
  });
}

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
export async function jointMatrices(skin: GLTF.ISkin, scene: Scene, file: GltfFile): Promise<Matrix4[]> {
  const inverses =
    skin.inverseBindMatrices === undefined ? undefined : await file.read(skin.inverseBindMatrices, [16]);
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
  file: GltfFile,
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
        const joint = file.entry(joints, indices[i], 'joint').elements;
        for (let k = 0; k < 16; k++) elements[k] += weights[i] * joint[k];
        total += weights[i];
      }
    }
    // Renderers give a vertex without weights to its first joint.
    return total > 0
      ? blend.multiplyScalar(1 / total)
      : blend.copy(file.entry(joints, sets[0][0][4 * vertex], 'joint'));
  };
}
