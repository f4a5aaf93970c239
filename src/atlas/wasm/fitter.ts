// AssemblyScript. The kernels of one band of a bake, which TypeScript calls through fitter.generated.js.
export { addSamples, solve, startBand } from './fit';
