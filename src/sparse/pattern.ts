// Sparsity patterns, and their symbolic factorization. The order is a nested dissection (George, 1973), whose separators
// are levels of a breadth-first search, shortened as in Fiduccia and Mattheyses (1982).

import * as wasm from './wasm/kernels.generated.js';

/** Where a structurally symmetric matrix has entries, in compressed rows. An entry's place is its slot. */
export interface Pattern {
  size: number;
  /** Row i owns slots `starts[i]` up to `starts[i + 1]`. The first is its diagonal; the rest are unsorted. */
  starts: Uint32Array;
  columns: Uint32Array;
  /** For the slot of (i, j), the slot of (j, i). */
  mirror: Uint32Array;
}

export interface MeshPattern extends Pattern {
  /** For the half-edge from i to j, the slot of (i, j). */
  halfEdgeSlots: Uint32Array;
}

/** A row for each vertex and two entries for each edge. */
export function meshPattern(triangles: Uint32Array, vertexCount: number): MeshPattern {
  return { size: vertexCount, ...wasm.meshPattern({ triangles, size: vertexCount }) };
}

/** out = A x, for one value a slot. */
export function multiply(pattern: Pattern, values: Float64Array, x: Float64Array, out: Float64Array): void {
  const { size, starts, columns } = pattern;
  for (let row = 0; row < size; row++) {
    let total = 0;
    for (let slot = starts[row]; slot < starts[row + 1]; slot++) total += values[slot] * x[columns[slot]];
    out[row] = total;
  }
}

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
  /** Front f has the later positions `rest[restStarts[f]]` up to `rest[restStarts[f + 1]]` in its columns, rising. */
  restStarts: Uint32Array;
  rest: Uint32Array;
  /** How many of those there were when the graph was last dissected. */
  freshSize: number;
}

/** Widened separators are given up once the factor has grown by this much. */
const MOST_GROWTH = 1.25;

export function analyse(pattern: Pattern): Analysis {
  const fronts = wasm.analyse({ graph: pattern });
  return { pattern, ...fronts, freshSize: fronts.rest.length };
}

/** For a pattern with the same rows as an `earlier` one, and nearly the same entries. It keeps what it can of the order. */
export function analyseAgain(pattern: Pattern, earlier: Analysis): Analysis {
  const { parents, freshSize } = earlier;
  if (parents.indexOf(-1) < parents.length - 1) return analyse(pattern);
  const fronts = wasm.analyseAgain({ graph: pattern, tree: earlier });
  return fronts.rest.length <= MOST_GROWTH * freshSize ? { pattern, ...fronts, freshSize } : analyse(pattern);
}

/** Subtrees are split until none has more than this share of the work. */
const LARGEST_SHARE = 0.3;

/** A run of fronts that depends on no other. */
export type Subtree = [firstFront: number, endFront: number];

/** At most `most` subtrees that hold most of the work, the largest last. The other fronts lie above them. */
export function independentSubtrees(analysis: Analysis, most: number): Subtree[] {
  const { parents, lastChild, siblings } = analysis;
  const work = new Float64Array(parents.length);
  const sizes = new Uint32Array(parents.length);
  let roots: number[] = [];
  wasm.weighSubtrees({ tree: analysis, work, sizes });
  for (let root = parents.indexOf(-1); root >= 0; root = parents.indexOf(-1, root + 1)) roots.push(root);
  const total = roots.reduce((all, root) => all + work[root], 0);
  for (let splits = 0; ; splits++) {
    roots = roots.sort((a, b) => work[a] - work[b]).slice(-most);
    const largest = roots[roots.length - 1];
    const isEven = roots.length > 1 && work[largest] < 1.25 * work[roots[roots.length - 2]];
    if (isEven || work[largest] < LARGEST_SHARE * total || lastChild[largest] < 0 || splits === most) break;
    roots.pop();
    for (let child = lastChild[largest]; child >= 0; child = siblings[child]) roots.push(child);
  }
  return roots.map((root) => [root + 1 - sizes[root], root + 1]);
}
