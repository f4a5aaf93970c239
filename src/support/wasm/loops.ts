// AssemblyScript, for ../run-loop.ts. A loop's arguments lie at the bottom of the heap, and what it allocates above them.

import { uncleared } from './arrays';

/** Forgets what the last loop allocated. */
export function firstFreeByte(): usize {
  heap.reset();
  return heap.alloc(0);
}

export function reserveUpTo(top: usize): void {
  uncleared(top - heap.alloc(0));
}
