import type { GLTF } from '@gltf-transform/core';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { type Cursor, errorAt } from '../mesh-builder.ts';
import { entryOf } from './accessors.ts';

/** A mesh where a node puts it. */
export interface Placement {
  mesh: GLTF.IMesh;
  node: GLTF.INode;
  matrix: Matrix4;
}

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

function rootNodes({ scenes, scene = 0, nodes = [] }: GLTF.IGLTF, file: Cursor): number[] {
  if (scenes?.length) return entryOf(scenes, scene, 'scene', file).nodes ?? [];
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  return [...nodes.keys()].filter((index) => !children.has(index));
}

/** The meshes of the default scene, depth first in the file's order. Without nodes, every mesh as it is. */
export function placeMeshes(json: GLTF.IGLTF, file: Cursor): Placement[] {
  if (!json.nodes?.length)
    return (json.meshes ?? []).map((mesh) => ({ mesh, node: {}, matrix: new Matrix4() }));
  const placements: Placement[] = [];
  const seen = new Set<GLTF.INode>();
  const pending = rootNodes(json, file)
    .map((index) => ({ index, parent: new Matrix4() }))
    .reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = entryOf(json.nodes, next.index, 'node', file);
    if (seen.has(node)) throw errorAt(file, `node ${next.index} has two parents, or is its own ancestor`);
    seen.add(node);
    const matrix = localMatrix(node).premultiply(next.parent);
    if (node.mesh !== undefined) {
      // Only its joints place a skinned mesh, so it is taken in its rest pose.
      const mesh = entryOf(json.meshes, node.mesh, 'mesh', file);
      placements.push({ mesh, node, matrix: node.skin === undefined ? matrix : new Matrix4() });
    }
    for (const index of node.children?.toReversed() ?? []) pending.push({ index, parent: matrix });
  }
  return placements;
}
