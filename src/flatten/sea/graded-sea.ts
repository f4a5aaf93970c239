import { signedAreas } from '../../mesh/geometry.ts';
import { DisjointSets, findTwins } from '../../mesh/topology.ts';
import type { Coasts, Domain } from './domain.ts';
import { gradedPoints } from './graded-points.ts';
import { circle, shoreOf } from './shore.ts';
import type { Water } from './water.ts';
import { fillWithWater, joinToLand, noRoomForSea } from './water.ts';

/** How far the sea reaches from the middle of the land, in the land's radii. */
const REACH = 7;
const FRAME_VERTICES = 12;
/** The flow is the more exact the finer its sea. A scaffold does as well with hardly any vertices of its own. */
export const GRAINS = {
  fine: { least: 0, growth: 0.35 },
  coarse: { least: 0.05, growth: 0.5 },
  loose: { least: 0.05, growth: 0.7 },
  bare: { least: 0.3, growth: 0.9 },
};
export type Grain = keyof typeof GRAINS;

/** False if the loops touch, or if one lies on another's land. */
export function hasRoomForSea(points: Float64Array, loops: Uint32Array[]): boolean {
  const shore = shoreOf(points, loops);
  return fillWithWater(shore, [], circle(shore.centre, REACH * shore.radius, FRAME_VERTICES)) !== undefined;
}

export function findHoles({ points, triangles }: Water, { outlines, holes }: Coasts): Int32Array {
  const holeOf = new Int32Array(triangles.length / 3).fill(-1);
  if (holes.length === 0) return holeOf;
  const holeOfPoint = [...outlines, ...holes].flatMap((loop, i) =>
    Array.from(loop, () => i - outlines.length),
  );
  const bodies = new DisjointSets(holeOf.length);
  findTwins(triangles, points.length / 2).forEach((twin, h) => {
    if (twin >= 0) bodies.join(Math.floor(h / 3), Math.floor(twin / 3));
  });
  triangles.forEach((point, h) => {
    if (holeOfPoint[point] >= 0) holeOf[bodies.find(Math.floor(h / 3))] = holeOfPoint[point];
  });
  return holeOf.map((_, t) => holeOf[bodies.find(t)]);
}

/** A sea that coarsens outwards from the coast; undefined if that touches itself. */
export function tryGradedSea(points: Float64Array, coasts: Coasts, grain: Grain): Domain | undefined {
  const shore = shoreOf(points, [...coasts.outlines, ...coasts.holes]);
  const reach = REACH * shore.radius;
  const water = fillWithWater(
    shore,
    gradedPoints(shore, reach, GRAINS[grain]),
    circle(shore.centre, reach, FRAME_VERTICES),
  );
  if (!water || !signedAreas(water.points, water.triangles).every((area) => area > 0)) return undefined;
  const joined = joinToLand(points, coasts.triangles, shore, water);
  return {
    ...joined,
    firstFixed: joined.points.length / 2 - FRAME_VERTICES,
    holeOf: findHoles(water, coasts),
  };
}

export function gradedSea(points: Float64Array, coasts: Coasts, grain: Grain = 'fine'): Domain {
  const domain = tryGradedSea(points, coasts, grain);
  if (!domain) throw noRoomForSea();
  return domain;
}
