import { concatenated, gather } from '../../mesh/arrays.ts';
import { triangulateRegion } from '../../mesh/planar/triangulate.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { isUnfolded } from '../result/density-error.ts';
import type { Coasts, Domain } from './domain.ts';
import { gradedPoints } from './graded-points.ts';
import { findHoles, GRAINS, type Grain } from './graded-sea.ts';
import { shoreOf } from './shore.ts';
import { fillWithWater, joinToLand } from './water.ts';

type Joined = ReturnType<typeof joinToLand> & Pick<Domain, 'holeOf'>;

function withLakes(points: Float64Array, coasts: Coasts, grain: Grain): Joined | undefined {
  const { triangles, holes } = coasts;
  if (holes.length === 0)
    return {
      points,
      triangles,
      landVertices: points.length / 2,
      landTriangles: triangles.length / 3,
      holeOf: new Int32Array(0),
    };
  const shore = shoreOf(points, holes);
  const water = fillWithWater(shore, gradedPoints(shore, 2 * shore.radius, GRAINS[grain]), []);
  return (
    water && {
      ...joinToLand(points, triangles, shore, water),
      holeOf: findHoles(water, { ...coasts, outlines: [] }),
    }
  );
}

/** All the water that there is inside a fixed outline: the holes, and the bays. Undefined if a shore touches itself. */
export function inlandWater(
  points: Float64Array,
  coasts: Coasts,
  bays: Uint32Array[],
  grain: Grain,
): Domain | undefined {
  const joined = withLakes(points, coasts, grain);
  const inBays = bays.map((bay) => {
    const ring = bay.toReversed();
    return triangulateRegion(gather(points, 2, ring), loopEdges([[...ring.keys()]]))?.map((i) => ring[i]);
  });
  if (!joined || !inBays.every((filled) => filled !== undefined)) return undefined;
  const triangles = concatenated([joined.triangles, ...inBays]);
  const holeOf = new Int32Array(triangles.length / 3 - joined.landTriangles).fill(-1);
  holeOf.set(joined.holeOf);
  return isUnfolded(joined.points, triangles)
    ? { ...joined, triangles, holeOf, bays, firstFixed: joined.points.length / 2 }
    : undefined;
}
