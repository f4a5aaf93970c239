import { signal } from '@preact/signals-core';
import type { Snapshot } from './snapshot.ts';

const BUDGET_BYTES = 64 * 2 ** 20;

const bytesOf = ({ points, densities, stretches, seaTriangles }: Snapshot): number =>
  points.byteLength + densities.byteLength + stretches.byteLength + seaTriangles.byteLength;

/** The iterations of one run. Past its budget it keeps the first, the last and an even spread between. */
export class Timeline {
  /** In order of their steps. */
  readonly snapshots = signal<readonly Snapshot[]>([]);
  /** Every iteration's error, whether or not its snapshot is kept. */
  readonly errors: Pick<Snapshot, 'step' | 'stage' | 'error'>[] = [];
  private readonly budgetBytes: number;

  constructor(budgetBytes = BUDGET_BYTES) {
    this.budgetBytes = budgetBytes;
  }

  add(snapshot: Snapshot): void {
    const { step, stage, error } = snapshot;
    this.errors.push({ step, stage, error });
    const kept = [...this.snapshots.peek(), snapshot];
    let bytes = kept.reduce((total, each) => total + bytesOf(each), 0);
    while (bytes > this.budgetBytes && kept.length > 2) {
      const gaps = kept.slice(2).map((after, i) => after.step - kept[i].step);
      bytes -= bytesOf(kept.splice(1 + gaps.indexOf(Math.min(...gaps)), 1)[0]);
    }
    this.snapshots.value = kept;
  }
}
