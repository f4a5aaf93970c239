import { Matrix4 } from 'three/src/math/Matrix4.js';
import { greatest } from './arrays.ts';

const SQUARINGS = 40;

/** The unit eigenvector of a positive semi-definite matrix's largest eigenvalue, by repeated squaring. It is at most 4 x 4. */
export function largestEigenvector(rows: number[][]): number[] {
  const power = new Matrix4().fromArray(Array.from({ length: 16 }, (_, i) => rows[i >> 2]?.[i & 3] ?? 0));
  const { elements } = power;
  for (let i = 0; i < SQUARINGS; i++)
    power.multiply(power).multiplyScalar(1 / (elements[0] + elements[5] + elements[10] + elements[15]));
  const longest = 4 * greatest([0, 1, 2, 3], (k) => elements[5 * k]);
  const column = elements.slice(longest, longest + rows.length);
  return column.map((value) => value / Math.hypot(...column));
}
