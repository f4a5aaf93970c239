import type { SerializedBVH } from 'three-mesh-bvh';

/** A tree that is deserialized shares its boxes with its source, and refitting it would move those too. */
export const copyOf = (tree: SerializedBVH): SerializedBVH => ({
  ...tree,
  roots: tree.roots.map((root) => root.slice(0)),
});
