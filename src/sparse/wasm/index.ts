export { analyse } from './analyse';
export { factorFronts } from './factor';
export { integers } from './graph';
export { solveBackward, solveForward } from './solve';
