// AssemblyScript, for ../kernels.ts. A kernel's arguments lie at the bottom of the heap, and what it allocates above them.
import { uncleared } from './arrays';

/** Forgets what the last kernel allocated, and gives the address of room for the next one's arguments. */
export function begin(bytes: usize): usize {
  heap.reset();
  return uncleared(bytes);
}
