// AssemblyScript, for ../topology.ts.
import { Indices, Integers, integers, Out, Reals } from '../../support/wasm/arrays';

export function next(h: i32): i32 {
  return h % 3 === 2 ? h - 2 : h + 1;
}

export function previous(h: i32): i32 {
  return h % 3 === 0 ? h + 2 : h - 1;
}

export function countingNumbers(count: i32): Indices {
  const numbers = integers(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

/** Disjoint sets are an array of `parents`, which starts as the counting numbers. A set's name is its smallest member. */
export function setOf(parents: Integers, member: i32): i32 {
  let at = member;
  while (parents[at] !== at) {
    parents[at] = parents[parents[at]];
    at = parents[at];
  }
  return at;
}

/** Returns false if the two were in one set already. */
export function join(parents: Integers, a: i32, b: i32): bool {
  const first = setOf(parents, a);
  const second = setOf(parents, b);
  parents[max(first, second)] = min(first, second);
  return first !== second;
}

/** Fills `starts`, which holds zeros, and returns the entries. */
export function group(keys: Integers, starts: Integers): Integers {
  for (let i = 0; i < keys.length; i++) starts[keys[i]]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const entries = integers(keys.length);
  for (let i = keys.length - 1; i >= 0; i--) entries[--starts[keys[i]]] = i;
  return entries;
}

/** The places of `values` from the largest to the smallest, in linear time. Close values may change places. */
export function roughlyDescending(values: Reals): Integers {
  const buckets = max(values.length, 4096);
  let largest = f64.MIN_VALUE;
  for (let i = 0; i < values.length; i++) largest = max(largest, values[i]);
  const keys = integers(values.length);
  for (let i = 0; i < values.length; i++) keys[i] = i32((1 - values[i] / largest) * (buckets - 1));
  return group(keys, integers(buckets + 1));
}

class Lists {
  starts!: Indices;
  entries!: Indices;
}

export function groupByKey(keys: Integers, keyCount: i32): Lists {
  const starts = integers(keyCount + 1);
  return { starts, entries: group(keys, starts) };
}

export function findTwins(triangles: Integers, vertexCount: i32): Integers {
  const starts = integers(vertexCount + 1);
  const leaving = group(triangles, starts);
  const twins = integers(triangles.length);
  const arrivingFrom = integers(vertexCount).fill(-1);
  for (let v = 0; v < vertexCount; v++) {
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const arriving = previous(leaving[k]);
      arrivingFrom[triangles[arriving]] = arriving;
    }
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const candidate = arrivingFrom[triangles[next(leaving[k])]];
      twins[leaving[k]] = candidate >= 0 && triangles[next(candidate)] === v ? candidate : -1;
    }
  }
  return twins;
}

export function connectedPieces(triangles: Integers, ofVertex: Out<Integers>): i32 {
  const sets = countingNumbers(ofVertex.length);
  for (let h = 0; h < triangles.length; h += 3) {
    join(sets, triangles[h], triangles[h + 1]);
    join(sets, triangles[h], triangles[h + 2]);
  }
  let count = 0;
  for (let v = 0; v < ofVertex.length; v++) {
    const root = setOf(sets, v);
    ofVertex[v] = root === v ? count++ : ofVertex[root];
  }
  return count;
}

/** Whether the twins pair up, and the triangles around each vertex form exactly one fan. */
export function isManifold(triangles: Integers, twins: Integers, vertexCount: i32): bool {
  const fanStart = integers(vertexCount).fill(-1);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] >= 0 && (twins[h] === h || twins[twins[h]] !== h)) return false;
    if (twins[h] < 0 || fanStart[triangles[h]] < 0) fanStart[triangles[h]] = h;
  }
  let corners = 0;
  for (let v = 0; v < vertexCount; v++) {
    let h = fanStart[v];
    if (h < 0) return false;
    do {
      corners++;
      h = twins[previous(h)];
    } while (h >= 0 && h !== fanStart[v]);
  }
  return corners === triangles.length;
}
