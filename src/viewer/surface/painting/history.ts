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

export const isSamePainting = (a: Painting, b?: Painting): boolean =>
  b !== undefined &&
  JSON.stringify(a.marks) === JSON.stringify(b.marks) &&
  (a.weights === b.weights || a.weights.every((weight, face) => weight === b.weights[face]));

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
    this.capacity = Math.max(
      LEAST_STATES,
      Math.min(MOST_STATES, Math.floor(budgetBytes / paintings[0].weights.byteLength)),
    );
  }

  /** Does nothing if they are what is there already. */
  commit(weights: Float64Array, marks: Marks = this.marks.peek()): void {
    const { paintings, at } = this.state.peek();
    const isSame = weights.every((weight, face) => weight === paintings[at].weights[face]);
    if (isSame && JSON.stringify(marks) === JSON.stringify(paintings[at].marks)) return;
    const kept = [
      ...paintings.slice(0, at + 1),
      { weights: isSame ? paintings[at].weights : weights, marks },
    ].slice(-this.capacity);
    this.state.value = { paintings: kept, at: kept.length - 1 };
  }

  mark(change: (marks: Marks) => Marks): void {
    this.commit(this.weights.peek(), change(this.marks.peek()));
  }

  /** Up to `count` paintings that Undo leads to, and as many for Redo, in the order in which they were made. */
  around(count: number): { earlier: Painting[]; later: Painting[] } {
    const { paintings, at } = this.state.value;
    return { earlier: paintings.slice(0, at).slice(-count), later: paintings.slice(at + 1, at + 1 + count) };
  }

  undo(): void {
    if (this.canUndo.peek()) this.move(-1);
  }

  redo(): void {
    if (this.canRedo.peek()) this.move(1);
  }

  private move(by: number): void {
    const { paintings, at } = this.state.peek();
    this.state.value = { paintings, at: at + by };
  }
}
