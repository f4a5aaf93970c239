// AssemblyScript. What `runLoop` can call in this folder.
export { analyse } from './ordering/analyse';
export { meshPattern } from './pattern';
export { writeFronts } from './write-fronts';
