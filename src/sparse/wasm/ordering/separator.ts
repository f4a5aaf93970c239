// AssemblyScript.
import { arrayOf } from '../../../support/wasm/arrays';
import { Cut, FAR, NEAR, SEPARATOR, score } from './cut';
import { Graph } from './graph';
import { Search } from './search';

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
    for (let pass = 0, idle = 0; pass < (size > SMALL_PART ? MAX_PASSES : 1) && idle < 2; pass++) {
      idle = this.cut.shiftTowards(pass % 2 === 0 ? NEAR : FAR) ? 0 : idle + 1;
    }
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
