/** 0, 1, 2 and so on. */
export function countingNumbers(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

/** x, y, z for each of `vertices`. */
export function gatherPositions(positions: ArrayLike<number>, vertices: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(3 * vertices.length);
  for (let v = 0; v < vertices.length; v++) {
    for (let axis = 0; axis < 3; axis++) gathered[3 * v + axis] = positions[3 * vertices[v] + axis];
  }
  return gathered;
}
