// Cuts a surface open into disks: first its handles, and then to its extremities.

import { append, gather, sum } from '../../support/arrays.ts';
import { renumbered } from '../align/canonical-order.ts';
import { loopLength } from '../geometry.ts';
import { boundaryLoops, findTwins, nextHalfEdge, type Pieces, sumByPiece } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { type CutGraph, SeamTree } from './seam-tree.ts';

/**
 * An opening is a pinhole if its length is under this share of the square root of its piece's area: as the
 * outline it would stretch the faces beside it 50-fold. The end of a tube ten times as long as wide has 0.56.
 */
export const PINHOLE = 0.5;
/** Of two loops this close in length the first counts as the longer, whatever rounding says. */
const SAME_LENGTH = 1e-4;

/** An oriented manifold with every vertex used. */
export interface UncutSurface {
  positions: Float64Array;
  triangles: Uint32Array;
  twins: Int32Array;
  sourceFace: Uint32Array;
  sourceCorner: Uint32Array;
  /** The area of each triangle. */
  areas: Float64Array;
  pieces: Pieces;
}

type CutInput = Omit<UncutSurface, 'sourceFace'>;
type Measurable = Omit<CutInput, 'sourceCorner'>;

/** One entry for each piece. */
interface PieceMeasures {
  area: Float64Array;
  genus: Int32Array;
  /** The length of the longest boundary loop. */
  opening: Float64Array;
  /** That loop; undefined if the piece is closed. */
  rims: (Uint32Array | undefined)[];
}

function measurePieces({ positions, triangles, twins, areas, pieces }: Measurable): PieceMeasures {
  const { count, ofVertex } = pieces;
  const area = sumByPiece({ triangles, pieces }, areas);
  const opening = new Float64Array(count);
  const rims = new Array<Uint32Array | undefined>(count);
  // Twice the Euler characteristic with the holes filled: 2 V - F - boundary edges + 2 loops.
  const euler = wasm.twiceVerticesLessFaces({ triangles, pieceOf: ofVertex, pieceCount: count });
  for (const loop of boundaryLoops(triangles, twins)) {
    const piece = ofVertex[loop[0]];
    const length = loopLength(positions, loop);
    euler[piece] += 2 - loop.length;
    if (length < opening[piece] * (1 + SAME_LENGTH)) continue;
    opening[piece] = length;
    rims[piece] = loop;
  }
  return { area, genus: euler.map((twice) => 1 - twice / 4), opening, rims };
}

export const countHandles = (surface: Measurable): number => sum(measurePieces(surface).genus);

/** 1 for the half-edges inside a polygon. */
export function markDiagonals({ twins, sourceCorner }: Pick<CutInput, 'twins' | 'sourceCorner'>): Uint8Array {
  return wasm.markDiagonals({ twins, sourceCorner });
}

/** Seams start from a piece's longest loop or, if it is closed, from an extremity. */
function plantRoots(tree: SeamTree, pieces: number[], rims: PieceMeasures['rims']): void {
  const { distance, vertices, graph } = tree;
  const roots = Int32Array.from(rims, (rim) => rim?.[0] ?? -1);
  const closed = pieces.filter((piece) => !rims[piece]);
  if (closed.length > 0) {
    for (const v of vertices) if (roots[graph.pieceOf[v]] < 0) roots[graph.pieceOf[v]] = v;
    tree.plant(closed.map((piece) => roots[piece]));
    for (const v of vertices) {
      const piece = graph.pieceOf[v];
      if (!rims[piece] && distance[v] > distance[roots[piece]]) roots[piece] = v;
    }
  }
  tree.plant(pieces.map((piece) => roots[piece]));
}

/** Cutting one arc a round gives the shortest seams, but a round takes linear time. */
const HANDLE_ROUNDS = 8;

/**
 * Adds two short arcs to the seams for each handle: the greedy loops of Erickson and Whittlesey (2005). `genus` holds
 * the number of handles of each piece.
 */
export function cutHandles(tree: SeamTree, genus: Int32Array): void {
  const { graph, distance, arrival, isSeam } = tree;
  const { triangles, pieceOf } = graph;
  const remaining = genus.map((handles) => 2 * handles);
  for (let roundsLeft = HANDLE_ROUNDS; roundsLeft > 0 && remaining.some((arcs) => arcs > 0); roundsLeft--) {
    const quota = remaining.map((arcs) => Math.ceil(arcs / roundsLeft));
    for (const h of wasm.findArcs({ ...graph, distance, arrival, isSeam, remaining })) {
      const piece = pieceOf[triangles[h]];
      if (quota[piece]-- <= 0) continue;
      remaining[piece]--;
      tree.cut(h);
      tree.connect(triangles[h]);
      tree.connect(triangles[nextHalfEdge(h)]);
    }
    tree.update();
  }
}

// Leads seams to the extremities that would stretch most, as in Sheffer and Hart (2002).
//
// Take a region with area A and total Gaussian curvature K, behind a neck of length P. A map that keeps areas
// stretches it by about 1 + K A / P² along the neck; this is exact for a cap of a sphere. A map that keeps
// angles shrinks it by a further exp(K dA / P²) with each strip dA that the region grows by.

/** The gain that one unit of seam must buy, on a piece of area 1. */
const SEAM_COST = 0.001;
/** A limb that shrinks more than this is lost to rounding. A tube ten times as long as wide has up to 21. */
const MOST_SHRINKAGE = 22;
const TIP_ROUNDS = 6;
/** A piece that is flat but for this many vertices is a polyhedron, which a seam to each unfolds exactly. */
const MOST_CORNERS = 24;
/** In radians: a corner has more curvature than this, and all other vertices together have less. */
const CORNER_DEFECT = 0.1;

