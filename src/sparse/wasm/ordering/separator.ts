// AssemblyScript.
import { arrayOf, Integers, integers, List } from '../../../support/wasm/arrays';
import { Graph, Search } from './search';

const NEAR: i32 = 0;
const FAR: i32 = 1;
export const SEPARATOR: i32 = 2;
/** Separators of larger parts, and leaves that have been ordered. */
export const REMOVED: i32 = 3;

/** How far from even a cut may be: the smaller side's least share. */
const BALANCE: f64 = 0.25;
/** Moves that a pass tries beyond its best cut, for each vertex of the separator. */
const PATIENCE: i32 = 2;
const MAX_COST: i32 = 3;

/** Lower is better: a small separator between even sides. */
function score(near: f64, far: f64, separator: f64): f64 {
  return (separator / (near * far)) * (min(near, far) < BALANCE * (near + far) ? 100 : 1);
}

/** Two sides of a part and the separator between them, which Fiduccia-Mattheyses passes shorten. */
export class Cut {
  /** NEAR, FAR, SEPARATOR or REMOVED for each vertex. */
  side: Integers;
  /** The sizes of NEAR and FAR. */
  sizes: Integers = integers(2);
  separator: List = new List();
  /** For separator vertices, the neighbours that would join the separator if the vertex left it. */
  private cost: Integers;
  private byCost: StaticArray<List> = [new List(), new List(), new List(), new List()];
  private moved: List = new List();
  private pulled: List = new List();

  constructor(private graph: Graph) {
    this.side = integers(graph.size);
    this.cost = integers(graph.size);
  }

  /**
   * Separator vertices move to side `to`, cheapest first, and pull their neighbours on the other side in.
   * Keeps the best cut met, and returns false if that is the one it began with.
   */
  shiftTowards(to: i32): bool {
    const from = 1 - to;
    const separator = this.separator;
    const moved = this.moved;
    const pulled = this.pulled;
    moved.length = 0;
    pulled.length = 0;
    for (let cost = 0; cost <= MAX_COST; cost++) this.byCost[cost].length = 0;
    for (let i = 0; i < separator.length; i++) this.enqueue(separator.items[i], from);
    let best = score(this.sizes[to], this.sizes[from], separator.length);
    let movedAtBest = 0;
    let pulledAtBest = 0;
    while (moved.length - movedAtBest <= PATIENCE * separator.length && this.moveCheapest(to)) {
      const remaining = this.sizes[from] - pulled.length;
      if (remaining === 0) break;
      const now = score(
        this.sizes[to] + moved.length,
        remaining,
        separator.length + pulled.length - moved.length,
      );
      if (now >= best) continue;
      best = now;
      movedAtBest = moved.length;
      pulledAtBest = pulled.length;
    }
    while (moved.length > movedAtBest) this.side[moved.pop()] = SEPARATOR;
    while (pulled.length > pulledAtBest) this.side[pulled.pop()] = from;
    this.sizes[to] += movedAtBest;
    this.sizes[from] -= pulledAtBest;
    while (pulled.length > 0) separator.push(pulled.pop());
    let kept = 0;
    for (let i = 0; i < separator.length; i++)
      if (this.side[separator.items[i]] === SEPARATOR) separator.items[kept++] = separator.items[i];
    separator.length = kept;
    return movedAtBest > 0;
  }

  private enqueue(vertex: i32, from: i32): void {
    const starts = this.graph.starts;
    let count = 0;
    for (let slot = starts[vertex] + 1; slot < starts[vertex + 1]; slot++)
      count += i32(this.side[this.graph.columns[slot]] === from);
    this.cost[vertex] = count;
    this.byCost[min(count, MAX_COST)].push(vertex);
  }

  private moveCheapest(to: i32): bool {
    const starts = this.graph.starts;
    const columns = this.graph.columns;
    for (let cost = 0; cost <= MAX_COST; cost++) {
      const candidates = this.byCost[cost];
      while (candidates.length > 0) {
        const vertex = candidates.pop();
        if (this.side[vertex] !== SEPARATOR) continue;
        this.side[vertex] = to;
        this.moved.push(vertex);
        for (let slot = starts[vertex] + 1; slot < starts[vertex + 1]; slot++)
          if (this.side[columns[slot]] === 1 - to) this.pull(columns[slot], 1 - to);
        return true;
      }
    }
    return false;
  }

  private pull(vertex: i32, from: i32): void {
    const starts = this.graph.starts;
    this.side[vertex] = SEPARATOR;
    this.pulled.push(vertex);
    this.enqueue(vertex, from);
    for (let slot = starts[vertex] + 1; slot < starts[vertex + 1]; slot++) {
      const neighbour = this.graph.columns[slot];
      if (this.side[neighbour] !== SEPARATOR) continue;
      this.cost[neighbour] -= 1;
      if (this.cost[neighbour] < MAX_COST) this.byCost[this.cost[neighbour]].push(neighbour);
    }
  }
}

/** Parts this small are split by the first search alone. */
const SMALL_PART: i32 = 48;
const MAX_PASSES: i32 = 8;

/** Splits connected parts of a graph at the best level of a few searches, and then shortens the cut. */
export class SeparatorFinder {
  search: Search;
  cut: Cut;
  private distanceProduct: StaticArray<f32>;

  constructor(graph: Graph) {
    this.search = new Search(graph);
    this.cut = new Cut(graph);
    this.distanceProduct = arrayOf<f32>(graph.size);
  }

  /** Sets the cut over the part just searched. Returns false if the part is too dense to have two sides. */
  split(size: i32): bool {
    let best = this.takeBestLevel(size, Infinity);
    if (size > SMALL_PART) {
      for (let i = 0; i < size; i++) this.distanceProduct[this.search.queue[i]] = 1;
      for (let round = 0; round < 2; round++) {
        this.search.run(this.farthestFromAllRoots());
        best = this.takeBestLevel(size, best);
      }
    }
    if (best === Infinity) return false;
    for (let pass = 0, idle = 0; pass < (size > SMALL_PART ? MAX_PASSES : 1) && idle < 2; pass++)
      idle = this.cut.shiftTowards(pass % 2 === 0 ? NEAR : FAR) ? 0 : idle + 1;
    return true;
  }

  private farthestFromAllRoots(): i32 {
    const search = this.search;
    const product = this.distanceProduct;
    let farthest = search.queue[0];
    for (let level = 0, at = 0; level < search.levels; level++) {
      for (; at < search.levelEnds[level]; at++) {
        const vertex = search.queue[at];
        product[vertex] *= f32(level);
        if (product[vertex] > product[farthest]) farthest = vertex;
      }
    }
    return farthest;
  }

  /** Adopts the last search's best level if it beats `scoreToBeat`, and returns the lower score. */
  private takeBestLevel(size: i32, scoreToBeat: f64): f64 {
    const search = this.search;
    const cut = this.cut;
    let best = scoreToBeat;
    for (let level = 1; level < search.levels - 1; level++) {
      const near = search.levelEnds[level - 1];
      const far = size - search.levelEnds[level];
      if (score(near, far, size - near - far) >= best) continue;
      best = score(near, far, size - near - far);
      cut.sizes[NEAR] = near;
      cut.sizes[FAR] = far;
    }
    if (best === scoreToBeat) return best;
    cut.separator.length = 0;
    for (let i = 0; i < size; i++) {
      const side = i < cut.sizes[NEAR] ? NEAR : i < size - cut.sizes[FAR] ? SEPARATOR : FAR;
      cut.side[search.queue[i]] = side;
      if (side === SEPARATOR) cut.separator.push(search.queue[i]);
    }
    return best;
  }
}
