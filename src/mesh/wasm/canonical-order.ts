// AssemblyScript, for ../align/canonical-order.ts.
import { bytes, Indices, Integers, integers, Reals, reals } from '../../support/wasm/arrays';
import { spaceDistance } from './geometry';
import { next, previous } from './topology';

/** Scores this close are a tie, as on a symmetric mesh. The first wins, whatever a file's rounding says. */
const TIE = 1e-4;

/** Each vertex's distance from the mean of its piece, plus the mean of those distances. Copies of a piece agree. */
function remoteness(positions: Reals, pieceOf: Integers, pieceCount: i32): Reals {
  const far = reals(pieceOf.length);
  const counts = reals(pieceCount);
  for (let v = 0; v < far.length; v++) counts[pieceOf[v]]++;
  for (let k = 0; k < 3; k++) {
    const sums = reals(pieceCount);
    for (let v = 0; v < far.length; v++) sums[pieceOf[v]] += positions[3 * v + k];
    for (let v = 0; v < far.length; v++) {
      const offset = positions[3 * v + k] - sums[pieceOf[v]] / counts[pieceOf[v]];
      far[v] += offset * offset;
    }
  }
  const totals = reals(pieceCount);
  for (let v = 0; v < far.length; v++) totals[pieceOf[v]] += Math.sqrt(far[v]);
  for (let v = 0; v < far.length; v++) far[v] = Math.sqrt(far[v]) + totals[pieceOf[v]] / counts[pieceOf[v]];
  return far;
}

class Order {
  vertices!: Indices;
  ranks!: Indices;
  halfEdges!: Indices;
}

export function canonicalOrder(
  positions: Reals,
  triangles: Integers,
  twins: Integers,
  pieceOf: Integers,
  pieceCount: i32,
): Order {
  const far = remoteness(positions, pieceOf, pieceCount);
  const roots = integers(pieceCount);
  const scores = reals(pieceCount).fill(-1);
  for (let h = 0; h < triangles.length; h++) {
    const a = triangles[h];
    const b = triangles[next(h)];
    const size = 2 * spaceDistance(positions, a, b) + spaceDistance(positions, b, triangles[previous(h)]);
    const score = size * (2 * far[a] + far[b]);
    if (score <= (1 + TIE) * scores[pieceOf[a]]) continue;
    scores[pieceOf[a]] = score;
    roots[pieceOf[a]] = h;
  }
  const halfEdges = integers(triangles.length);
  const vertices = integers(far.length);
  const ranks = integers(far.length).fill(-1);
  const isSeen = bytes(triangles.length / 3);
  for (let piece = 0, done = 0, queued = 0, ranked = 0; piece < pieceCount || done < queued; ) {
    let h = done < queued ? twins[halfEdges[done++]] : roots[piece++];
    if (h < 0 || isSeen[h / 3]) continue;
    isSeen[h / 3] = 1;
    for (let k = 0; k < 3; k++, h = next(h)) {
      halfEdges[queued++] = h;
      if (ranks[triangles[h]] >= 0) continue;
      vertices[ranked] = triangles[h];
      ranks[triangles[h]] = ranked++;
    }
  }
  return { vertices, ranks, halfEdges };
}
