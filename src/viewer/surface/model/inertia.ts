import { Vector3 } from 'three';
import { sum, surfaceAreas } from '../../../mesh/geometry.ts';
import { largestEigenvector } from '../../../support/eigenvector.ts';
import type { DrawnMesh } from './drawn-mesh.ts';

/** A surface's centre and principal axes. A plane of symmetry passes through the one, across one of the others. */
export function inertiaOf({ positions, triangles }: DrawnMesh): { centre: Vector3; axes: Vector3[] } {
  const areas = surfaceAreas(positions, triangles);
  const [centre, point, moments] = [new Vector3(), new Vector3(), new Array<number>(9).fill(0)];
  const total = 3 * sum(areas);
  triangles.forEach((v, h) => {
    const share = areas[(h / 3) | 0] / total;
    centre.addScaledVector(point.fromArray(positions, 3 * v), share);
    for (let i = 0; i < 9; i++)
      moments[i] += share * positions[3 * v + (i % 3)] * positions[3 * v + ((i / 3) | 0)];
  });
  const spread = moments.map(
    (moment, i) => moment - centre.getComponent(i % 3) * centre.getComponent((i / 3) | 0),
  );
  const trace = spread[0] + spread[4] + spread[8];
  const [longest, shortest] = [spread, spread.map((value, i) => (i % 4 ? 0 : trace) - value)].map((matrix) =>
    new Vector3().fromArray(largestEigenvector([0, 3, 6].map((at) => matrix.slice(at, at + 3)))),
  );
  const between = longest.clone().cross(shortest);
  return { centre, axes: [longest, shortest, ...(between.length() > 0.5 ? [between.normalize()] : [])] };
}
