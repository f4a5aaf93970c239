// AssemblyScript. What `runLoop` can call in this folder.
export { readPlainObj } from './read-obj';
export { readPlainStl } from './read-stl';
export { extremeNumbers, writeFaces, writeRows } from './write-obj';
