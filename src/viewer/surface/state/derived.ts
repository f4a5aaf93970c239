import { computed, effect, type ReadonlySignal, signal } from '@preact/signals-core';
import { isCancellation } from '../../shell/worker-calls.ts';

/** The result of a slow job, which is kept up to date with its input for as long as it is wanted. */
export class Derived<Input, Result> {
  /** Undefined while the input itself is being made. */
  readonly input: ReadonlySignal<Input | undefined>;
  readonly progress = signal(0);
  private readonly isWanted: ReadonlySignal<boolean>;
  private readonly settled = signal<{ input: Input; result?: Result; failure?: string }>();
  readonly pending = computed(
    () => this.isWanted.value && (!this.input.value || this.settled.value?.input !== this.input.value),
  );
  /** It stays on show until the next is ready. */
  readonly last = computed(() => (this.isWanted.value ? this.settled.value?.result : undefined));
  readonly current = computed(() => (this.pending.value ? undefined : this.last.value));
  readonly failure = computed(() =>
    this.isWanted.value && !this.pending.value ? this.settled.value?.failure : undefined,
  );
  readonly dispose: () => void;

  constructor(
    input: () => Input | undefined,
    isWanted: () => boolean,
    work: (input: Input, signal: AbortSignal, onProgress: (share: number) => void) => Promise<Result>,
  ) {
    this.input = computed(input);
    this.isWanted = computed(isWanted);
    this.dispose = effect(() => {
      const input = this.pending.value ? this.input.value : undefined;
      if (!input) return;
      const stale = new AbortController();
      this.progress.value = 0;
      work(input, stale.signal, (share) => {
        this.progress.value = share;
      }).then(
        (result) => {
          this.settled.value = { input, result };
        },
        (error) => {
          if (!isCancellation(error)) this.settled.value = { input, failure: error.message };
        },
      );
      return () => stale.abort();
    });
  }
}
