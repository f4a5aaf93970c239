import { computed, type Signal, signal } from '@preact/signals-core';
import type { Marks } from './marks.ts';

const BUDGET_BYTES = 128 * 2 ** 20;
const MOST_STATES = 200;
const LEAST_STATES = 3;

/** It is never changed. */
export interface Painting {
  /** For each face. */
  weights: Float64Array;
  marks: Marks;
}

export const isSameArray = (a: Float64Array | Uint32Array, b: Float64Array | Uint32Array): boolean =>
  a === b || (a.length === b.length && a.every((value, i) => value === b[i]));

export const isSamePainting = (a: Painting, b?: Painting): boolean =>
  b !== undefined && JSON.stringify(a.marks) === JSON.stringify(b.marks) && isSameArray(a.weights, b.weights);

/** The paintings so far, for undo and redo. */
export class History {
  private readonly state: Signal<{ paintings: Painting[]; at: number }>;
  private readonly capacity: number;
  readonly painting = computed(() => this.state.value.paintings[this.state.value.at]);
  readonly weights = computed(() => this.painting.value.weights);
  readonly marks = computed(() => this.painting.value.marks);
  readonly canUndo = computed(() => this.state.value.at > 0);
  readonly canRedo = computed(() => this.state.value.at < this.state.value.paintings.length - 1);

  constructor(paintings: Painting[], at = paintings.length - 1, budgetBytes = BUDGET_BYTES) {
    this.state = signal({ paintings: paintings.map(({ weights, marks }) => ({ weights, marks })), at });
    const fitting = Math.floor(budgetBytes / paintings[0].weights.byteLength);
    this.capacity = Math.max(LEAST_STATES, Math.min(MOST_STATES, fitting));
  }

  /** Does nothing if they are what is there already. */
  commit(weights: Float64Array, marks: Marks = this.marks.peek()): void {
    const { paintings, at } = this.state.peek();
    const last = paintings[at];
    const painting = { weights: isSameArray(weights, last.weights) ? last.weights : weights, marks };
    if (isSamePainting(painting, last)) return;
    const kept = [...paintings.slice(0, at + 1), painting].slice(-this.capacity);
    this.state.value = { paintings: kept, at: kept.length - 1 };
  }

  /** Changes some of the marks. */
  mark(change: (marks: Marks) => Partial<Marks>): void {
    const { weights, marks } = this.painting.peek();
    this.commit(weights, { ...marks, ...change(marks) });
  }

  /** Up to `count` paintings that Undo leads to, and as many for Redo, in the order in which they were made. */
  around(count: number): { earlier: Painting[]; later: Painting[] } {
    const { paintings, at } = this.state.value;
    return { earlier: paintings.slice(0, at).slice(-count), later: paintings.slice(at + 1, at + 1 + count) };
  }

  undo(): void {
    if (this.canUndo.peek()) this.state.value = { ...this.state.peek(), at: this.state.peek().at - 1 };
  }

  redo(): void {
    if (this.canRedo.peek()) this.state.value = { ...this.state.peek(), at: this.state.peek().at + 1 };
  }
}
