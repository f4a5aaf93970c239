import { describeLand, type Land } from '../../flatten/land.ts';
import { cornerAngle, type ShapedMesh } from '../../flatten/triangle-shapes.ts';
import { SeamTree } from '../../mesh/cut/seam-tree.ts';
import { countHandles } from '../../mesh/cut/seams.ts';
import { loopArea, spaceDistance } from '../../mesh/geometry.ts';
import { splitFans } from '../../mesh/repair/edges.ts';
import {
  connectedPieces,
  findTwins,
  listsByKey,
  nextHalfEdge,
  rimOf,
  triangleOf,
} from '../../mesh/topology.ts';
import { dot, gather } from '../../support/arrays.ts';
import type { Pose } from '../seams/pose.ts';
import type { Symmetry } from '../seams/symmetry.ts';

/** An island with less of the model than this is a scrap: too small to paint on, and more padding than texels. */
export const SCRAP = 0.0015;
/** The cosine of the angle within which an edge runs along an axis. */
const ALONG = Math.cos(0.005);

/** What all islands of a surface share. It is in the numbering of the uncut surface. */
export interface Guides {
  symmetry?: Symmetry;
  pose?: Pose;
  /** 1 for the half-edges inside a flat or rolled face, where a seam is the last resort. */
  isInPanel?: Uint8Array;
  /** 1 for the triangles of tubes and cones, and for those of a face or painted the largest. */
  isRolled?: Uint8Array;
  isSpared?: Uint8Array;
}

/** What is needed of an island, or of a whole surface, to cut it. */
export interface Cuttable extends Pick<Land, 'positions' | 'triangles'> {
  guides: Guides;
  twins: Int32Array;
  /** For each half-edge, the one that it is of the uncut surface. */
  source: Uint32Array;
  /** The area due to each triangle. */
  targets: Float64Array;
  /** What a seam along each half-edge would cost. */
  costs: Float64Array;
  /** 1 for half-edges inside a polygon, which no seam may follow. */
  isDiagonal: Uint8Array;
  /** 1 for each triangle of a flat or rolled face, where stretch shows the most. */
  isFlat: Float64Array;
  /** For each triangle, how much more its area weighs than usual, because it would miss the tolerance. */
  boosts: Float64Array;
  /** x, y for each vertex, at the scale of `targets`, with no triangle folded. Undefined until it is laid flat. */
  points?: Float64Array;
}

/** A connected piece of a surface between seams, numbered by itself. */
export type Island = Land & Cuttable;
export type FlatIsland = Island & { points: Float64Array };
/** The parts of a flat island are flat. */
type Parts<Given extends Cuttable> = (Island & Pick<Given, 'points'>)[];

export const vertexCountOf = ({ positions }: Cuttable): number => positions.length / 3;

/**
 * The islands that are left when the marked half-edges, which must come in pairs, are opened. They keep their places
 * in its map. A lone edge inside it parts no vertex, and so stays closed.
 */
export function cutAlong<Given extends Cuttable>(whole: Given, isSeam: Uint8Array): Parts<Given> {
  const opened = whole.triangles.slice();
  const twins = whole.twins.slice();
  for (let h = 0; h < twins.length; h++) if (isSeam[h]) twins[h] = -1;
  const vertexCount = splitFans(opened, twins, vertexCountOf(whole));
  const pieces = connectedPieces(opened, vertexCount);
  const pieceOf = new Uint32Array(opened.length / 3);
  for (let t = 0; t < pieceOf.length; t++) pieceOf[t] = pieces.ofVertex[opened[3 * t]];
  const numbers = new Int32Array(vertexCount).fill(-1);
  const lists = listsByKey(pieceOf, pieces.count).filter(({ length }) => length > 0);
  return lists.map((members) => {
    const triangles = new Uint32Array(3 * members.length);
    const source = new Uint32Array(triangles.length);
    const costs = new Float64Array(triangles.length);
    const isDiagonal = new Uint8Array(triangles.length);
    const vertices: number[] = [];
    for (let h = 0; h < triangles.length; h++) {
      const old = 3 * members[triangleOf(h)] + (h % 3);
      if (numbers[opened[old]] < 0) numbers[opened[old]] = vertices.push(whole.triangles[old]) - 1;
      triangles[h] = numbers[opened[old]];
      source[h] = whole.source[old];
      costs[h] = whole.costs[old];
      isDiagonal[h] = whole.isDiagonal[old];
    }
    const ownTwins = findTwins(triangles, vertices.length);
    return withTrueOutline({
      ...describeLand({ positions: gather(whole.positions, 3, vertices), triangles }, ownTwins),
      guides: whole.guides,
      twins: ownTwins,
      source,
      costs,
      isDiagonal,
      targets: gather(whole.targets, 1, members),
      isFlat: gather(whole.isFlat, 1, members),
      boosts: gather(whole.boosts, 1, members),
      points: whole.points && gather(whole.points, 2, vertices),
    });
  });
}

