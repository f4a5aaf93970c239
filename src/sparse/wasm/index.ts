export { analyse } from './analyse';
export { factorFronts } from './factor';
export { integers } from './graph';
export { collect, solveBackward, solveForward, spread } from './solve';

/** Forgets all that `integers` and `analyse` have allocated. */
export function reset(): void {
  heap.reset();
}
