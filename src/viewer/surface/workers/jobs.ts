import { WorkerCalls } from '../../shell/worker-calls.ts';
import type { JobApi } from './job-worker.ts';

/** Runs one job in a worker of its own, so that it delays nothing else and stops at once when aborted. */
export function runJob<Name extends keyof JobApi>(
  name: Name,
  input: Parameters<JobApi[Name]>[0],
  signal?: AbortSignal,
  onProgress?: (share: number) => void,
): Promise<Awaited<ReturnType<JobApi[Name]>>> {
  const worker = new WorkerCalls<JobApi>(
    new Worker(new URL('./job-worker.ts', import.meta.url), { type: 'module' }),
  );
  signal?.addEventListener('abort', () => worker.end());
  return worker.call(name, input, onProgress as undefined).finally(() => worker.end());
}
