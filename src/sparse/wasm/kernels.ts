// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { analyse, analyseAgain } from './ordering/analyse';
export { meshPattern } from './pattern';
export { planPanels, stackUpdates, weighSubtrees } from './plan-fronts';
export { writeFronts } from './write-fronts';
