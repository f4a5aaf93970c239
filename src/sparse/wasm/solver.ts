// AssemblyScript. The kernels that work in a factorization's own memory.
export { factorFronts } from './factor';
export { clear, collect, solveBackward, solveForward, spread } from './solve';
