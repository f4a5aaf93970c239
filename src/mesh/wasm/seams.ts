// AssemblyScript, for ../cut/. Its `CutGraph` and `SeamTree` describe the arrays.
import {
  Bytes,
  bytes,
  cutTo,
  Indices,
  Integers,
  integers,
  List,
  Reals,
  reals,
} from '../../support/wasm/arrays';
import { spaceDistance } from './geometry';
import { countingNumbers, join, next, roughlyDescending, setOf } from './topology';

export function twiceVerticesLessFaces(triangles: Integers, pieceOf: Integers, pieceCount: i32): Integers {
  const totals = integers(pieceCount);
  for (let v = 0; v < pieceOf.length; v++) totals[pieceOf[v]] += 2;
  for (let h = 0; h < triangles.length; h += 3) totals[pieceOf[triangles[h]]]--;
  return totals;
}

export function markDiagonals(twins: Integers, sourceCorner: Integers): Bytes {
  const isDiagonal = bytes(twins.length);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] < 0 || sourceCorner[next(h)] !== sourceCorner[twins[h]]) continue;
    isDiagonal[h] = u8(sourceCorner[h] === sourceCorner[next(twins[h])]);
  }
  return isDiagonal;
}

class Measures {
  lengths!: Reals;
  areas!: Reals;
}

/** The lengths of the half-edges and the areas of the triangles. */
export function measureAtUnitArea(
  positions: Reals,
  triangles: Integers,
  pieceOf: Integers,
  areas: Reals,
  pieceAreas: Reals,
): Measures {
  const lengths = reals(triangles.length);
  for (let h = 0; h < triangles.length; h++)
    lengths[h] =
      spaceDistance(positions, triangles[h], triangles[next(h)]) /
      Math.sqrt(pieceAreas[pieceOf[triangles[h]]]);
  for (let t = 0; t < areas.length; t++) areas[t] /= pieceAreas[pieceOf[triangles[3 * t]]];
  return { lengths, areas };
}

/** Each of the `entries` once, in the order of their first use. They are below `count`. */
export function inOrderOfUse(entries: Integers, count: i32): Indices {
  const isUsed = bytes(count);
  const used = new List();
  for (let i = 0; i < entries.length; i++) {
    if (!isUsed[entries[i]]) used.push(entries[i]);
    isUsed[entries[i]] = 1;
  }
  return used.finish();
}

/**
 * Edges which, with the ways from both their ends to the seams, make arcs that can all be cut without dividing
 * a piece; the shortest arc first. This is Erickson and Whittlesey's greedy tree-cotree decomposition.
 */
export function findArcs(
  triangles: Integers,
  twins: Integers,
  pieceOf: Integers,
  lengths: Reals,
  isDiagonal: Bytes,
  distance: Reals,
  arrival: Integers,
  isSeam: Bytes,
  remaining: Integers,
): Indices {
  const cotree = countingNumbers(triangles.length / 3);
  const candidates = integers(triangles.length >> 1);
  const arcLengths = reals(candidates.length);
  let count = 0;
  for (let h = 0; h < triangles.length; h++) {
    const from = triangles[h];
    const to = triangles[next(h)];
    if (twins[h] < h || remaining[pieceOf[from]] === 0) continue;
    if (isDiagonal[h]) join(cotree, h / 3, twins[h] / 3);
    else if (!isSeam[h] && arrival[to] !== h && arrival[from] !== twins[h]) {
      candidates[count] = h;
      arcLengths[count++] = distance[from] + lengths[h] + distance[to];
    }
  }
  const longestFirst = roughlyDescending(cutTo(arcLengths, count));
  const arcs = new List();
  for (let i = 0; i < count; i++) {
    const h = candidates[longestFirst[i]];
    if (!join(cotree, h / 3, twins[h] / 3)) arcs.push(h);
  }
  return arcs.finish().reverse();
}

/** An evenly meshed tube scores about 0.7 for each width of its length, and a flat disk about 1 in all. */
const SUSPECT_SCORE = 2.5;

/** The triangles in breadth-first order from the marked boundary vertices. `level` gets each one's number of steps. */
function spreadFromRim(triangles: Integers, twins: Integers, onRim: Bytes, level: Integers): Integers {
  const order = integers(level.length);
  let count = 0;
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] >= 0 || !onRim[triangles[h]] || level[h / 3] > 0) continue;
    level[h / 3] = 1;
    order[count++] = h / 3;
  }
  for (let i = 0; i < count; i++) {
    for (let h = 3 * order[i]; h < 3 * order[i] + 3; h++) {
      if (twins[h] < 0 || level[twins[h] / 3] > 0) continue;
      level[twins[h] / 3] = level[order[i]] + 1;
      order[count++] = twins[h] / 3;
    }
  }
  return cutTo(order, count);
}

/**
 * A quick look for long thin limbs, by counting triangles instead of measuring them. Going inwards from the
 * outlines `onRim`, each step into a limb scores 1 over the number of triangles around it. Returns a vertex
 * of each part that is worth measuring properly.
 */
export function suspectLimbs(triangles: Integers, twins: Integers, onRim: Bytes): Indices {
  const level = integers(triangles.length / 3);
  const order = spreadFromRim(triangles, twins, onRim, level);
  const regions = countingNumbers(level.length);
  const score = reals(level.length);
  const girth = integers(level.length);
  const suspects = new List();
  for (let end = order.length, start = end; end > 0; end = start) {
    const depth = level[order[end - 1]];
    while (start > 0 && level[order[start - 1]] === depth) {
      const t = order[--start];
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (twins[h] < 0 || level[twins[h] / 3] < depth) continue;
        const a = setOf(regions, t);
        const b = setOf(regions, twins[h] / 3);
        if (a === b) continue;
        join(regions, a, b);
        score[min(a, b)] = max(score[a], score[b]);
      }
    }
    for (let i = start; i < end; i++) girth[setOf(regions, order[i])]++;
    for (let i = start; i < end; i++) {
      const region = setOf(regions, order[i]);
      if (girth[region] === 0) continue;
      // Fewer than three triangles cannot go round anything: they lie along a ridge.
      if (girth[region] > 2) score[region] += 1 / f64(girth[region]);
      girth[region] = 0;
      if (score[region] > SUSPECT_SCORE) suspects.push(triangles[3 * region]);
    }
  }
  return suspects.finish();
}
