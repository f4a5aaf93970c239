// AssemblyScript.
import { Integers, integers } from '../../../support/wasm/arrays';

/** A pattern as ../../pattern.ts lays it out: a row's first slot is its diagonal, and the rest its neighbours. */
export class Graph {
  size!: i32;
  starts!: Integers;
  columns!: Integers;
}

/** Breadth-first search of a graph from which vertices are being removed. */
export class Search {
  /** The vertices of the last search, in the order reached. */
  queue: Integers;
  /** Where in `queue` each of its levels ends. */
  levelEnds: Integers;
  levels: i32 = 0;
  /** The search that last reached each vertex; removed vertices count as reached by all. */
  private reachedBy: Integers;
  private searches: i32 = 0;

  constructor(private graph: Graph) {
    this.queue = integers(graph.size + 1);
    this.levelEnds = integers(graph.size + 1);
    this.reachedBy = integers(graph.size);
  }

  remove(vertex: i32): void {
    this.reachedBy[vertex] = i32.MAX_VALUE;
  }

  /** Fills `queue` with the part that holds `root`, and returns its size. */
  run(root: i32): i32 {
    const starts = this.graph.starts;
    const columns = this.graph.columns;
    const queue = this.queue;
    const reachedBy = this.reachedBy;
    const search = ++this.searches;
    let end = 1;
    queue[0] = root;
    reachedBy[root] = search;
    this.levels = 0;
    for (let at = 0; at < end; ) {
      const levelEnd = end;
      this.levelEnds[this.levels++] = levelEnd;
      for (; at < levelEnd; at++) {
        const rowEnd = starts[queue[at] + 1];
        for (let slot = starts[queue[at]] + 1; slot < rowEnd; slot++) {
          const neighbour = columns[slot];
          // Without a branch, since none could be predicted.
          const last = reachedBy[neighbour];
          queue[end] = neighbour;
          end += i32(last < search);
          reachedBy[neighbour] = max(last, search);
        }
      }
    }
    return end;
  }
}
