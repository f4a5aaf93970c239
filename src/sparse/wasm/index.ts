export { factorFronts } from './factor';
export { solveBackward, solveForward } from './solve';
