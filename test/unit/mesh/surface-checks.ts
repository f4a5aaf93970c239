// Checks a Surface with sets and maps, and none of the code that made it.
import assert from 'node:assert/strict';
import type { Surface } from '../../../src/mesh/mesh.ts';

export interface Piece {
  triangles: number;
  loops: number;
  genus: number;
}

const trianglesOf = (corners: ArrayLike<number>) =>
  Array.from({ length: corners.length / 3 }, (_, t) => [
    corners[3 * t],
    corners[3 * t + 1],
    corners[3 * t + 2],
  ]);

/** Asserts that the triangles are an oriented manifold, and describes its pieces. */
export function manifoldPieces(corners: ArrayLike<number>): Piece[] {
  const fans = new Map<number, Map<number, number>>();
  for (const [a, b, c] of trianglesOf(corners)) {
    assert(a !== b && b !== c && c !== a, 'a triangle repeats a vertex');
    for (const [v, from, to] of [
      [a, b, c],
      [b, c, a],
      [c, a, b],
    ]) {
      const fan = fans.get(v) ?? new Map();
      assert(!fan.has(from), 'a directed edge occurs twice');
      fans.set(v, fan.set(from, to));
    }
  }
  const nextOnBoundary = new Map<number, number>();
  for (const [v, fan] of fans) {
    const ends = new Set(fan.values());
    const open = [...fan.keys()].find((from) => !ends.has(from));
    if (open !== undefined) nextOnBoundary.set(v, open);
    const walked = new Set<number>();
    for (let at = open ?? [...ends][0]; fan.has(at) && !walked.has(at); at = fan.get(at)) walked.add(at);
    assert.equal(walked.size, fan.size, 'two fans meet in a vertex');
  }
  const seen = new Set<number>();
  return [...fans.keys()].flatMap((seed) => {
    if (seen.has(seed)) return [];
    const piece = new Set([seed]);
    let [triangleCorners, boundary, loops] = [0, 0, 0];
    for (const v of piece) {
      seen.add(v);
      triangleCorners += fans.get(v).size;
      for (const [from, to] of fans.get(v)) piece.add(from).add(to);
      if (nextOnBoundary.has(v)) loops++;
      for (let at = v; nextOnBoundary.has(at); boundary++) {
        const next = nextOnBoundary.get(at);
        nextOnBoundary.delete(at);
        at = next;
      }
    }
    const euler = piece.size - (triangleCorners + boundary) / 2 + triangleCorners / 3;
    return [{ triangles: triangleCorners / 3, loops, genus: (2 - loops - euler) / 2 }];
  });
}

export const uncutPieces = (surface: Surface) =>
  manifoldPieces(surface.triangles.map((v) => surface.uncutVertex[v]));

export const pointAt = (positions: ArrayLike<number>, v: number) =>
  [0, 1, 2].map((axis) => positions[3 * v + axis]);

export const distance = (a: number[], b: number[]) => Math.hypot(...a.map((x, axis) => x - b[axis]));

/** Asserts everything that `Surface` promises, and returns its pieces. */
export function checkSurface(surface: Surface): Piece[] {
  const { mesh, positions, triangles, uncutVertex, sourceFace, sourceCorner, cornerVertex } = surface;
  const pieces = manifoldPieces(triangles);
  for (const { genus, loops } of pieces) assert(genus === 0 && loops > 0, `genus ${genus}, ${loops} loops`);
  assert.equal(uncutPieces(surface).length, pieces.length, 'a seam divides a piece');
  const vertexCount = positions.length / 3;
  assert.equal(new Set(triangles).size, vertexCount, 'a vertex is unused');
  assert.equal(uncutVertex.length, vertexCount);
  uncutVertex.forEach((first, v) => {
    assert(first <= v && uncutVertex[first] === first);
    assert.equal(distance(pointAt(positions, v), pointAt(positions, first)), 0);
  });
  assert.equal(cornerVertex.length, mesh.indices.length);
  assert(cornerVertex.every((v) => v < vertexCount));

  const start = (face: number) => mesh.faceStarts?.[face] ?? 3 * face;
  const reversed = new Set([...surface.reversedFaces, ...surface.backFaces]);
  const slack = 2e-6 * Array.from(mesh.positions).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  trianglesOf(sourceCorner).forEach((corners, t) => {
    const face = sourceFace[t];
    const rises = corners.filter((corner, i) => corner < corners[(i + 1) % 3]).length;
    assert.equal(rises, reversed.has(face) ? 1 : 2, 'a triangle runs against its face');
    corners.forEach((corner, i) => {
      assert(corner >= start(face) && corner < start(face + 1), 'a corner is of another face');
      assert.equal(cornerVertex[corner], triangles[3 * t + i], 'a corner has two vertices');
      const given = pointAt(mesh.positions, mesh.indices[corner]);
      assert(distance(given, pointAt(positions, cornerVertex[corner])) <= slack, 'a corner has moved');
    });
  });
  return pieces;
}
