// The best rotation between two sets of points, by the unit quaternion of Horn (1987).

import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { sum } from '../mesh/geometry.ts';
import { scale } from '../sparse/vectors.ts';
import { largestEigenvector } from '../support/eigenvector.ts';

/** Turns places on the sphere to match a surface best. `masses` weigh the vertices. */
export function turnedToMatch(
  places: Float64Array,
  positions: Float64Array,
  masses: Float64Array,
): Float64Array {
  const [centre, point] = [new Vector3(), new Vector3()];
  for (let v = 0; v < masses.length; v++)
    centre.addScaledVector(point.fromArray(positions, 3 * v), masses[v]);
  const middle = centre.divideScalar(sum(masses)).toArray();
  const products = new Float64Array(9);
  for (let v = 0; v < masses.length; v++)
    for (let i = 0; i < 9; i++)
      products[i] += masses[v] * places[3 * v + ((i / 3) | 0)] * (positions[3 * v + (i % 3)] - middle[i % 3]);
  // At this scale, adding 2 makes every eigenvalue positive, so that powers of the matrix find the largest.
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = scale(products, 1 / (Math.hypot(...products) || 1));
  const rows = [
    [2 + xx - yy - zz, xy + yx, zx + xz, yz - zy],
    [xy + yx, 2 - xx + yy - zz, yz + zy, zx - xz],
    [zx + xz, yz + zy, 2 - xx - yy + zz, xy - yx],
    [yz - zy, zx - xz, xy - yx, 2 + xx + yy + zz],
  ];
  const turn = new Quaternion().fromArray(largestEigenvector(rows));
  const turned = new Float64Array(places.length);
  for (let at = 0; at < places.length; at += 3)
    point.fromArray(places, at).applyQuaternion(turn).normalize().toArray(turned, at);
  return turned;
}
