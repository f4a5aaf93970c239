import { sum } from '../../mesh/geometry.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { findTwins, loopEdges } from '../../mesh/topology.ts';
import type { Land } from '../land.ts';
import type { ResolvedSettings } from '../settings.ts';
import { unfolded } from './unfold.ts';

/** A coast with more vertices than this many times the root of the land's belongs to strips, which a convex map crushes. */
const LONG_COAST = 8;

/** A better start than the convex map, if there is one: the one that is `given`, or else the land simply unrolled. */
export function readyMap(
  land: Land,
  { method, init }: ResolvedSettings,
  given?: Float64Array,
): Float64Array | undefined {
  if (given) return given;
  const loops = [...land.outlines, ...land.holes];
  const isStrip = sum(loops.map((loop) => loop.length)) > LONG_COAST * Math.sqrt(land.positions.length / 3);
  if (method !== 'refined' || init !== 'mean-value' || land.pieces.count > 1 || !isStrip) return undefined;
  const twins = findTwins(land.triangles, land.positions.length / 3);
  const points = unfolded({ ...land, twins, targets: land.shapes.areas });
  return points && countCrossings(points, loopEdges(loops)) === 0 ? points : undefined;
}
