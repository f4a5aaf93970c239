// AssemblyScript, for ../cut/seams.ts.
import { Bytes, cutTo, Indices, Integers, integers, List, reals } from '../../support/wasm/arrays';
import { countingNumbers, join, setOf } from './topology';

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
