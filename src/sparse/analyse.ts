import type { Lists } from '../mesh/topology.ts';
import type { Pattern } from './pattern.ts';
import * as wasm from './wasm/kernels.generated.js';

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
  /** How many of those there were when the graph was last dissected. */
  freshSize: number;
}

/** Widened separators are given up once the factor has grown by this much. */
const MOST_GROWTH = 1.25;

function analysisFrom(
  pattern: Pattern,
  { restStarts, rest, ...fronts }: wasm.Fronts,
  freshSize: number = rest.length,
): Analysis {
  return { pattern, ...fronts, rest: { starts: restStarts, entries: rest }, freshSize };
}

export function analyse(pattern: Pattern): Analysis {
  return analysisFrom(pattern, wasm.analyse(pattern));
}

/** For a pattern with the same rows as an `earlier` one, and nearly the same entries. It keeps what it can of the order. */
export function analyseAgain(pattern: Pattern, earlier: Analysis): Analysis {
  const { parents, freshSize } = earlier;
  if (parents.indexOf(-1) < parents.length - 1) return analyse(pattern);
  const analysis = analysisFrom(pattern, wasm.analyseAgain({ ...earlier, ...pattern }), freshSize);
  return analysis.rest.entries.length <= MOST_GROWTH * freshSize ? analysis : analyse(pattern);
}
