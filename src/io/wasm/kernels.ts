// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { readPlainObj } from './read-obj';
export { readPlainStl } from './read-stl';
export { extremeNumbers, writeFaces, writeRows } from './write-obj';
