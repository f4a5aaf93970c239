// AssemblyScript. The kernels of one remeshing, which TypeScript calls through remesher.generated.js. Unlike the other
// kernels, they have a memory to themselves, and the old and the new mesh stay in it from call to call.
export { findCrowded } from './guard/crowding';
export { insertFeature } from './guard/feature-curve';
export { setLimits } from './guard/guard';
export { flipToDelaunay } from './improve/edge-flip';
export { approachCount, evenOut, leaveLattice, setSize } from './improve/isotropic';
export { raiseSmallestAngles, smoothTangentially } from './improve/relocate';
export { removeFolds } from './improve/remove-folds';
export * from './improve/retile';
export { findUnrepaired, repairGaps, simplifyOnce } from './improve/simplify';
export { graded, unevenness } from './improve/sizing-field';
export { cornerSamples, locate, locatedWeight, trianglesUnder, triangleUnderEdge } from './locate';
export { hausdorffDistance } from './measure/deviation';
export { countFolds } from './measure/folds';
export { findPiercing, isSourcePiercing } from './measure/piercing';
export { loadMesh } from './mesh/half-edges';
export { countVertices } from './mesh/vertices';
export { loadSource } from './source';
