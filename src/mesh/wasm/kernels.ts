// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { canonicalOrder } from './canonical-order';
export { collapseRound, gatherAmounts } from './decimate';
export { edgeRings, pairEdges, splitFans } from './edges';
export { areBelow, areFinite, areVertices, signedAreas, significantAreas, sumByPiece } from './geometry';
export * from './seams';
export { findTips, subtractAngles } from './tips';
export { connectedPieces, findTwins, groupByKey, isManifold } from './topology';
export { crackWidth, findTJunctions, weldVertices } from './weld';
