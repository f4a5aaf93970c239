import type { Lists } from '../mesh/topology.ts';
import { arraysFromLoop } from '../support/run-loop.ts';
import type { Pattern } from './pattern.ts';

/**
 * The structure of a pattern's factor, which serves every matrix on that pattern, scalar or in blocks. Rows are
 * eliminated in groups, the fronts: each is a separator or a leaf of a nested dissection, and follows its children.
 */
export interface Analysis {
  pattern: Pattern;
  /** The row eliminated at each position. */
  order: Uint32Array;
  /** The position of each row; the inverse of `order`. */
  positionOf: Uint32Array;
  /** Front f eliminates positions `frontStarts[f]` up to `frontStarts[f + 1]`. */
  frontStarts: Uint32Array;
  /** The front whose separator cut each front's part off, or -1. */
  parents: Int32Array;
  /** Each front's last child, or -1. The others follow through `siblings`. */
  lastChild: Int32Array;
  siblings: Int32Array;
  /** For each front, the later positions in its columns of the factor, in rising order. */
  rest: Lists;
}

export function analyse(pattern: Pattern): Analysis {
  const arrays = arraysFromLoop('analyse', [pattern.starts, pattern.columns]);
  const [order, positionOf, frontStarts, starts, entries] = arrays.slice(0, 5).map((a) => new Uint32Array(a));
  const [parents, lastChild, siblings] = arrays.slice(5).map((a) => new Int32Array(a));
  return { pattern, order, positionOf, frontStarts, parents, lastChild, siblings, rest: { starts, entries } };
}
