export { analyse } from './analyse';
export { factorFronts } from './factor';
export { integers } from './graph';
export { collect, solveBackward, solveForward, spread } from './solve';
