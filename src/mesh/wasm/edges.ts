// AssemblyScript, for ../repair/edges.ts.
import { bytes, InOut, Integers, integers, List } from '../../support/wasm/arrays';
import { next, previous } from './topology';

export function edgeRings(triangles: Integers, vertexCount: i32): Integers {
  // At first `rings` holds one list for each vertex, of the half-edges whose lower end it is.
  const rings = integers(triangles.length);
  const heads = integers(vertexCount).fill(-1);
  for (let h = triangles.length - 1; h >= 0; h--) {
    const lower = min(triangles[h], triangles[next(h)]);
    rings[h] = heads[lower];
    heads[lower] = h;
  }
  const latest = integers(vertexCount);
  const latestFrom = integers(vertexCount).fill(-1);
  for (let lower = 0; lower < vertexCount; lower++) {
    for (let h = heads[lower]; h >= 0; ) {
      const following = rings[h];
      const upper = triangles[h] + triangles[next(h)] - lower;
      if (latestFrom[upper] === lower) {
        rings[h] = rings[latest[upper]];
        rings[latest[upper]] = h;
      } else rings[h] = h;
      latestFrom[upper] = lower;
      latest[upper] = h;
      h = following;
    }
  }
  return rings;
}

class PairedEdges {
  twins!: Integers;
  lastOfCrowded!: Integers;
  clashing!: Integers;
}

/** The twins, the last half-edge of each crowded ring, and the clashing half-edges. */
export function pairEdges(triangles: Integers, rings: Integers): PairedEdges {
  const twins = integers(rings.length).fill(-1);
  const crowded = new List();
  const clashing = new List();
  for (let h = 0; h < rings.length; h++) {
    const first = rings[h];
    if (first >= h) continue;
    if (rings[first] !== h) {
      crowded.push(h);
      continue;
    }
    twins[h] = first;
    twins[first] = h;
    if (triangles[h] === triangles[first]) clashing.push(h);
  }
  return { twins, lastOfCrowded: crowded.finish(), clashing: clashing.finish() };
}

export function splitFans(twins: Integers, triangles: InOut<Integers>, vertexCount: i32): i32 {
  const visited = bytes(triangles.length);
  const taken = bytes(vertexCount);
  let count = vertexCount;
  for (let first = 0; first < triangles.length; first++) {
    if (visited[first]) continue;
    const vertex = taken[triangles[first]] ? count++ : triangles[first];
    taken[triangles[first]] = 1;
    for (let h = first; h >= 0 && !visited[h]; h = twins[previous(h)]) {
      visited[h] = 1;
      triangles[h] = vertex;
    }
    for (let h = twins[first]; h >= 0 && !visited[next(h)]; h = twins[next(h)]) {
      visited[next(h)] = 1;
      triangles[next(h)] = vertex;
    }
  }
  return count;
}
