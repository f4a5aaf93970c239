import type { Pattern } from './pattern.ts';
import { REMOVED, SEPARATOR, SeparatorFinder } from './separator.ts';

/** Parts up to this size are factored as one dense block. */
const LEAF_SIZE = 8;

/** An elimination order in groups, the fronts: each is a separator or a leaf, and follows its children. */
export interface Dissection {
  /** The row eliminated at each position. */
  order: Uint32Array;
  /** Front f eliminates positions `frontStarts[f]` up to `frontStarts[f + 1]`. */
  frontStarts: Uint32Array;
  /** The front whose separator cut each front's part off, or -1. */
  parents: Int32Array;
}

/** A fill-reducing order from the graph alone, so a crushed or folded map does not spoil it. */
export function nestedDissection(pattern: Pattern): Dissection {
  const { size, starts, columns } = pattern;
  const finder = new SeparatorFinder(pattern);
  const { side, queue } = finder;
  // Positions are handed out from the last down, so a part's fronts lie together, with its separator last.
  const order = new Uint32Array(size);
  const firstPositions = [size];
  const parents: number[] = [];
  let position = size;
  /** Pairs of a vertex in a part still to be ordered and the front above that part. */
  const pending: number[] = [];
  for (let root = 0; root < size; root++) {
    if (side[root] !== REMOVED) pending.push(root, -1);
    while (pending.length > 0) {
      const parent = pending.pop() as number;
      const seed = pending.pop() as number;
      if (side[seed] === REMOVED) continue;
      const count = finder.search(seed);
      const isSplit = count > LEAF_SIZE && finder.split(count);
      const end = position;
      for (let i = 0; i < count; i++) {
        if (isSplit && side[queue[i]] !== SEPARATOR) continue;
        order[--position] = queue[i];
        finder.remove(queue[i]);
      }
      const front = parents.push(parent) - 1;
      firstPositions.push(position);
      for (let at = position; isSplit && at < end; at++) {
        for (let slot = starts[order[at]] + 1; slot < starts[order[at] + 1]; slot++) {
          if (side[columns[slot]] !== REMOVED) pending.push(columns[slot], front);
        }
      }
    }
  }
  const last = parents.length - 1;
  return {
    order,
    frontStarts: Uint32Array.from(firstPositions.reverse()),
    parents: Int32Array.from(parents.reverse(), (parent) => (parent < 0 ? -1 : last - parent)),
  };
}