/**
 * Cuts along `isSeam`, along its mirror image, and along the images of other islands' cuts. Those images are left out
 * where they would cut off a scrap or, if they `mustPart` the island, only slit it.
 */
export function cutMirrored<Given extends Island>(
  island: Given,
  isSeam: Uint8Array,
  mustPart: boolean,
): Parts<Given> {
  const { source, twins, guides, isDiagonal } = island;
  if (!guides.symmetry) return cutAlong(island, isSeam);
  const { mirror, isOwed } = guides.symmetry;
  for (let h = 0; h < source.length; h++)
    if (isSeam[h] && mirror[source[h]] >= 0) isOwed[mirror[source[h]]] = 1;
  const marks = isSeam.map((mark, h) => (twins[h] < 0 || isDiagonal[h] ? mark : mark | isOwed[source[h]]));
  for (const h of source) isOwed[h] = 0;
  const parts = cutAlong(island, marks);
  if (marks.every((mark, h) => mark === isSeam[h])) return parts;
  const partAt = new Map<number, Island>();
  for (const part of parts) for (const h of rimOf(part.twins)) partAt.set(part.source[h], part);
  const kept = marks.map((mark, h) => {
    if (!mark || isSeam[h]) return mark;
    const [here, there] = [h, twins[h]].map((side) => partAt.get(source[side]));
    const least = Math.min(here?.area ?? 0, there?.area ?? 0);
    return Number(here === there ? !mustPart : least > SCRAP * island.area);
  });
  return kept.every((mark, h) => mark === marks[h]) ? parts : cutAlong(island, kept);
}

/** The island cut along the images of other islands' cuts; undefined if none runs through it. */
export function cutAsOwed<Given extends Island>(island: Given, mustPart: boolean): Parts<Given> | undefined {
  const { source, twins, guides } = island;
  const isOwed = guides.symmetry?.isOwed;
  if (!isOwed || !source.some((side, h) => isOwed[side] && twins[h] >= 0)) return undefined;
  return cutMirrored(island, new Uint8Array(source.length), mustPart);
}

/** Whether most of it is flat or rolled faces. */
export const isMade = ({ isFlat, shapes, area }: Island): boolean => dot(isFlat, shapes.areas) > area / 2;

/** Whether a half-edge runs along x, y or z. */
export function alongAxis({ positions, triangles }: ShapedMesh, h: number): boolean {
  const [a, b] = [triangles[h], triangles[nextHalfEdge(h)]];
  let most = 0;
  for (let k = 0; k < 3; k++) most = Math.max(most, Math.abs(positions[3 * a + k] - positions[3 * b + k]));
  return most > ALONG * spaceDistance(positions, a, b);
}

/** The number of its handles. */
export const genusOf = (island: Island): number => countHandles({ ...island, areas: island.shapes.areas });

/** Seams by their cost, with the cheapest way to them from every vertex. */
export function seamTreeOf(island: Island): SeamTree {
  const { pieces, costs, shapes } = island;
  return new SeamTree({ ...island, pieceOf: pieces.ofVertex, lengths: costs, areas: shapes.areas });
}

/** How far a boundary loop turns on the surface, in full turns: 1 round a flat disk, and -1 round a hole in one. */
export function turningOf({ triangles, shapes, positions }: Island, loops: Uint32Array[]): number[] {
  const angles = new Float64Array(positions.length / 3);
  const isOnLoop = new Uint8Array(angles.length);
  for (const loop of loops) for (const v of loop) isOnLoop[v] = 1;
  for (let h = 0; h < triangles.length; h++)
    if (isOnLoop[triangles[h]]) angles[triangles[h]] += cornerAngle(shapes, h);
  return loops.map((loop) => loop.reduce((turn, v) => turn + Math.PI - angles[v], 0) / (2 * Math.PI));
}

/** The outline is the loop that runs round the others, in the map if there is one. It need not be the longest. */
function withTrueOutline(island: Island): Island {
  const { points, holes, outlines } = island;
  if (holes.length === 0) return island;
  const loops = [...outlines, ...holes];
  const turns = points ? loops.map((loop) => loopArea(points, loop)) : turningOf(island, loops);
  const outer = turns.reduce((best, turn, i) => (turn > turns[best] + (points ? 0 : 0.1) ? i : best), 0);
  return { ...island, outlines: [loops[outer]], holes: loops.toSpliced(outer, 1) };
}