/** The Gaussian curvature at each vertex: what its angles lack of a full turn. Holes count as filled. */
function angleDefects({ triangles, twins, lengths, areas, pieceOf }: CutGraph): Float64Array {
  const defects = new Float64Array(pieceOf.length).fill(2 * Math.PI);
  for (const loop of boundaryLoops(triangles, twins))
    for (const v of loop) defects[v] = Math.PI + (2 * Math.PI) / loop.length;
  wasm.subtractAngles({ triangles, lengths, areas, defects });
  return defects;
}

/** Joins the corners of each polyhedron to its seams, the nearest first. */
function cutToCorners(tree: SeamTree, defects: Float64Array, isCut: Uint8Array, edgesOwed: Int32Array): void {
  const { distance, graph } = tree;
  const cornersOf = new Map<number, number[]>();
  const otherCurvature = new Float64Array(isCut.length);
  for (const v of tree.vertices) {
    const piece = graph.pieceOf[v];
    if (!isCut[piece] || tree.boundaryEdge[v] >= 0) continue;
    if (Math.abs(defects[v]) < CORNER_DEFECT) otherCurvature[piece] += Math.abs(defects[v]);
    else append(cornersOf, piece, v);
  }
  for (const [piece, corners] of cornersOf) {
    if (corners.length > MOST_CORNERS || otherCurvature[piece] > CORNER_DEFECT) continue;
    while (corners.length > 0) {
      corners.sort((a, b) => distance[b] - distance[a]);
      edgesOwed[piece] -= tree.connect(corners.pop() as number);
      tree.update();
    }
  }
}

/**
 * Leads seams to the tips of limbs, horns and the like, wherever the stretch saved is worth their length. A piece
 * that `isCut` gets seams in any case, and the others only those that they cannot be flattened without. `edgesOwed`
 * says how many more edges have to be cut to open each piece at all.
 */
function cutToExtremities(tree: SeamTree, isCut: Uint8Array, edgesOwed: Int32Array): void {
  const { graph, vertices } = tree;
  const { starts, entries: leaving } = tree.leaving;
  const defects = angleDefects(graph);
  cutToCorners(tree, defects, isCut, edgesOwed);
  for (let round = 0, changed = true; changed && round < TIP_ROUNDS; round++) {
    changed = false;
    const distance = tree.distance.slice();
    const { tips, gains, shrinkages } = wasm.findTips({
      ...graph,
      starts,
      leaving,
      vertices,
      distance,
      defects,
    });
    for (const [i, vertex] of tips.entries()) {
      const piece = graph.pieceOf[vertex];
      const isWorthIt =
        shrinkages[i] > MOST_SHRINKAGE || (isCut[piece] === 1 && gains[i] > SEAM_COST * distance[vertex]);
      // A tip that this round's seams have come near is judged afresh in the next.
      const isStale = tree.distance[vertex] < distance[vertex] / 4;
      if ((!isWorthIt || isStale) && edgesOwed[piece] <= 0) continue;
      edgesOwed[piece] -= tree.connect(vertex);
      tree.update();
      changed = true;
    }
  }
}

/** Of the pieces that are not cut in any case, those that may have a limb too long to flatten. */
function piecesWithLimbs(surface: CutInput, { rims }: PieceMeasures, isCut: Uint8Array): Set<number> {
  const { triangles, twins, pieces } = surface;
  const onRim = new Uint8Array(pieces.ofVertex.length);
  rims.forEach((rim = new Uint32Array(), piece) => {
    for (const v of rim) onRim[v] = 1 - isCut[piece];
  });
  const suspects = wasm.suspectLimbs({ triangles, twins, onRim });
  return new Set(suspects.map((v) => pieces.ofVertex[v]));
}

/**
 * Chooses the edges to cut so that each piece becomes a disk, with any holes that the seams do not touch.
 * Returns 1 for their half-edges, or undefined if every piece is plainly fine as it is. They are chosen in the
 * canonical numbering, so the mesh's own has no say.
 */
export function findSeams(surface: CutInput): Uint8Array | undefined {
  const shapes = measurePieces(surface);
  const { area, genus, opening, rims } = shapes;
  const isCut = Uint8Array.from(area, (size, p) =>
    Number(genus[p] > 0 || opening[p] < PINHOLE * Math.sqrt(size)),
  );
  const withLimbs = piecesWithLimbs(surface, shapes, isCut);
  const examined = [...area.keys()].filter((piece) => isCut[piece] || withLimbs.has(piece));
  if (examined.length === 0) return undefined;
  const { halfEdges, ranks, oldTriangles, ...mesh } = renumbered(surface, surface.twins);
  const twins = findTwins(mesh.triangles, ranks.length);
  const sourceCorner = halfEdges.map((h) => surface.sourceCorner[h]);
  const [{ triangles }, pieceOf] = [mesh, mesh.pieces.ofVertex];
  const areas = gather(surface.areas, 1, oldTriangles);
  const measures = wasm.measureAtUnitArea({ ...mesh, areas, pieceOf, pieceAreas: area });
  const isDiagonal = markDiagonals({ twins, sourceCorner });
  const tree = new SeamTree({ triangles, twins, pieceOf, isDiagonal, ...measures });
  const rankedRims = rims.map((rim) => rim?.map((v) => ranks[v]).sort());
  plantRoots(tree, examined, rankedRims);
  cutHandles(tree, genus);
  // A cut of one edge splits no vertex, and so does not open a closed surface.
  const edgesOwed = genus.map((handles, piece) => (handles === 0 && !rims[piece] ? 2 : 0));
  cutToExtremities(tree, isCut, edgesOwed);
  const isSeam = new Uint8Array(twins.length);
  for (let h = 0; h < isSeam.length; h++) isSeam[halfEdges[h]] = tree.isSeam[h];
  return isSeam;
}
