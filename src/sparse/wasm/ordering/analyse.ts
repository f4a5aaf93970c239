// AssemblyScript. The symbolic factorization; ../../analyse.ts describes its arrays.
import { Arrays, addressOf, cutTo, Integers, integers, List } from '../../../support/wasm/arrays';
import { Graph } from './graph';
import { nestedDissection } from './nested-dissection';

/** Shell sort, which needs no memory; the lists are short. */
function sort(items: Integers, first: i32, end: i32): void {
  for (let gap = (end - first) / 3 + 1; gap > 0; gap = gap === 1 ? 0 : gap / 3 + 1) {
    for (let i = first + gap; i < end; i++) {
      const item = items[i];
      let at = i;
      for (; at - gap >= first && items[at - gap] > item; at -= gap) items[at] = items[at - gap];
      items[at] = item;
    }
  }
}

/** The later positions in the fronts' columns, each listed once for a front. */
class Rest {
  entries: List = new List();
  private listedBy: Integers;

  constructor(
    size: i32,
    private frontStarts: Integers,
  ) {
    this.listedBy = integers(size);
  }

  list(position: i32, front: i32): void {
    if (position < this.frontStarts[front + 1] || this.listedBy[position] === front + 1) return;
    this.listedBy[position] = front + 1;
    this.entries.push(position);
  }
}

export function analyse(starts: Integers, columns: Integers): Arrays {
  const size = starts.length - 1;
  const order = integers(size);
  const frontStarts = integers(size + 1);
  const parents = integers(size);
  const fronts = nestedDissection(new Graph(size, starts, columns), order, frontStarts, parents);
  const positionOf = integers(size);
  for (let position = 0; position < size; position++) positionOf[order[position]] = position;
  const lastChild = integers(fronts).fill(-1);
  const siblings = integers(fronts).fill(-1);
  const restStarts = integers(fronts + 1);
  const rest = new Rest(size, frontStarts);
  for (let front = 0; front < fronts; front++) {
    for (let position = frontStarts[front]; position < frontStarts[front + 1]; position++) {
      const row = order[position];
      for (let slot = starts[row] + 1; slot < starts[row + 1]; slot++)
        rest.list(positionOf[columns[slot]], front);
    }
    for (let child = lastChild[front]; child >= 0; child = siblings[child]) {
      for (let k = restStarts[child]; k < restStarts[child + 1]; k++) rest.list(rest.entries.items[k], front);
    }
    restStarts[front + 1] = rest.entries.length;
    sort(rest.entries.items, restStarts[front], restStarts[front + 1]);
    if (parents[front] < 0) continue;
    siblings[front] = lastChild[parents[front]];
    lastChild[parents[front]] = front;
  }
  return [
    addressOf(order),
    addressOf(positionOf),
    addressOf(cutTo(frontStarts, fronts + 1)),
    addressOf(restStarts),
    addressOf(rest.entries.finish()),
    addressOf(cutTo(parents, fronts)),
    addressOf(lastChild),
    addressOf(siblings),
  ];
}
