import quickselect from 'quickselect';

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
  quickselect(
    part as unknown as number[],
    count,
    0,
    part.length - 1,
    (a, b) => points[2 * a + axis] - points[2 * b + axis],
  );
  return [part.subarray(0, count), part.subarray(count)];
}
