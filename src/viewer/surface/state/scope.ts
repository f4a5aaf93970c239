// Effects and resources belong to the scope that they are made in, and end with it. Those made in none last as long as
// the page.

import { effect } from '@preact/signals-core';

let cleanups: (() => void)[] | undefined;

export function onCleanup(cleanup: () => void): void {
  cleanups?.push(cleanup);
}

/** Runs `work` in a new scope, and returns how to end that. */
export function scoped(work: () => void): () => void {
  const outer = cleanups;
  const own: (() => void)[] = [];
  cleanups = own;
  try {
    work();
  } finally {
    cleanups = outer;
  }
  return () => {
    for (const cleanup of own) cleanup();
  };
}

/** Runs `update` now and whenever a signal that it read changes. Each run is a scope, which the next one ends. */
export const follow = (update: () => void): void => onCleanup(effect(() => scoped(update)));
