// Vitest runs this once, before the unit tests.
export { generateCheckedKernels as setup } from '../../../src/build/kernels.ts';
