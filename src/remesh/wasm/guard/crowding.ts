// The new mesh stays near the old surface, so it can only pierce itself where two layers of that are close. Looking for
// piercing is the dearest check of an edit, and is made only there.
import { Bytes, bytes, Integers, integers, List, Reals } from '../../../support/wasm/arrays';
import { Vector } from '../geometry';
import { source } from '../source';
import { Box } from '../triangle-tree';

/** Triangles are judged together, in nodes of the tree with so many leaves: large ones first, and quarters where that fails. */
const LARGE_GROUP = 64;
const SMALL_GROUP = 4;
/** Within one layer, no normal has a lower cosine than this with the mean. A large group must be flatter, or it could hide a groove. */
const LEAST_FACING = -0.3;
const LEAST_FACING_OF_LARGE = 0.3;

const box = new Box();
const own = new Box();
const mean = new Vector();
const normal = new Vector();
const members = new List();
const queue = new List();

/** Whether the surface within `box` is one connected height field. `marks` is left with the node for what is in the box. */
function isOneLayer(node: i32, leastFacing: f64, marks: Integers): bool {
  const found = source.search.tree.search(box);
  mean.set(0, 0, 0);
  for (let i = 0; i < found.length; i++) {
    marks[found.items[i]] = node;
    mean.add(source.normalOf(found.items[i], normal), 1);
  }
  // A flood from one member negates the marks that it reaches.
  queue.clear().push(members.items[0]);
  marks[members.items[0]] = -node;
  while (queue.length > 0) {
    const first = 3 * queue.pop();
    for (let h = first; h < first + 3; h++) {
      const twin = source.twins[h];
      if (twin < 0 || marks[twin / 3] !== node) continue;
      marks[twin / 3] = -node;
      queue.push(twin / 3);
    }
  }
  const least = leastFacing * mean.length;
  for (let i = 0; i < found.length; i++) {
    const t = found.items[i];
    if (marks[t] === -node && source.alongNormal(t, mean) > least) continue;
    if (box.meets(own.around(source.positions, source.triangles, t).low, own.high)) return false;
  }
  return true;
}

function judge(
  node: i32,
  leaves: i32,
  allowances: Reals,
  reach: f64,
  marks: Integers,
  isCrowded: Bytes,
): void {
  const tree = source.search.tree;
  let margin: f64 = 0;
  members.clear();
  for (let leaf = leaves * node - tree.leaves; leaf < leaves * (node + 1) - tree.leaves; leaf++)
    for (let t = tree.first[leaf]; t >= 0; t = tree.next[t]) {
      members.push(t);
      margin = max(margin, reach * allowances[t]);
    }
  tree.boxOf(node, box).widen(margin);
  if (isOneLayer(node, leaves > SMALL_GROUP ? LEAST_FACING_OF_LARGE : LEAST_FACING, marks)) return;
  if (leaves <= SMALL_GROUP) for (let i = 0; i < members.length; i++) isCrowded[members.items[i]] = 1;
  else
    for (let part = 4 * node; part < 4 * node + 4; part++)
      judge(part, leaves / 4, allowances, reach, marks, isCrowded);
}

/** 1 for each old triangle near which the surface is not one connected height field. Near is `reach` allowances. */
export function findCrowded(allowances: Reals, reach: f64): Bytes {
  const isCrowded = bytes(source.count);
  const marks = integers(source.count);
  const all = source.search.tree.leaves;
  const leaves = all < LARGE_GROUP ? min(SMALL_GROUP, all) : LARGE_GROUP;
  for (let node = all / leaves; node < (2 * all) / leaves; node++)
    judge(node, leaves, allowances, reach, marks, isCrowded);
  return isCrowded;
}
