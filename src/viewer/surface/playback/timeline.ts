import { signal } from '@preact/signals-core';
import type { Snapshot } from './snapshot.ts';

const BUDGET_BYTES = 96 * 2 ** 20;

function bytesOf(snapshots: Snapshot[]): number {
  const arrays = new Set(
    snapshots.flatMap(({ points, depths, diffused, densities, stretches, seaTriangles }) => [
      points,
      depths,
      diffused,
      densities,
      stretches,
      seaTriangles,
    ]),
  );
  return [...arrays].reduce((total, array) => total + (array?.byteLength ?? 0), 0);
}

/** The iterations of one run. Past its budget it keeps the first, the last and an even spread between. */
export class Timeline {
  /** In order of their steps. */
  readonly snapshots = signal<readonly Snapshot[]>([]);
  /** Every iteration's figures, whether or not its snapshot is kept. */
  readonly errors: Pick<Snapshot, 'step' | 'stage' | 'error' | 'backend' | 'seconds' | 'quality'>[] = [];
  private readonly budgetBytes: number;

  constructor(budgetBytes = BUDGET_BYTES) {
    this.budgetBytes = budgetBytes;
  }

  /** It takes the place of any with the same step. */
  add(snapshot: Snapshot): void {
    const { step, stage, error, backend, seconds, quality } = snapshot;
    if (this.errors.at(-1)?.step === step) this.errors.pop();
    this.errors.push({ step, stage, error, backend, seconds, quality });
    const kept = [...this.snapshots.peek().filter((each) => each.step !== step), snapshot];
    while (kept.length > 2 && bytesOf(kept) > this.budgetBytes) {
      const gaps = kept.slice(2).map((after, i) => after.step - kept[i].step);
      kept.splice(1 + gaps.indexOf(Math.min(...gaps)), 1);
    }
    this.snapshots.value = kept;
  }
}
