// Pieces that will be packed need no common sea. Apart they are small problems, and copies of one are solved once.

import { listsByKey } from '../../mesh/topology.ts';
import { gather, sum } from '../../support/arrays.ts';
import type { Land } from '../land.ts';

/** Shapes and shares of the population that agree this closely make two pieces the same problem. */
const ALIKE = 1e-4;

export interface Piece {
  land: Land;
  /** The whole land's number for each of its vertices and triangles. */
  vertices: Uint32Array;
  members: Uint32Array;
}

export function piecesOf(land: Land): Piece[] {
  const { ofVertex, count } = land.pieces;
  const vertices = listsByKey(ofVertex, count);
  const numbers = new Uint32Array(ofVertex.length);
  for (const list of vertices) for (let i = 0; i < list.length; i++) numbers[list[i]] = i;
  const renumbered = (loop: Uint32Array): Uint32Array => loop.map((v) => numbers[v]);
  const pieceOfHole = land.holes.map(([v]) => ofVertex[v]);
  const holes = listsByKey(pieceOfHole, count);
  // The order goes through the pieces one after another.
  let ordered = 0;
  const orders = vertices.map(({ length }) => {
    ordered += length;
    return land.order && renumbered(land.order.subarray(ordered - length, ordered));
  });
  const ofTriangle = new Uint32Array(land.shapes.areas.length).map((_, t) => ofVertex[land.triangles[3 * t]]);
  return listsByKey(ofTriangle, count).map((members, piece) => {
    const areas = gather(land.shapes.areas, 1, members);
    const degenerate = Uint8Array.from(gather(land.shapes.degenerate, 1, members));
    return {
      vertices: vertices[piece],
      members,
      land: {
        positions: gather(land.positions, 3, vertices[piece]),
        triangles: renumbered(Uint32Array.from(gather(land.triangles, 3, members))),
        shapes: { corners: gather(land.shapes.corners, 3, members), areas, degenerate },
        area: sum(areas),
        pieces: { count: 1, ofVertex: new Uint32Array(vertices[piece].length) },
        outlines: [renumbered(land.outlines[piece])],
        holes: Array.from(holes[piece], (hole) => renumbered(land.holes[hole])),
        order: orders[piece],
      },
    };
  });
}

/** For each piece, the first that poses the same problem. Each piece's `targets` add up to 1. */
export function firstCopies(pieces: Piece[], targets: Float64Array[]): number[] {
  const isSame = (p: number, q: number): boolean => {
    const [a, b] = [pieces[p].land, pieces[q].land];
    const size = Math.sqrt(a.area / b.area);
    const reach = ALIKE * Math.sqrt(a.area);
    return (
      a.outlines[0][0] === b.outlines[0][0] &&
      a.triangles.every((v, h) => v === b.triangles[h]) &&
      a.shapes.corners.every((value, i) => Math.abs(value - size * b.shapes.corners[i]) < reach) &&
      targets[p].every(
        (target, t) => Math.abs(target / targets[q][t] - 1) < 30 * ALIKE || a.shapes.degenerate[t],
      )
    );
  };
  const bySize = new Map<number, number[]>();
  return pieces.map(({ members }, piece) => {
    const rivals = bySize.get(members.length) ?? [];
    const first = rivals.slice(-32).find((other) => isSame(piece, other));
    if (first === undefined) bySize.set(members.length, rivals.concat(piece));
    return first ?? piece;
  });
}

/** The largest share of one piece's triangles that may be outliers. */
const MOST_OUTLIERS = 0.03;

/**
 * Outliers are triangles whose area error is over the tolerance. The whole map may have a certain number, and what the easy
 * pieces do not use of it goes to the hard ones.
 */
export class OutlierBudget {
  private outliers: number;
  /** The outliers of each unfinished piece when it was last measured, and their sum. */
  private readonly claims = new Map<number, number>();
  private claimed = 0;

  constructor(
    private readonly evenShare: number,
    private triangles: number,
  ) {
    this.outliers = evenShare * triangles;
  }

  claim(piece: number, outliers: number): void {
    this.claimed += outliers - (this.claims.get(piece) ?? 0);
    this.claims.set(piece, outliers);
  }

  /** A piece gets more than an even share only of what the others do not need, since one of them may never do better. */
  shareFor(piece: number, triangles: number): number {
    const unclaimed = this.outliers - this.claimed + (this.claims.get(piece) ?? 0);
    const spare = Math.max(this.evenShare, unclaimed / triangles);
    return Math.max(0, Math.min(MOST_OUTLIERS, this.outliers / this.triangles, spare));
  }

  settle(piece: number, triangles: number, outliers: number): void {
    this.claim(piece, 0);
    this.triangles -= triangles;
    this.outliers -= outliers;
  }
}
