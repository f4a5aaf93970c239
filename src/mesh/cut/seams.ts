// Cuts a surface open into disks: first its handles, and then to its extremities.

import { renumbered } from '../align/canonical-order.ts';
import { gather } from '../arrays.ts';
import { loopLength, sum } from '../geometry.ts';
import { boundaryLoops, findTwins, nextHalfEdge, type Pieces, sumByPiece } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { cutToExtremities } from './extremities.ts';
import { SeamTree } from './seam-tree.ts';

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

/** One entry for each piece. */
interface PieceMeasures {
  area: Float64Array;
  genus: Int32Array;
  /** The length of the longest boundary loop. */
  opening: Float64Array;
  /** That loop; undefined if the piece is closed. */
  rims: (Uint32Array | undefined)[];
}

function measurePieces({ positions, triangles, twins, areas, pieces }: CutInput): PieceMeasures {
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

export const countHandles = (surface: CutInput): number => sum(measurePieces(surface).genus);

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
const ROUNDS = 8;

/**
 * Adds two short arcs to the seams for each handle: the greedy loops of Erickson and Whittlesey (2005). `genus` holds
 * the number of handles of each piece.
 */
export function cutHandles(tree: SeamTree, genus: Int32Array): void {
  const { graph, distance, arrival, isSeam } = tree;
  const { triangles, pieceOf } = graph;
  const remaining = genus.map((handles) => 2 * handles);
  for (let roundsLeft = ROUNDS; roundsLeft > 0 && remaining.some((arcs) => arcs > 0); roundsLeft--) {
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
