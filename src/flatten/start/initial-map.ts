// The map that the flow starts from: the mesh itself if it is planar, or else the first of ever safer convex
// combination maps that neither folds nor crushes a triangle.

import { loopArea, perimeterOf, signedAreas } from '../../mesh/geometry.ts';
import { countCrossings } from '../../mesh/planar/crossings.ts';
import { loopEdges } from '../../mesh/topology.ts';
import { unsolvable } from '../../messages.ts';
import { concatenated, countingNumbers, gather, scale, scatter } from '../../support/arrays.ts';
import type { Land } from '../land.ts';
import { isUnfolded } from '../result/quality.ts';
import { hasRoomForSea, tryGradedSea } from '../sea/graded-sea.ts';
import type { InitialMap } from '../types.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { Workspace } from '../workspace.ts';
import { ConvexMapper, recipesFrom } from './convex-map.ts';
import { convexOutline } from './convex-outline.ts';
import { type FrontView, frontView, packBoxes, scalesTo, upright } from './placement.ts';

/** Room for packed pieces to change shape in, over their size. */
const SEA_ROOM = 0.6;
/** A triangle with less than this share of its target area is as good as lost to rounding. */
const CRUSHED = 1e-12;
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
      const at = (corner: number): number => 2 * triangles[h + corner] + k;
      const centre = (points[at(0)] + points[at(1)] + points[at(2)]) / 3;
      for (let corner = 0; corner < 3; corner++) moved[at(corner)] += share * (centre - points[at(corner)]);
    }
  }
  return moved;
}

/** For each piece, the least share of its target area that a triangle or a hole has; 0 or less if one is folded. */
function tightestShares(land: Land, points: Float64Array): Float64Array {
  const { triangles, pieces, shapes } = land;
  const shares = new Float64Array(pieces.count).fill(Infinity);
  wasm.tightestShares({ points, triangles, pieceOf: pieces.ofVertex, surfaceAreas: shapes.areas, shares });
  for (const hole of land.holes) {
    const piece = land.pieces.ofVertex[hole[0]];
    const rim = perimeterOf(gather(points, 2, hole));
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
    const isBetter = (share: number, piece: number): boolean => best[piece] <= CRUSHED && share > best[piece];
    const better = Array.from(shares, (share, piece) => isBetter(share, piece) && allowed(piece));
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
  if (best.includes(0))
    throw unsolvable('no unfolded initial map was found; cut long thin parts of the mesh open');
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
  const points = upright(apart, view, scalesTo(land, signedAreas(apart, land.triangles), targets));
  if (view.groupCount > 1) packBoxes(points, view, SEA_ROOM);
  return { points, warnings };
}

/** Below this many triangles a second analysis costs next to nothing. */
const WORTH_SHARING = 5000;

/**
 * The usual start, for one piece without holes: the mean-value map, of unit area, in its sea. Its outline is known before
 * the rest, so the sea is made first, and the map shares one ordering and analysis with the flow and the refinement.
 * Undefined for land that needs more care.
 */
export function startInSea(land: Land): Workspace | undefined {
  if (land.shapes.areas.length < WORTH_SHARING) return undefined;
  if (land.pieces.count > 1 || land.holes.length > 0 || frontView(land, 'together').planar[0])
    return undefined;
  const [loop] = land.outlines;
  const outline = convexOutline(land.positions, loop);
  const outlinePoints = new Float64Array((2 * land.positions.length) / 3);
  const area = loopArea(outline, countingNumbers(loop.length));
  if (!(area > 0)) return undefined;
  scale(outline, 1 / Math.sqrt(area));
  scatter(outline, 2, loop, outlinePoints);
  const sea = tryGradedSea(outlinePoints, land, 'coarse');
  if (!sea) return undefined;
  const workspace = new Workspace(sea);
  const solved = new ConvexMapper(land, workspace).solve(recipesFrom('mean-value')[0], outline);
  if (!solved || !(tightestShares(land, solved)[0] > CRUSHED)) return undefined;
  workspace.domain = { ...sea, points: concatenated([solved, sea.points.subarray(solved.length)]) };
  return isUnfolded(workspace.domain.points, sea.triangles) ? workspace : undefined;
}
