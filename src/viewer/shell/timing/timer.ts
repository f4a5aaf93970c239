import { WorkerCalls } from '../worker-calls.ts';
import type { timingCalls } from './timing.ts';

export type Timer = WorkerCalls<typeof timingCalls>;

export const startTimer = (): Timer =>
  new WorkerCalls(new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }));
