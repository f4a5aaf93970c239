// Jacobi scaling added up over levels of aggregates: the f64 twin of shaders/multilevel-jacobi.wgsl.

import { countingNumbers } from '../mesh/arrays.ts';
import { kdSplit } from '../mesh/planar/kd-split.ts';
import type { Pattern } from './pattern.ts';

/** Each level's aggregates are runs of eight of the last one's. */
const LEVELS = 5;

/** The first `count` points along a k-d split, so that every aligned run of a power of two is a compact group. */
export function spatialOrder(points: Float64Array, count: number): Uint32Array {
  const order = countingNumbers(count);
  const split = (part: Uint32Array): void => {
    if (part.length > 8) kdSplit(points, part, 2 ** Math.ceil(Math.log2(part.length) - 1)).forEach(split);
  };
  split(order);
  return order;
}

export class MultilevelJacobi {
  /** Each row's place in the order, and 1 over each aggregate's diagonal, level by level. */
  private readonly ranks: Uint32Array;
  private readonly inverses: Float64Array[];
  private readonly sums: Float64Array[];

  /** Without `points` it is plain Jacobi. */
  constructor(
    private readonly pattern: Pattern,
    points?: Float64Array,
  ) {
    const { size } = pattern;
    this.ranks = countingNumbers(size);
    if (points) for (const [rank, row] of spatialOrder(points, size).entries()) this.ranks[row] = rank;
    [this.inverses, this.sums] = [0, 1].map(() =>
      Array.from(
        { length: points ? LEVELS + 1 : 1 },
        (_, level) => new Float64Array(Math.ceil(size / 8 ** level)),
      ),
    );
  }

  /** Returns false if a diagonal entry is not positive. */
  prepare(values: Float64Array): boolean {
    const { ranks } = this;
    const { size, starts, columns } = this.pattern;
    return this.inverses.every((inverses, level) => {
      inverses.fill(0);
      for (let row = 0; row < size; row++) {
        const aggregate = ranks[row] >> (3 * level);
        for (let slot = starts[row]; slot < starts[row + 1]; slot++)
          if (ranks[columns[slot]] >> (3 * level) === aggregate) inverses[aggregate] += values[slot];
      }
      for (let i = 0; i < inverses.length; i++) inverses[i] = 1 / inverses[i];
      return inverses.every((value) => value > 0 && value < Infinity);
    });
  }

  apply(residual: Float64Array, out: Float64Array): void {
    const { ranks, sums, inverses } = this;
    for (let row = 0; row < residual.length; row++) sums[0][ranks[row]] = residual[row];
    for (let level = 1; level < sums.length; level++) {
      const [finer, coarser] = [sums[level - 1], sums[level].fill(0)];
      for (let i = 0; i < finer.length; i++) coarser[i >> 3] += finer[i];
    }
    for (let level = sums.length - 1; level >= 0; level--) {
      const [own, inverse, above] = [sums[level], inverses[level], sums.at(level + 1)];
      for (let i = 0; i < own.length; i++) own[i] = own[i] * inverse[i] + (above ? above[i >> 3] : 0);
    }
    for (let row = 0; row < out.length; row++) out[row] = sums[0][ranks[row]];
  }
}
