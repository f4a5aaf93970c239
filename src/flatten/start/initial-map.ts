// The map that the flow starts from: the mesh itself if it is planar, or else the first of ever safer convex
// combination maps that neither folds nor crushes a triangle.

import { EquimapError } from '../../errors.ts';
import { loopArea, planeDistance, signedAreas } from '../../mesh/geometry.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { loopEdges, sumByPiece } from '../../mesh/topology.ts';
import type { Land } from '../land.ts';
import { hasRoomForSea } from '../sea/graded-sea.ts';
import type { InitialMap } from '../types.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { ConvexMapper, recipesFrom } from './convex-map.ts';
import { type FrontView, frontView } from './front-view.ts';
import { packBoxes, upright } from './placement.ts';

/** Room for packed pieces to change shape in, over their size. */
const SEA_ROOM = 0.6;
/** A triangle with less than this share of its target area is as good as lost to rounding. */
export const CRUSHED = 1e-12;
/** How far vertices move into their triangles to part edges that only touch. */
const NUDGE = 1e-3;

export interface Start {
  /** x, y for each vertex: no triangle is folded, and no piece overlaps itself or another. */
  points: Float64Array;
  warnings: string[];
}

export function nudged({ triangles }: Land, points: Float64Array, share = NUDGE): Float64Array {
  const moved = points.slice();
  for (let h = 0; h < triangles.length; h += 3) {
    for (let k = 0; k < 2; k++) {
      const centre =
        (points[2 * triangles[h] + k] + points[2 * triangles[h + 1] + k] + points[2 * triangles[h + 2] + k]) /
        3;
      for (let corner = h; corner < h + 3; corner++) {
        moved[2 * triangles[corner] + k] += share * (centre - points[2 * triangles[corner] + k]);
      }
    }
  }
  return moved;
}

/** For each piece, the least share of its target area that a triangle or a hole has; 0 or less if one is folded. */
export function tightestShares(land: Land, points: Float64Array): Float64Array {
  const { triangles, pieces, shapes } = land;
  const shares = new Float64Array(pieces.count).fill(Infinity);
  wasm.tightestShares({ points, triangles, pieceOf: pieces.ofVertex, surfaceAreas: shapes.areas, shares });
  for (const hole of land.holes) {
    const piece = land.pieces.ofVertex[hole[0]];
    const rim = hole.reduce(
      (length, vertex, i) => length + planeDistance(points, vertex, hole[(i + 1) % hole.length]),
      0,
    );
    shares[piece] = Math.min(shares[piece], -loopArea(points, hole) / rim ** 2 || 0);
  }
  return shares;
}

const isSimple = (points: Float64Array, loops: Uint32Array[]): boolean =>
  countCrossings(points, loopEdges(loops)) === 0 && hasRoomForSea(points, loops);

/** Land that lies in one plane without overlap is its own initial map. */
function planarStart(land: Land, view: FrontView): Float64Array | undefined {
  if (!view.planar[0]) return undefined;
  const isEmbedded = (points: Float64Array): boolean =>
    tightestShares(land, points).every((share) => share > CRUSHED) &&
    isSimple(points, [...land.outlines, ...land.holes]);
  return isEmbedded(view.points) ? view.points : [nudged(land, view.points)].find(isEmbedded);
}

export const describeFallback = (asked: InitialMap, used: InitialMap): string[] =>
  used === asked ? [] : [`the ${asked} initial map folds or crushes triangles, so ${used} weights were used`];

/** Each piece about the origin, by the first of ever safer ways that leaves it unfolded. */
function mapPieces(
  land: Land,
  view: FrontView,
  init: InitialMap,
  warnings: string[],
  given?: Float64Array,
): Float64Array {
  const { ofVertex, count } = land.pieces;
  const points = new Float64Array(2 * ofVertex.length);
  const best = new Float64Array(count);
  const loops = land.outlines.map((outline) => [outline]);
  for (const hole of land.holes) loops[ofVertex[hole[0]]].push(hole);
  const adopt = (candidate: Float64Array, allowed: (piece: number) => boolean): void => {
    const shares = tightestShares(land, candidate);
    const better = Array.from(
      shares,
      (share, piece) => best[piece] <= CRUSHED && share > best[piece] && allowed(piece),
    );
    for (let i = 0; i < points.length; i++) if (better[ofVertex[i >> 1]]) points[i] = candidate[i];
    for (let piece = 0; piece < count; piece++) if (better[piece]) best[piece] = shares[piece];
  };
  if (given) adopt(given, (piece) => isSimple(given, loops[piece]));
  if (count > 1)
    adopt(view.points, (piece) => view.planar[piece] === 1 && isSimple(view.points, loops[piece]));
  let mapper: ConvexMapper | undefined;
  let used = init;
  for (const recipe of recipesFrom(init)) {
    if (best.every((share) => share > CRUSHED)) break;
    mapper ??= new ConvexMapper(land);
    const candidate = mapper.solve(recipe);
    if (candidate)
      adopt(candidate, (piece) => loops[piece].length === 1 || isSimple(candidate, loops[piece]));
    used = recipe.weights;
  }
  if (best.includes(0)) {
    throw new EquimapError(
      'UNSOLVABLE',
      'no unfolded initial map was found; cut long thin parts of the mesh open',
    );
  }
  warnings.push(...describeFallback(init, used));
  return points;
}

/** The groups that move as one: all the land if it lies in one plane, else each piece. */
export function movingGroups(land: Land): FrontView {
  const together = frontView(land, 'together');
  return land.pieces.count === 1 || planarStart(land, together) ? together : frontView(land, 'by piece');
}

/** A first flattening in which each piece has about its share of `targets`. */
export function initialMap(land: Land, targets: Float64Array, init: InitialMap, given?: Float64Array): Start {
  const together = frontView(land, 'together');
  const planar = planarStart(land, together);
  if (planar) return { points: planar, warnings: [] };
  const view = land.pieces.count > 1 ? frontView(land, 'by piece') : together;
  const warnings: string[] = [];
  const apart = mapPieces(land, view, init, warnings, given);
  const areas = sumByPiece(land, signedAreas(apart, land.triangles));
  const points = upright(
    apart,
    view,
    sumByPiece(land, targets).map((target, piece) => Math.sqrt(target / areas[piece])),
  );
  if (view.groupCount > 1) packBoxes(points, view, SEA_ROOM);
  return { points, warnings };
}
