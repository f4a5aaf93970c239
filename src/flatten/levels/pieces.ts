// Pieces that will be packed need no common sea. Apart they are small problems, and copies of one are solved once.

import { gather } from '../../mesh/arrays.ts';
import { sum } from '../../mesh/geometry.ts';
import { groupByKey } from '../../mesh/topology.ts';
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
  const listsOf = (keys: Uint32Array): Uint32Array[] => {
    const { starts, entries } = groupByKey(keys, count);
    return Array.from({ length: count }, (_, piece) => entries.subarray(starts[piece], starts[piece + 1]));
  };
  const vertices = listsOf(ofVertex);
  const numbers = new Uint32Array(ofVertex.length);
  for (const list of vertices) for (let i = 0; i < list.length; i++) numbers[list[i]] = i;
  const renumbered = (loop: Uint32Array): Uint32Array => loop.map((v) => numbers[v]);
  const holes = listsOf(Uint32Array.from(land.holes, ([v]) => ofVertex[v]));
  // The order goes through the pieces one after another.
  let ordered = 0;
  const orders = vertices.map(({ length }) => {
    ordered += length;
    return land.order && renumbered(land.order.subarray(ordered - length, ordered));
  });
  const ofTriangle = new Uint32Array(land.shapes.areas.length).map((_, t) => ofVertex[land.triangles[3 * t]]);
  return listsOf(ofTriangle).map((members, piece) => {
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
