import type { Lists } from '../mesh/topology.ts';
import type { Instance } from './kernels.ts';
import { instantiateKernels } from './kernels.ts';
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

/** The instance of the last analysis serves the next, unless it has grown large. */
const KEPT_ROWS = 100_000;
let kept: Instance | undefined;

export function analyse(pattern: Pattern): Analysis {
  const { size } = pattern;
  const instance = kept ?? instantiateKernels();
  const { kernels, memory } = instance;
  kept = size <= KEPT_ROWS ? instance : undefined;
  kernels.reset();
  const view = (address: number, length: number): Uint32Array =>
    new Uint32Array(memory.buffer, address >>> 0, length);
  const copyIn = (values: Uint32Array): number => {
    const address = kernels.integers(values.length);
    view(address, values.length).set(values);
    return address;
  };
  const [fronts, ...addresses] = view(
    kernels.analyse(size, copyIn(pattern.starts), copyIn(pattern.columns)),
    9,
  );
  const takeNext = (length: number): Uint32Array => view(addresses.shift() as number, length).slice();
  const [order, positionOf, frontStarts] = [size, size, fronts + 1].map(takeNext);
  const [parents, lastChild, siblings] = [fronts, fronts, fronts].map(
    (length) => new Int32Array(takeNext(length).buffer),
  );
  const starts = takeNext(fronts + 1);
  return {
    pattern,
    order,
    positionOf,
    frontStarts,
    parents,
    lastChild,
    siblings,
    rest: { starts, entries: takeNext(starts[fronts]) },
  };
}
