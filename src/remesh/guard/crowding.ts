// The new mesh stays near the old surface, so it can only pierce itself where two layers of that are close. Looking for
// piercing is the dearest check of an edit, and is made only there.

import { meetsBox, newBox } from '../../mesh/spatial/triangle-tree.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { alongNormal } from '../measure/folds.ts';
import { dot, newVector } from '../triangle-measures.ts';

/** Triangles are judged together, in nodes of the tree that have this many leaves. */
const GROUP = 4;
/** Within one layer, no normal has a lower cosine than this with the mean. */
const LEAST_FACING = -0.3;

/** 1 for each old triangle near which the surface is not one connected height field. Near is `reach` allowances. */
export function findCrowded(source: ClosedSurface, allowances: Float64Array, reach: number): Uint8Array {
  const { positions, triangles, twins, normals } = source;
  const { tree } = source.search();
  const isCrowded = new Uint8Array(allowances.length);
  /** The last node whose box each triangle met, negated once the flood from its members has reached it. */
  const marks = new Int32Array(allowances.length);
  const [box, mean, queue] = [newBox(), newVector(), new Uint32Array(allowances.length)];
  const leaves = Math.min(GROUP, tree.leaves);
  for (let node = tree.leaves / leaves; node < (2 * tree.leaves) / leaves; node++) {
    const members: number[] = [];
    for (let leaf = leaves * node - tree.leaves, i = 0; i < leaves; i++)
      for (let t = tree.first[leaf + i]; t >= 0; t = tree.next[t]) members.push(t);
    let margin = 0;
    for (const t of members) margin = Math.max(margin, reach * allowances[t]);
    for (let k = 0; k < 6; k++) box[k] = tree.boxes[6 * node + k] + (k < 3 ? -margin : margin);
    const found = tree.search(box);
    mean.fill(0);
    for (let i = 0; i < found; i++) {
      marks[tree.found[i]] = node;
      for (let k = 0; k < 3; k++) mean[k] += normals[3 * tree.found[i] + k];
    }
    const least = LEAST_FACING * Math.sqrt(dot(mean, mean));
    queue[0] = members[0];
    marks[members[0]] = -node;
    for (let i = 0, end = 1; i < end; i++) {
      for (let h = 3 * queue[i]; h < 3 * queue[i] + 3; h++) {
        const t = (twins[h] / 3) | 0;
        if (twins[h] < 0 || marks[t] !== node) continue;
        marks[t] = -node;
        queue[end++] = t;
      }
    }
    let isAlone = true;
    for (let i = 0; i < found && isAlone; i++) {
      const t = tree.found[i];
      isAlone =
        (marks[t] === -node && alongNormal(source, t, mean) > least) ||
        !meetsBox(positions, triangles, 3 * t, box, 0);
    }
    if (!isAlone) for (const t of members) isCrowded[t] = 1;
  }
  return isCrowded;
}
