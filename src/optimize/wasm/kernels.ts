// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { curvatureForce, distortion, distortionGradient, distortionHessian } from './distortion';
export { firstCollapse } from './first-collapse';
export { relaxVertices } from './relax-vertices';
