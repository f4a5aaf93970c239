// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { addAngleWeights, makeConvexRows } from './convex-map';
export { gradedPoints } from './graded-points';
export { improveScaffold } from './improve-scaffold';
export {
  areaErrors,
  countFolds,
  countNotPositive,
  densities,
  densityError,
  triangleStretches,
} from './measures';
export {
  assembleStiffness,
  eulerMatrix,
  lumpToVertices,
  overDensity,
  presentAmounts,
  vertexGradients,
  weighAxes,
} from './operators';
export { quantiles } from './quantiles';
export { restLand, triangleWeights } from './rest-shapes';
export { restScaffold, stiffenScaffold, worstDegradation } from './scaffold';
export { layTrianglesFlat, meanOfCorners, populate } from './shapes';
export { moveGroups, seeAlongAxes, sumMoments, tightestShares, unsignedArea, weighGroups } from './start';
export { assembleFit, curvaturePotential, unrollTurns } from './unfold';
export { numberUvs } from './uv-numbering';
