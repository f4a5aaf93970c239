// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { addAngleWeights, makeConvexRows } from './convex-map';
export { gradedPoints } from './graded-points';
export * from './measures';
export * from './operators';
export { quantiles } from './quantiles';
export { improveScaffold, restScaffold, stiffenScaffold, worstDegradation } from './scaffold';
export { layTrianglesFlat, restLand, triangleWeights } from './shapes';
export { moveGroups, seeAlongAxes, sumMoments, tightestShares, weighGroups } from './start';
export { assembleFit, curvaturePotential, unrollTurns } from './unfold';
export { numberUvs } from './uv-numbering';
