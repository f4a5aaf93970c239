// AssemblyScript. A fill-reducing order from the graph alone, so a crushed or folded map does not spoil it.

import { Integers, integers, List } from '../../../support/wasm/arrays';
import { Graph } from './search';
import { REMOVED, SEPARATOR, SeparatorFinder } from './separator';

/** Parts up to this size are factored as one dense block. */
const LEAF_SIZE: i32 = 8;

/** As ../../pattern.ts describes these arrays. */
export class Dissection {
  order!: Integers;
  frontStarts!: Integers;
  parents!: Integers;
}

/** Fills `tree`, and returns the number of fronts. */
export function nestedDissection(graph: Graph, tree: Dissection): i32 {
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
        tree.order[--position] = queue[i];
        side[queue[i]] = REMOVED;
        finder.search.remove(queue[i]);
      }
      for (let at = position; isSplit && at < end; at++) {
        for (let slot = graph.starts[tree.order[at]] + 1; slot < graph.starts[tree.order[at] + 1]; slot++) {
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
    tree.frontStarts[front] = firstPositions[made];
    tree.parents[front] = frontsAbove[made] < 0 ? -1 : fronts - 1 - frontsAbove[made];
  }
  tree.frontStarts[fronts] = graph.size;
  return fronts;
}

/** Wherever an edge leads across a separator, one of its ends joins that. */
function liftEnds(graph: Graph, parents: Integers, frontOf: Integers): void {
  // A subtree's fronts are numbered from this one up to its root.
  const firstBelow = integers(parents.length);
  for (let front = 0; front < parents.length; front++) firstBelow[front] = front;
  for (let front = 0; front < parents.length - 1; front++)
    firstBelow[parents[front]] = min(firstBelow[parents[front]], firstBelow[front]);
  for (let v = 0; v < graph.size; v++) {
    for (let slot = graph.starts[v] + 1; slot < graph.starts[v + 1]; slot++) {
      const other = graph.columns[slot];
      const earlier = min(frontOf[v], frontOf[other]);
      const later = max(frontOf[v], frontOf[other]);
      if (firstBelow[later] <= earlier) continue;
      let common = later;
      while (firstBelow[common] > earlier) common = parents[common];
      // The end with more edges is the likelier to have others that lead across.
      const isBusier = graph.starts[other + 1] - graph.starts[other] > graph.starts[v + 1] - graph.starts[v];
      frontOf[isBusier ? other : v] = common;
    }
  }
}

/** Makes a dissection with one root hold for a graph with new edges, in place. Returns the number of fronts that are left. */
export function widenSeparators(graph: Graph, tree: Dissection): i32 {
  const parents = tree.parents;
  const frontOf = integers(graph.size);
  for (let front = 0; front < parents.length; front++) {
    for (let at = tree.frontStarts[front]; at < tree.frontStarts[front + 1]; at++)
      frontOf[tree.order[at]] = front;
  }
  liftEnds(graph, parents, frontOf);
  const sizes = integers(parents.length);
  for (let v = 0; v < graph.size; v++) sizes[frontOf[v]]++;
  const numbers = integers(parents.length);
  let fronts = 0;
  for (let front = 0; front < parents.length; front++) {
    if (sizes[front] === 0) continue;
    let parent = parents[front];
    while (parent >= 0 && sizes[parent] === 0) parent = parents[parent];
    parents[fronts] = parent;
    tree.frontStarts[fronts + 1] = tree.frontStarts[fronts] + sizes[front];
    numbers[front] = fronts++;
  }
  for (let front = 0; front < fronts - 1; front++) parents[front] = numbers[parents[front]];
  for (let v = 0; v < graph.size; v++)
    tree.order[tree.frontStarts[numbers[frontOf[v]]] + --sizes[frontOf[v]]] = v;
  return fronts;
}
