import type { Pattern } from './pattern.ts';

export const NEAR = 0;
export const FAR = 1;
export const SEPARATOR = 2;
/** Separators of larger parts, which no search may enter. */
export const REMOVED = 3;

/** How far from even a split may be: the smaller side's least share. */
const BALANCE = 0.25;
/** Parts this small are split by the first search alone. */
const SMALL_PART = 48;
/** Moves that a pass of refinement tries beyond its best split, for each vertex of the separator. */
const PATIENCE = 2;
const MAX_COST = 3;

/** Lower is better: a small separator between even sides. */
function score(near: number, far: number, separator: number): number {
  const uneven = Math.min(near, far) < BALANCE * (near + far);
  return (separator / (near * far + 1e-9)) * (uneven ? 100 : 1);
}

/** Splits connected parts of a graph by a level of a breadth-first search, then shortens the cut. */
export class SeparatorFinder {
  /** NEAR, FAR, SEPARATOR or REMOVED for each vertex. */
  readonly side: Uint8Array;
  /** The vertices of the last search, in the order reached. */
  readonly queue: Uint32Array;
  private readonly starts: Uint32Array;
  private readonly columns: Uint32Array;
  /** The search that last reached each vertex; removed vertices count as reached by all. */
  private readonly reachedBy: Int32Array;
  private readonly levelEnds: Uint32Array;
  private readonly distanceProduct: Float32Array;
  /** For separator vertices, the neighbours that would join the separator if the vertex left it. */
  private readonly cost: Int32Array;
  private readonly sizes = new Int32Array(3);
  private levels = 0;
  private searches = 0;

  constructor({ size, starts, columns }: Pattern) {
    this.starts = starts;
    this.columns = columns;
    this.side = new Uint8Array(size);
    this.queue = new Uint32Array(size);
    this.reachedBy = new Int32Array(size);
    this.levelEnds = new Uint32Array(size + 1);
    this.distanceProduct = new Float32Array(size);
    this.cost = new Int32Array(size);
  }

  remove(vertex: number): void {
    this.side[vertex] = REMOVED;
    this.reachedBy[vertex] = 2 ** 31 - 1;
  }

  /** Fills `queue` with the part that holds `root`, and returns its size. */
  search(root: number): number {
    const { starts, columns, queue, reachedBy, levelEnds } = this;
    const search = ++this.searches;
    let end = 1;
    let levels = 0;
    queue[0] = root;
    reachedBy[root] = search;
    for (let at = 0; at < end; ) {
      const levelEnd = end;
      levelEnds[levels++] = levelEnd;
      for (; at < levelEnd; at++) {
        const last = starts[queue[at] + 1];
        for (let slot = starts[queue[at]] + 1; slot < last; slot++) {
          const neighbour = columns[slot];
          if (reachedBy[neighbour] >= search) continue;
          reachedBy[neighbour] = search;
          queue[end++] = neighbour;
        }
      }
    }
    this.levels = levels;
    return end;
  }

  /** Sets `side` over the part just searched. Returns false if the part is too dense to have two sides. */
  split(size: number): boolean {
    const { queue, distanceProduct } = this;
    let best = this.takeBestLevel(size, Infinity);
    if (size > SMALL_PART) {
      for (let i = 0; i < size; i++) distanceProduct[queue[i]] = 1;
      for (let round = 0; round < 2; round++) {
        this.search(this.farthestFromAllRoots());
        best = this.takeBestLevel(size, best);
      }
    }
    if (best === Infinity) return false;
    let separator: number[] = [];
    for (let i = 0; i < size; i++) if (this.side[queue[i]] === SEPARATOR) separator.push(queue[i]);
    for (let pass = 0, idle = 0; pass < (size > SMALL_PART ? 8 : 1) && idle < 2; pass++) {
      const shorter = this.shiftTowards(pass % 2 === 0 ? NEAR : FAR, separator);
      idle = shorter ? 0 : idle + 1;
      separator = shorter ?? separator;
    }
    return true;
  }

