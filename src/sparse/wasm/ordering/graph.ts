// AssemblyScript.
import { Integers } from '../../../support/wasm/arrays';

/** A pattern as ../../pattern.ts lays it out: a row's first slot is its diagonal, and the rest its neighbours. */
export class Graph {
  constructor(
    public size: i32,
    public starts: Integers,
    public columns: Integers,
  ) {}
}
