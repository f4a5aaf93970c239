// AssemblyScript, for ../run-loop.ts. A loop's arguments lie at the bottom of the heap, and what it allocates above them.

/** Forgets what the last loop allocated. */
export function firstFreeByte(): usize {
  heap.reset();
  return heap.alloc(0);
}

export function reserveUpTo(top: usize): void {
  // One allocation holds less than a gigabyte.
  const most: usize = 1 << 29;
  for (let at = heap.alloc(0); at < top; at = heap.alloc(0)) heap.alloc(min(top - at, most));
}
