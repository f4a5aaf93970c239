// AssemblyScript.
import { Integers, integers } from '../../../support/wasm/arrays';
import { Graph } from './graph';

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
export function widenSeparators(
  graph: Graph,
  order: Integers,
  frontStarts: Integers,
  parents: Integers,
): i32 {
  const frontOf = integers(graph.size);
  for (let front = 0; front < parents.length; front++) {
    for (let at = frontStarts[front]; at < frontStarts[front + 1]; at++) frontOf[order[at]] = front;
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
    frontStarts[fronts + 1] = frontStarts[fronts] + sizes[front];
    numbers[front] = fronts++;
  }
  for (let front = 0; front < fronts - 1; front++) parents[front] = numbers[parents[front]];
  for (let v = 0; v < graph.size; v++) order[frontStarts[numbers[frontOf[v]]] + --sizes[frontOf[v]]] = v;
  return fronts;
}
