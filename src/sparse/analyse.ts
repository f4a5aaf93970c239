import type { Lists } from '../mesh/topology.ts';
import { type Dissection, nestedDissection } from './nested-dissection.ts';
import type { Pattern } from './pattern.ts';

/** The structure of a pattern's factor. It serves every matrix on that pattern, scalar or in blocks. */
export interface Analysis extends Dissection {
  pattern: Pattern;
  /** The position of each row; the inverse of `order`. */
  positionOf: Uint32Array;
  /** For each front, the later positions in its columns of the factor, in rising order. */
  rest: Lists;
  /** Each front's last child, or -1. The others follow through `siblings`. */
  lastChild: Int32Array;
  siblings: Int32Array;
}

export function analyse(pattern: Pattern): Analysis {
  const { size, starts, columns } = pattern;
  const dissection = nestedDissection(pattern);
  const { order, frontStarts, parents } = dissection;
  const positionOf = new Uint32Array(size);
  for (let position = 0; position < size; position++) positionOf[order[position]] = position;
  const lastChild = new Int32Array(parents.length).fill(-1);
  const siblings = new Int32Array(parents.length).fill(-1);
  const restStarts = new Uint32Array(parents.length + 1);
  const listedBy = new Int32Array(size).fill(-1);
  let entries = new Uint32Array(8 * size);
  let count = 0;
  const list = (position: number, front: number): void => {
    if (position < frontStarts[front + 1] || listedBy[position] === front) return;
    listedBy[position] = front;
    entries[count++] = position;
  };
  for (let front = 0; front < parents.length; front++) {
    if (count + size > entries.length) {
      const larger = new Uint32Array(2 * entries.length);
      larger.set(entries);
      entries = larger;
    }
    for (let position = frontStarts[front]; position < frontStarts[front + 1]; position++) {
      const row = order[position];
      for (let slot = starts[row] + 1; slot < starts[row + 1]; slot++) list(positionOf[columns[slot]], front);
    }
    for (let child = lastChild[front]; child >= 0; child = siblings[child]) {
      for (let k = restStarts[child]; k < restStarts[child + 1]; k++) list(entries[k], front);
    }
    entries.subarray(restStarts[front], count).sort();
    restStarts[front + 1] = count;
    if (parents[front] < 0) continue;
    siblings[front] = lastChild[parents[front]];
    lastChild[parents[front]] = front;
  }
  const rest = { starts: restStarts, entries: entries.slice(0, count) };
  return { ...dissection, pattern, positionOf, rest, lastChild, siblings };
}
