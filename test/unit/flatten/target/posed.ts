import { Quaternion, Vector3 } from 'three';
import { facesOf, fromFaces, pointsOf, seededRandom } from '../../../support/meshes.ts';

/** The same surface turned, moved, scaled, rounded to single precision and renumbered, with the way back. */
export function posed(mesh, seed: number, scale = 1) {
  const random = seededRandom(seed);
  const shuffled = (items) =>
    [...items.keys()]
      .map((i) => [random(), i])
      .sort(([a], [b]) => a - b)
      .map(([, i]) => i);
  const [points, faces] = [pointsOf(mesh), facesOf(mesh)];
  const [oldVertices, oldFaces] = [shuffled(points), shuffled(faces)];
  const newVertices = new Map(oldVertices.map((v, i) => [v, i]));
  const turn = new Quaternion(...[0, 1, 2, 3].map(() => random() - 0.5)).normalize();
  const shift = new Vector3(1, -2, 3);
  const oldCorners = oldFaces.flatMap((face, i) => [0, 1, 2].map((k) => 3 * face + ((i + k) % 3)));
  return {
    mesh: fromFaces(
      oldVertices.map((v) =>
        new Vector3(...points[v])
          .applyQuaternion(turn)
          .multiplyScalar(scale)
          .add(shift)
          .toArray()
          .map(Math.fround),
      ),
      oldFaces.map((_, i) => [0, 1, 2].map((k) => newVertices.get(mesh.indices[oldCorners[3 * i + k]]))),
    ),
    oldVertices,
    oldCorners,
    turn,
    back: (point) =>
      new Vector3(...point).sub(shift).divideScalar(scale).applyQuaternion(turn.clone().invert()),
  };
}

/** Bulges of three sizes, which leave a shape no symmetry. */
export const lumpy = (x, y, z) => {
  const bulge = (a, b, c) => Math.exp(-4 * ((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2));
  const swell = 1 + 0.7 * bulge(0.8, 0.6, 0) + 0.45 * bulge(0, -0.6, 0.8) + 0.25 * bulge(-0.6, 0.6, 0.5);
  return [1.3 * swell * x, swell * y, 0.85 * swell * z];
};
