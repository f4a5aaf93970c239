import { loopArea, loopLength, loopNormal } from '../../mesh/geometry.ts';
import { amountsAtVertices, type Land } from '../land.ts';

/** Even a slit is held open to this share of the disk that its rim could enclose. */
const NARROWEST = 0.002;

/** The natural area of each hole in the map: that of a lid on it, magnified as the land on its rim is. */
export function naturalHoleAreas(land: Land, targets: Float64Array): Float64Array {
  if (land.holes.length === 0) return new Float64Array(0);
  const [target, given] = [targets, land.shapes.areas].map((amounts) => amountsAtVertices(land, amounts));
  return Float64Array.from(land.holes, (hole) => {
    const overRim = (values: Float64Array): number => hole.reduce((total, v) => total + values[v], 0);
    const narrowest = (NARROWEST * loopLength(land.positions, hole) ** 2) / (4 * Math.PI);
    const lid = Math.max(
      Math.hypot(...loopNormal(land.positions, hole)),
      narrowest,
      NARROWEST * overRim(given),
    );
    return (lid * overRim(target)) / overRim(given);
  });
}

/** The factor by which each hole has to grow to reach its natural area. */
export function holeGrowth(land: Land, naturalAreas: Float64Array, points: Float64Array): Float64Array {
  return naturalAreas.map((area, hole) => area / -loopArea(points, land.holes[hole]));
}
