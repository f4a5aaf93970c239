import { concatenated, gather } from '../../mesh/arrays.ts';
import { triangulateRegion } from '../../mesh/planar/triangulate.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { isUnfolded } from '../result/density-error.ts';
import type { BoundedMesh, Domain } from './domain.ts';
import { boundaryOf, joinToLand, triangulateExterior } from './exterior.ts';
import { findHoles, gradedPoints, RESOLUTIONS, type Resolution } from './graded-sea.ts';

type Joined = ReturnType<typeof joinToLand> & Pick<Domain, 'holeOf'>;

function withHolesFilled(
  points: Float64Array,
  mesh: BoundedMesh,
  resolution: Resolution,
): Joined | undefined {
  const { triangles, holes } = mesh;
  if (holes.length === 0)
    return {
      points,
      triangles,
      landVertices: points.length / 2,
      landTriangles: triangles.length / 3,
      holeOf: new Int32Array(0),
    };
  const boundary = boundaryOf(points, holes);
  const exterior = triangulateExterior(
    boundary,
    gradedPoints(boundary, 2 * boundary.radius, RESOLUTIONS[resolution]),
    [],
  );
  return (
    exterior && {
      ...joinToLand(points, triangles, boundary, exterior),
      holeOf: findHoles(exterior, { ...mesh, outlines: [] }),
    }
  );
}

/** Triangulates all that is not land inside a fixed outline. Undefined if a boundary loop touches itself. */
export function fillHolesAndPockets(
  points: Float64Array,
  mesh: BoundedMesh,
  pockets: Uint32Array[],
  resolution: Resolution,
): Domain | undefined {
  const joined = withHolesFilled(points, mesh, resolution);
  const inPockets = pockets.map((pocket) => {
    const ring = pocket.toReversed();
    return triangulateRegion(gather(points, 2, ring), loopEdges([[...ring.keys()]]))?.map((i) => ring[i]);
  });
  if (!joined || !inPockets.every((filled) => filled !== undefined)) return undefined;
  const triangles = concatenated([joined.triangles, ...inPockets]);
  const holeOf = new Int32Array(triangles.length / 3 - joined.landTriangles).fill(-1);
  holeOf.set(joined.holeOf);
  return isUnfolded(joined.points, triangles)
    ? { ...joined, triangles, holeOf, pockets, firstFixed: joined.points.length / 2 }
    : undefined;
}
