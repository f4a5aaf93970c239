// AssemblyScript, for ../kernels.ts. A kernel's arguments lie at the bottom of the heap, and what it allocates above them.
import { uncleared } from './arrays';

/** The length in bytes of an array or a string is kept just before it. */
const HEADER_BYTES = 16;

/** Forgets what the last kernel allocated. */
export function begin(): void {
  heap.reset();
}

/** The address of an array for an argument. */
export function reserve(bytes: usize): usize {
  const address = uncleared(HEADER_BYTES + bytes) + HEADER_BYTES;
  store<u32>(address - 4, bytes);
  return address;
}
