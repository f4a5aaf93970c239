// AssemblyScript. A fill-reducing order from the graph alone, so a crushed or folded map does not spoil it.

import { Integers, integers, List } from '../../../support/wasm/arrays';
import { REMOVED, SEPARATOR } from './cut';
import { Graph } from './graph';
import { SeparatorFinder } from './separator';

/** Parts up to this size are factored as one dense block. */
const LEAF_SIZE: i32 = 8;

/** Fills `order`, `frontStarts` and `parents` as ../../analyse.ts describes them, and returns the number of fronts. */
export function nestedDissection(
  graph: Graph,
  order: Integers,
  frontStarts: Integers,
  parents: Integers,
): i32 {
  const finder = new SeparatorFinder(graph);
  const side = finder.cut.side;
  const queue = finder.search.queue;
  // Positions are handed out from the last down, so a part's fronts lie together, with its separator last.
  let position = graph.size;
  const firstPositions = integers(graph.size);
  const frontsAbove = integers(graph.size);
  let fronts = 0;
  /** Pairs of a vertex in a part still to be ordered and the front above that part. */
  const pending = new List();
  for (let root = 0; root < graph.size; root++) {
    pending.push(root);
    pending.push(-1);
    while (pending.length > 0) {
      const above = pending.pop();
      const seed = pending.pop();
      if (side[seed] === REMOVED) continue;
      const count = finder.search.run(seed);
      const isSplit = count > LEAF_SIZE && finder.split(count);
      const end = position;
      for (let i = 0; i < count; i++) {
        if (isSplit && side[queue[i]] !== SEPARATOR) continue;
        order[--position] = queue[i];
        side[queue[i]] = REMOVED;
        finder.search.remove(queue[i]);
      }
      for (let at = position; isSplit && at < end; at++) {
        for (let slot = graph.starts[order[at]] + 1; slot < graph.starts[order[at] + 1]; slot++) {
          if (side[graph.columns[slot]] === REMOVED) continue;
          pending.push(graph.columns[slot]);
          pending.push(fronts);
        }
      }
      frontsAbove[fronts] = above;
      firstPositions[fronts++] = position;
    }
  }
  for (let front = 0; front < fronts; front++) {
    const made = fronts - 1 - front;
    frontStarts[front] = firstPositions[made];
    parents[front] = frontsAbove[made] < 0 ? -1 : fronts - 1 - frontsAbove[made];
  }
  frontStarts[fronts] = graph.size;
  return fronts;
}
