// The rotation, scale and shift that take points nearest to their partners, by the unit quaternion of Horn (1987).

import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { sum } from '../../support/arrays.ts';
import { largestEigenvector } from '../../support/eigenvector.ts';

/** `products` are the nine sums of a point's coordinate times its partner's, row by row. */
function rotationFor(products: Float64Array): { turn: Quaternion; agreement: number } {
  const size = Math.hypot(...products) || 1;
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = products.map((product) => product / size);
  // At this scale, adding 2 makes every eigenvalue positive, so that powers of the matrix find the largest.
  const horn = [
    [2 + xx - yy - zz, xy + yx, zx + xz, yz - zy],
    [xy + yx, 2 - xx + yy - zz, yz + zy, zx - xz],
    [zx + xz, yz + zy, 2 - xx - yy + zz, xy - yx],
    [yz - zy, zx - xz, xy - yx, 2 + xx + yy + zz],
  ];
  const best = largestEigenvector(horn);
  const eigenvalue = sum(horn.flatMap((row, i) => row.map((value, j) => value * best[i] * best[j])));
  return { turn: new Quaternion(...best), agreement: (eigenvalue - 2) * size };
}

function productsOf(from: Float64Array, to: Float64Array, masses?: ArrayLike<number>): Float64Array {
  const products = new Float64Array(9);
  for (let at = 0; at < from.length; at += 3)
    for (let i = 0; i < 9; i++)
      products[i] += (masses?.[at / 3] ?? 1) * from[at + ((i / 3) | 0)] * to[at + (i % 3)];
  return products;
}

/** The turn about the origin that takes points nearest to their partners. */
export const bestTurn = (from: Float64Array, to: Float64Array, masses?: ArrayLike<number>): Matrix4 =>
  new Matrix4().makeRotationFromQuaternion(rotationFor(productsOf(from, to, masses)).turn);

/** Points about their mean, and the root of their summed squares there. */
export function centred(
  positions: Float64Array,
  masses?: ArrayLike<number>,
): { points: Float64Array; mean: Vector3; size: number } {
  const [mean, point] = [new Vector3(), new Vector3()];
  let [total, squares] = [0, 0];
  for (let v = 0; v < positions.length / 3; v++) {
    mean.addScaledVector(point.fromArray(positions, 3 * v), masses?.[v] ?? 1);
    total += masses?.[v] ?? 1;
  }
  mean.divideScalar(total);
  const points = new Float64Array(positions.length);
  for (let at = 0; at < points.length; at += 3) {
    squares += point.fromArray(positions, at).sub(mean).lengthSq();
    point.toArray(points, at);
  }
  return { points, mean, size: Math.sqrt(squares) };
}

export interface Superposition {
  matrix: Matrix4;
  /** The root mean square of the distances that are left, over that of the points' distances from their mean. */
  distance: number;
}

/** The scale makes the two sets equally large, so a poor match cannot shrink to a point. */
export function superpose(from: Float64Array, to: Float64Array): Superposition {
  const [a, b] = [centred(from), centred(to)];
  const { turn, agreement } = rotationFor(productsOf(a.points, b.points));
  const factor = b.size / a.size || 1;
  const shift = b.mean.sub(a.mean.applyQuaternion(turn).multiplyScalar(factor));
  return {
    matrix: new Matrix4().compose(shift, turn, new Vector3().setScalar(factor)),
    distance: Math.sqrt(Math.max(0, 2 - (2 * agreement) / (a.size * b.size || 1))),
  };
}

export function transformed(positions: Float64Array, matrix: Matrix4): Float64Array {
  const [moved, point] = [new Float64Array(positions.length), new Vector3()];
  for (let at = 0; at < moved.length; at += 3)
    point.fromArray(positions, at).applyMatrix4(matrix).toArray(moved, at);
  return moved;
}
