import { WorkerCalls } from '../worker-calls.ts';
import type { TimingCalls } from './worker.ts';

export type Timer = WorkerCalls<TimingCalls>;

export const startTimer = (): Timer =>
  new WorkerCalls(new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }));
