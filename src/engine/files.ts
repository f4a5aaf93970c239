// The readers and writers, as the viewer's workers use them.

export { decodeImage } from '../io/image/decode.ts';
export { readMesh } from '../io/read-mesh.ts';
export { readWeights, writeWeights } from '../io/table/weights.ts';
export { writeMesh } from '../io/writing/write-mesh.ts';