  private farthestFromAllRoots(): number {
    const { queue, levelEnds, distanceProduct } = this;
    let farthest = queue[0];
    for (let level = 0, at = 0; level < this.levels; level++) {
      for (; at < levelEnds[level]; at++) {
        distanceProduct[queue[at]] *= level;
        if (distanceProduct[queue[at]] > distanceProduct[farthest]) farthest = queue[at];
      }
    }
    return farthest;
  }

  /** Adopts the last search's best level if it beats `scoreToBeat`, and returns the lower score. */
  private takeBestLevel(size: number, scoreToBeat: number): number {
    const { queue, levelEnds, side, sizes } = this;
    let best = scoreToBeat;
    for (let level = 1; level < this.levels - 1; level++) {
      const near = levelEnds[level - 1];
      const far = size - levelEnds[level];
      if (score(near, far, size - near - far) >= best) continue;
      best = score(near, far, size - near - far);
      sizes[NEAR] = near;
      sizes[FAR] = far;
      sizes[SEPARATOR] = size - near - far;
    }
    if (best === scoreToBeat) return best;
    for (let i = 0; i < size; i++)
      side[queue[i]] = i < sizes[NEAR] ? NEAR : i < size - sizes[FAR] ? SEPARATOR : FAR;
    return best;
  }

  /**
   * One pass of Fiduccia-Mattheyses: separator vertices move to side `to`, cheapest first, and pull their
   * neighbours on the other side in. Returns the best separator met, unless that is the one it began with.
   */
  private shiftTowards(to: number, separator: number[]): number[] | undefined {
    const { starts, columns, side, cost, sizes } = this;
    const from = 1 - to;
    const byCost: number[][] = [[], [], [], []];
    const enqueue = (vertex: number): void => {
      let count = 0;
      for (let slot = starts[vertex] + 1; slot < starts[vertex + 1]; slot++) {
        if (side[columns[slot]] === from) count++;
      }
      cost[vertex] = count;
      byCost[Math.min(count, MAX_COST)].push(vertex);
    };
    const pull = (vertex: number): void => {
      side[vertex] = SEPARATOR;
      enqueue(vertex);
      for (let slot = starts[vertex] + 1; slot < starts[vertex + 1]; slot++) {
        const neighbour = columns[slot];
        if (side[neighbour] === SEPARATOR && --cost[neighbour] < MAX_COST)
          byCost[cost[neighbour]].push(neighbour);
      }
    };
    for (const vertex of separator) enqueue(vertex);
    const moved: number[] = [];
    const pulled: number[] = [];
    let best = score(sizes[to], sizes[from], sizes[SEPARATOR]);
    let movedAtBest = 0;
    let pulledAtBest = 0;
    while (moved.length - movedAtBest <= PATIENCE * separator.length) {
      const vertex = byCost[0].pop() ?? byCost[1].pop() ?? byCost[2].pop() ?? byCost[3].pop();
      if (vertex === undefined) break;
      if (side[vertex] !== SEPARATOR) continue;
      side[vertex] = to;
      moved.push(vertex);
      for (let slot = starts[vertex] + 1; slot < starts[vertex + 1]; slot++) {
        if (side[columns[slot]] !== from) continue;
        pulled.push(columns[slot]);
        pull(columns[slot]);
      }
      const remaining = sizes[from] - pulled.length;
      if (remaining === 0) break;
      const now = score(sizes[to] + moved.length, remaining, sizes[SEPARATOR] + pulled.length - moved.length);
      if (now >= best) continue;
      best = now;
      movedAtBest = moved.length;
      pulledAtBest = pulled.length;
    }
    for (let i = movedAtBest; i < moved.length; i++) side[moved[i]] = SEPARATOR;
    for (let i = pulledAtBest; i < pulled.length; i++) side[pulled[i]] = from;
    if (movedAtBest === 0) return undefined;
    sizes[to] += movedAtBest;
    sizes[from] -= pulledAtBest;
    sizes[SEPARATOR] += pulledAtBest - movedAtBest;
    return separator.concat(pulled.slice(0, pulledAtBest)).filter((vertex) => side[vertex] === SEPARATOR);
  }
}
