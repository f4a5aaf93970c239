import quickselect from 'quickselect';
import { countingNumbers } from '../../support/arrays.ts';

/** One split of a k-d tree: reorders some point numbers so that the first `count` are the lowest along the wider axis. */
export function kdSplit(points: Float64Array, part: Uint32Array, count: number): [Uint32Array, Uint32Array] {
  // By the middle half, since a sea has a few points that are very far out.
  const spreadOn = (axis: number): number => {
    const sample = new Float64Array(9)
      .map((_, i) => points[2 * part[Math.floor((i * part.length) / 9)] + axis])
      .sort();
    return sample[7] - sample[1];
  };
  const axis = spreadOn(0) > spreadOn(1) ? 0 : 1;
  const compare = (a: number, b: number): number => points[2 * a + axis] - points[2 * b + axis];
  quickselect(part as unknown as number[], count, 0, part.length - 1, compare);
  return [part.subarray(0, count), part.subarray(count)];
}

/** The first `count` points along a k-d split, so that every aligned run of a power of two is a compact group. */
export function spatialOrder(points: Float64Array, count: number): Uint32Array {
  const order = countingNumbers(count);
  const split = (part: Uint32Array): void => {
    if (part.length > 8) kdSplit(points, part, 2 ** Math.ceil(Math.log2(part.length) - 1)).forEach(split);
  };
  split(order);
  return order;
}
