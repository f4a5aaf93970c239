import { computed, type ReadonlySignal, signal } from '@preact/signals-core';
import { isCancellation, WorkerCalls } from '../../shell/worker-calls.ts';
import { follow, onCleanup } from '../state/scope.ts';
import type { JobApi } from './job-worker.ts';

type Input<Name extends keyof JobApi> = Parameters<JobApi[Name]>[0];
type Result<Name extends keyof JobApi> = Awaited<ReturnType<JobApi[Name]>>;

/** Runs one job in a worker of its own, so that it delays nothing else and stops at once when aborted. */
export function runJob<Name extends keyof JobApi>(
  name: Name,
  input: Input<Name>,
  signal?: AbortSignal,
  onProgress?: (share: number) => void,
): Promise<Result<Name>> {
  const worker = new WorkerCalls<JobApi>(
    new Worker(new URL('./job-worker.ts', import.meta.url), { type: 'module' }),
  );
  signal?.addEventListener('abort', () => worker.end());
  return worker.call(name, input, onProgress as undefined).finally(() => worker.end());
}

/** A job whose result is kept up to date with its input for as long as it is wanted. */
export class LiveJob<Name extends keyof JobApi> {
  /** Undefined while the input itself is being made. */
  readonly input: ReadonlySignal<Input<Name> | undefined>;
  readonly progress = signal(0);
  private readonly isWanted: ReadonlySignal<boolean>;
  private readonly settled = signal<{ input: Input<Name>; result?: Result<Name>; failure?: string }>();
  readonly pending = computed(
    () => this.isWanted.value && (!this.input.value || this.settled.value?.input !== this.input.value),
  );
  /** It stays on show until the next is ready. */
  readonly last = computed(() => (this.isWanted.value ? this.settled.value?.result : undefined));
  readonly current = computed(() => (this.pending.value ? undefined : this.last.value));
  readonly failure = computed(() =>
    this.isWanted.value && !this.pending.value ? this.settled.value?.failure : undefined,
  );

  constructor(name: Name, input: () => Input<Name> | undefined, isWanted: () => boolean) {
    this.input = computed(input);
    this.isWanted = computed(isWanted);
    follow(() => this.pending.value && this.input.value && this.run(name, this.input.value));
  }

  private async run(name: Name, input: Input<Name>): Promise<void> {
    const stale = new AbortController();
    onCleanup(() => stale.abort());
    this.progress.value = 0;
    try {
      const result = await runJob(name, input, stale.signal, (share) => {
        this.progress.value = share;
      });
      this.settled.value = { input, result };
    } catch (error) {
      if (!isCancellation(error)) this.settled.value = { input, failure: (error as Error).message };
    }
  }
}
