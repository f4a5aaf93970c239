import type { GLTF } from '@gltf-transform/core';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { type Cursor, errorAt } from '../mesh-builder.ts';
import { entryOf, type GltfAccessors } from './accessors.ts';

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

export const instancingOf = (node: GLTF.INode): Record<string, number> | undefined =>
  (node.extensions?.EXT_mesh_gpu_instancing as { attributes?: Record<string, number> } | undefined)
    ?.attributes;

function localMatrix({
  matrix,
  translation = [0, 0, 0],
  rotation = [0, 0, 0, 1],
  scale = [1, 1, 1],
}: GLTF.INode): Matrix4 {
  if (matrix) return new Matrix4().fromArray(matrix);
  const turn = new Quaternion().fromArray(rotation).normalize();
  return new Matrix4().compose(new Vector3().fromArray(translation), turn, new Vector3().fromArray(scale));
}

/** Visits nodes depth first, and gives each what the visit to its parent returned. */
function descend<Passed>(
  json: GLTF.IGLTF,
  roots: number[],
  file: Cursor,
  first: Passed,
  visit: (node: GLTF.INode, index: number, passed: Passed) => Passed,
): void {
  const seen = new Set<GLTF.INode>();
  const pending = roots.map((index) => ({ index, passed: first })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = entryOf(json.nodes, next.index, 'node', file);
    if (seen.has(node)) throw errorAt(file, `node ${next.index} has two parents, or is its own ancestor`);
    seen.add(node);
    const passed = visit(node, next.index, next.passed);
    for (const index of node.children?.toReversed() ?? []) pending.push({ index, passed });
  }
}

/** For each node that rests at next to no size until an animation grows it, the largest scale that it gets. */
export async function grownScales(
  json: GLTF.IGLTF,
  accessors: GltfAccessors,
): Promise<Map<number, number[]>> {
  const volumeOf = ([x, y, z]: Iterable<number>): number => Math.abs(x * y * z);
  const grown = new Map<number, number[]>();
  for (const { channels = [], samplers } of json.animations ?? []) {
    for (const {
      target: { node = -1, path },
      sampler,
    } of channels) {
      const rest = json.nodes?.[node]?.scale;
      if (path !== 'scale' || !rest || volumeOf(rest) > NO_VOLUME) continue;
      const { values } = await accessors.read(samplers[sampler].output, [3]);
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
export function readScene(json: GLTF.IGLTF, scales: Map<number, number[]>, file: Cursor): Scene {
  const { nodes = [], scenes, meshes = [] } = json;
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  const orphans = [...nodes.keys()].filter((index) => !children.has(index));
  const roots =
    scenes?.length && nodes.length ? (entryOf(scenes, json.scene ?? 0, 'scene', file).nodes ?? []) : orphans;
  const matrices: Matrix4[] = [];
  const place = (node: GLTF.INode, index: number, parent: Matrix4): Matrix4 => {
    matrices[index] = localMatrix({ ...node, scale: scales.get(index) ?? node.scale }).premultiply(parent);
    return matrices[index];
  };
  descend(json, roots, file, new Matrix4(), place);
  const scene: Scene = {
    placements: nodes.length > 0 ? [] : meshes.map((_, mesh) => ({ mesh, node: {}, matrix: new Matrix4() })),
    hidden: 0,
    worldMatrix(node) {
      // Some exporters leave a skeleton out of the scene.
      if (!matrices[node])
        descend(
          json,
          orphans.filter((root) => !matrices[root]),
          file,
          new Matrix4(),
          place,
        );
      return entryOf(matrices, node, 'node', file);
    },
  };
  descend<boolean>(json, roots, file, true, (node, index, isParentVisible) => {
    const isVisible =
      isParentVisible && (node.extensions?.KHR_node_visibility as { visible?: boolean })?.visible !== false;
    if (node.mesh === undefined) return isVisible;
    entryOf(meshes, node.mesh, 'mesh', file);
    if (isVisible) scene.placements.push({ mesh: node.mesh, node, matrix: matrices[index] });
    else scene.hidden++;
    return isVisible;
  });
  return scene;
}

/** The placement's matrix, or one for each of its instances. */
export async function instanceMatrices(
  { node, matrix }: Placement,
  accessors: GltfAccessors,
): Promise<Matrix4[]> {
  const attributes = instancingOf(node) ?? {};
  const read = async (
    name: string,
    size: number,
  ): Promise<((i: number) => number[] | undefined) & { count: number }> => {
    const values = name in attributes ? (await accessors.read(attributes[name], [size])).values : undefined;
    const at = (i: number): number[] | undefined => values && [...values.subarray(size * i, size * i + size)];
    return Object.assign(at, { count: (values?.length ?? 0) / size });
  };
  const [translation, rotation, scale] = [
    await read('TRANSLATION', 3),
    await read('ROTATION', 4),
    await read('SCALE', 3),
  ];
  return Array.from({ length: Math.max(1, translation.count, rotation.count, scale.count) }, (_, i) =>
    localMatrix({ translation: translation(i), rotation: rotation(i), scale: scale(i) }).premultiply(matrix),
  );
}
