// AssemblyScript. The symbolic factorization; ../../pattern.ts describes its arrays.

import { cutTo, Indices, Integers, integers, List } from '../../../support/wasm/arrays';
import { Dissection, nestedDissection, widenSeparators } from './nested-dissection';
import { Graph } from './search';

/** Sorts every list at once, by counting. Entries are below `size`. */
function sortLists(starts: Integers, entries: Integers, lists: i32, size: i32): void {
  const firstUse = integers(size + 1);
  for (let k = 0; k < entries.length; k++) firstUse[entries[k]]++;
  for (let entry = 0; entry < size; entry++) firstUse[entry + 1] += firstUse[entry];
  const users = integers(entries.length);
  for (let list = 0; list < lists; list++)
    for (let k = starts[list]; k < starts[list + 1]; k++) users[--firstUse[entries[k]]] = list;
  const filled = integers(lists);
  for (let entry = 0; entry < size; entry++) {
    for (let k = firstUse[entry]; k < firstUse[entry + 1]; k++)
      entries[starts[users[k]] + filled[users[k]]++] = entry;
  }
}

/** Lists a position in the column of a front that ends at `end`, if it is later and not there yet. */
function list(rest: List, listedUpTo: Integers, position: i32, end: i32): void {
  if (position < end || listedUpTo[position] === end) return;
  listedUpTo[position] = end;
  rest.push(position);
}

export class Fronts {
  order!: Indices;
  positionOf!: Indices;
  frontStarts!: Indices;
  restStarts!: Indices;
  rest!: Indices;
  parents!: Integers;
  lastChild!: Integers;
  siblings!: Integers;
}

export function analyse(graph: Graph): Fronts {
  const size = graph.size;
  const tree: Dissection = {
    order: integers(size),
    frontStarts: integers(size + 1),
    parents: integers(size),
  };
  return listRest(graph, tree, nestedDissection(graph, tree));
}

/** The same from the dissection of a connected graph that had other edges here and there. */
export function analyseAgain(graph: Graph, tree: Dissection): Fronts {
  return listRest(graph, tree, widenSeparators(graph, tree));
}

function listRest(graph: Graph, tree: Dissection, fronts: i32): Fronts {
  const order = tree.order;
  const parents = tree.parents;
  const size = graph.size;
  const starts = graph.starts;
  const columns = graph.columns;
  const positionOf = integers(size);
  for (let position = 0; position < size; position++) positionOf[order[position]] = position;
  const lastChild = integers(fronts).fill(-1);
  const siblings = integers(fronts).fill(-1);
  const restStarts = integers(fronts + 1);
  const rest = new List();
  const listedUpTo = integers(size);
  for (let front = 0; front < fronts; front++) {
    const end = tree.frontStarts[front + 1];
    for (let position = tree.frontStarts[front]; position < end; position++) {
      const row = order[position];
      for (let slot = starts[row] + 1; slot < starts[row + 1]; slot++)
        list(rest, listedUpTo, positionOf[columns[slot]], end);
    }
    for (let child = lastChild[front]; child >= 0; child = siblings[child]) {
      for (let k = restStarts[child]; k < restStarts[child + 1]; k++)
        list(rest, listedUpTo, rest.items[k], end);
    }
    restStarts[front + 1] = rest.length;
    if (parents[front] < 0) continue;
    siblings[front] = lastChild[parents[front]];
    lastChild[parents[front]] = front;
  }
  sortLists(restStarts, rest.finish(), fronts, size);
  return {
    order,
    positionOf,
    frontStarts: cutTo(tree.frontStarts, fronts + 1),
    restStarts,
    rest: rest.items,
    parents: cutTo(parents, fronts),
    lastChild,
    siblings,
  };
}
