import { DisjointSets } from '../topology.ts';

/** An evenly meshed tube scores about 0.7 for each width of its length, and a flat disk about 1 in all. */
const SUSPECT_SCORE = 2.5;

/** The triangles in breadth-first order from the marked boundary vertices, and each one's number of steps. */
function spreadFromRim(
  triangles: Uint32Array,
  twins: Int32Array,
  onRim: Uint8Array,
): [Uint32Array, Uint32Array] {
  const order = new Uint32Array(triangles.length / 3);
  const level = new Uint32Array(order.length);
  let count = 0;
  for (let h = twins.indexOf(-1); h >= 0; h = twins.indexOf(-1, h + 1)) {
    const t = Math.floor(h / 3);
    if (!onRim[triangles[h]] || level[t] > 0) continue;
    level[t] = 1;
    order[count++] = t;
  }
  for (let i = 0; i < count; i++) {
    for (let h = 3 * order[i]; h < 3 * order[i] + 3; h++) {
      const neighbour = Math.floor(twins[h] / 3);
      if (neighbour < 0 || level[neighbour] > 0) continue;
      level[neighbour] = level[order[i]] + 1;
      order[count++] = neighbour;
    }
  }
  return [order.subarray(0, count), level];
}

/**
 * A quick look for long thin limbs, by counting triangles instead of measuring them. Going inwards from the
 * outlines `onRim`, each step into a limb scores 1 over the number of triangles around it. Returns a vertex
 * of each part that is worth measuring properly.
 */
export function suspectLimbs(triangles: Uint32Array, twins: Int32Array, onRim: Uint8Array): number[] {
  const [order, level] = spreadFromRim(triangles, twins, onRim);
  const regions = new DisjointSets(level.length);
  const score = new Float64Array(level.length);
  const girth = new Uint32Array(level.length);
  const suspects: number[] = [];
  for (let end = order.length, start = end; end > 0; end = start) {
    const depth = level[order[end - 1]];
    while (start > 0 && level[order[start - 1]] === depth) {
      const t = order[--start];
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (twins[h] < 0 || level[Math.floor(twins[h] / 3)] < depth) continue;
        const a = regions.find(t);
        const b = regions.find(Math.floor(twins[h] / 3));
        if (a === b) continue;
        regions.join(a, b);
        score[Math.min(a, b)] = Math.max(score[a], score[b]);
      }
    }
    for (let i = start; i < end; i++) girth[regions.find(order[i])]++;
    for (let i = start; i < end; i++) {
      const region = regions.find(order[i]);
      if (girth[region] === 0) continue;
      // Fewer than three triangles cannot go round anything: they lie along a ridge.
      if (girth[region] > 2) score[region] += 1 / girth[region];
      girth[region] = 0;
      if (score[region] > SUSPECT_SCORE) suspects.push(triangles[3 * region]);
    }
  }
  return suspects;
}
