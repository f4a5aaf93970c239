import { computed, type Signal, signal } from '@preact/signals-core';

const BUDGET_BYTES = 128 * 2 ** 20;
const MOST_STATES = 200;
const LEAST_STATES = 3;

/** The paintings so far, for undo and redo. A painting is a weight for each face and is never changed. */
export class History {
  private readonly state: Signal<{ paintings: Float64Array[]; at: number }>;
  private readonly capacity: number;
  readonly weights = computed(() => this.state.value.paintings[this.state.value.at]);
  readonly canUndo = computed(() => this.state.value.at > 0);
  readonly canRedo = computed(() => this.state.value.at < this.state.value.paintings.length - 1);

  constructor(first: Float64Array, budgetBytes = BUDGET_BYTES) {
    this.state = signal({ paintings: [first], at: 0 });
    this.capacity = Math.max(LEAST_STATES, Math.min(MOST_STATES, Math.floor(budgetBytes / first.byteLength)));
  }

  /** Does nothing if `weights` are what is there already. */
  commit(weights: Float64Array): void {
    const { paintings, at } = this.state.peek();
    if (weights.every((weight, face) => weight === paintings[at][face])) return;
    const kept = [...paintings.slice(0, at + 1), weights].slice(-this.capacity);
    this.state.value = { paintings: kept, at: kept.length - 1 };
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
