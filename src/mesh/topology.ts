// Half-edge h belongs to triangle ⌊h / 3⌋ and runs from vertex triangles[h] to triangles[nextHalfEdge(h)].

export const nextHalfEdge = (h: number): number => (h % 3 === 2 ? h - 2 : h + 1);
export const previousHalfEdge = (h: number): number => (h % 3 === 0 ? h + 2 : h - 1);

/** A list for each of some items: item i owns `entries[starts[i]]` up to `entries[starts[i + 1]]`. */
export interface Lists {
  starts: Uint32Array;
  entries: Uint32Array;
}

/** For each key, the places where it occurs, in rising order. Over triangles: each vertex's half-edges. */
export function groupByKey(keys: ArrayLike<number>, keyCount: number): Lists {
  const starts = new Uint32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const free = starts.slice(0, keyCount);
  const entries = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) entries[free[keys[i]]++] = i;
  return { starts, entries };
}

/** For each half-edge of an oriented manifold mesh, the one that runs against it, or -1 on the boundary. */
export function findTwins(triangles: Uint32Array, vertexCount: number): Int32Array {
  const { starts, entries } = groupByKey(triangles, vertexCount);
  const twins = new Int32Array(triangles.length);
  const arrivingFrom = new Int32Array(vertexCount).fill(-1);
  for (let v = 0; v < vertexCount; v++) {
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const arriving = previousHalfEdge(entries[k]);
      arrivingFrom[triangles[arriving]] = arriving;
    }
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const candidate = arrivingFrom[triangles[nextHalfEdge(entries[k])]];
      twins[entries[k]] = candidate >= 0 && triangles[nextHalfEdge(candidate)] === v ? candidate : -1;
    }
  }
  return twins;
}

/** The boundary loops as lists of vertices, each running with the mesh on its left. */
export function boundaryLoops(triangles: Uint32Array, twins: Int32Array): Uint32Array[] {
  const loops: Uint32Array[] = [];
  const seen = new Uint8Array(twins.length);
  for (let first = 0; first < twins.length; first++) {
    if (twins[first] >= 0 || seen[first]) continue;
    const loop: number[] = [];
    for (let h = first; !seen[h]; ) {
      seen[h] = 1;
      loop.push(triangles[h]);
      h = nextHalfEdge(h);
      while (twins[h] >= 0) h = nextHalfEdge(twins[h]);
    }
    loops.push(Uint32Array.from(loop));
  }
  return loops;
}

/** Disjoint sets of the numbers below `size`; a set is named by its smallest member. */
export class DisjointSets {
  private readonly parent: Uint32Array;

  constructor(size: number) {
    this.parent = new Uint32Array(size);
    for (let i = 0; i < size; i++) this.parent[i] = i;
  }

  find(member: number): number {
    const { parent } = this;
    let at = member;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** Returns false if the two were in one set already. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    this.parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  }
}

export interface Pieces {
  count: number;
  /** The piece of each vertex; pieces are numbered by their first vertex. */
  ofVertex: Uint32Array;
}

export function connectedPieces(triangles: Uint32Array, vertexCount: number): Pieces {
  const sets = new DisjointSets(vertexCount);
  for (let h = 0; h < triangles.length; h += 3) {
    sets.join(triangles[h], triangles[h + 1]);
    sets.join(triangles[h], triangles[h + 2]);
  }
  const ofVertex = new Uint32Array(vertexCount);
  let count = 0;
  for (let v = 0; v < vertexCount; v++) {
    const root = sets.find(v);
    ofVertex[v] = root === v ? count++ : ofVertex[root];
  }
  return { count, ofVertex };
}

/** The directed edges of loops of point numbers, as `triangulateRegion` takes them. */
export function loopEdges(loops: readonly ArrayLike<number>[]): Uint32Array {
  const edges: number[] = [];
  for (const loop of loops) {
    for (let i = 0; i < loop.length; i++) edges.push(loop[i], loop[(i + 1) % loop.length]);
  }
  return Uint32Array.from(edges);
}
