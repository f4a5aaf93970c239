import { cutToExtremities } from './extremities.ts';
import { spaceDistance } from './geometry.ts';
import { cutHandles } from './handles.ts';
import { type CutGraph, SeamTree } from './seam-tree.ts';
import { boundaryLoops, nextHalfEdge, type Pieces } from './topology.ts';

/**
 * An opening is a pinhole if its length is under this share of the square root of its piece's area: as the
 * outline it would stretch the faces beside it 50-fold. The end of a tube ten times as long as wide has 0.56.
 */
const PINHOLE = 0.5;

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

/** One entry for each piece. */
interface Shapes {
  area: Float64Array;
  genus: Int32Array;
  /** The length of the longest boundary loop. */
  opening: Float64Array;
  /** A vertex on that loop, or -1 if the piece is closed. */
  rim: Int32Array;
}

function measurePieces({ positions, triangles, twins, areas, pieces }: UncutSurface): Shapes {
  const { count, ofVertex } = pieces;
  const area = new Float64Array(count);
  const opening = new Float64Array(count);
  const rim = new Int32Array(count).fill(-1);
  // Twice the Euler characteristic with the holes filled: 2 V - F - boundary edges + 2 loops.
  const euler = new Int32Array(count);
  for (let v = 0; v < ofVertex.length; v++) euler[ofVertex[v]] += 2;
  for (let t = 0; t < areas.length; t++) {
    const piece = ofVertex[triangles[3 * t]];
    area[piece] += areas[t];
    euler[piece]--;
  }
  for (const loop of boundaryLoops(triangles, twins)) {
    const piece = ofVertex[loop[0]];
    const length = loop.reduce(
      (total, v, i) => total + spaceDistance(positions, v, loop[(i + 1) % loop.length]),
      0,
    );
    euler[piece] += 2 - loop.length;
    if (length < opening[piece]) continue;
    opening[piece] = length;
    rim[piece] = loop[0];
  }
  return { area, genus: euler.map((twice) => 1 - twice / 4), opening, rim };
}

function cutGraph(surface: UncutSurface, pieceAreas: Float64Array): CutGraph {
  const { positions, triangles, twins, sourceCorner } = surface;
  const pieceOf = surface.pieces.ofVertex;
  const lengths = new Float64Array(triangles.length);
  const isDiagonal = new Uint8Array(triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    const next = nextHalfEdge(h);
    lengths[h] =
      spaceDistance(positions, triangles[h], triangles[next]) / Math.sqrt(pieceAreas[pieceOf[triangles[h]]]);
    if (twins[h] < 0 || sourceCorner[next] !== sourceCorner[twins[h]]) continue;
    isDiagonal[h] = Number(sourceCorner[h] === sourceCorner[nextHalfEdge(twins[h])]);
  }
  const areas = surface.areas.map((area, t) => area / pieceAreas[pieceOf[triangles[3 * t]]]);
  return { triangles, twins, pieceOf, lengths, areas, isDiagonal };
}

/** Seams start from a piece's longest loop or, if it is closed, from an extremity. */
function plantRoots(tree: SeamTree, toCut: number[], rim: Int32Array): void {
  const { pieceOf } = tree.graph;
  const roots = rim.slice();
  const closed = toCut.filter((piece) => rim[piece] < 0);
  if (closed.length > 0) {
    for (let v = 0; v < pieceOf.length; v++) if (roots[pieceOf[v]] < 0) roots[pieceOf[v]] = v;
    tree.plant(closed.map((piece) => roots[piece]));
    for (let v = 0; v < pieceOf.length; v++) {
      const piece = pieceOf[v];
      if (rim[piece] < 0 && tree.distance[v] > tree.distance[roots[piece]]) roots[piece] = v;
    }
  }
  tree.plant(toCut.map((piece) => roots[piece]));
}

/**
 * Chooses the edges to cut so that each piece becomes a disk, with any holes that the seams do not touch.
 * Returns 1 for their half-edges, or undefined if every piece is fine as it is.
 */
export function findSeams(surface: UncutSurface): Uint8Array | undefined {
  const { area, genus, opening, rim } = measurePieces(surface);
  const toCut = [...area.keys()].filter((p) => genus[p] > 0 || opening[p] < PINHOLE * Math.sqrt(area[p]));
  if (toCut.length === 0) return undefined;
  const tree = new SeamTree(cutGraph(surface, area));
  plantRoots(tree, toCut, rim);
  cutHandles(tree, genus);
  // A cut of one edge splits no vertex, and so does not open a closed surface.
  cutToExtremities(
    tree,
    rim.map((vertex, piece) => (vertex < 0 && genus[piece] === 0 ? 2 : 0)),
  );
  return tree.isSeam;
}
