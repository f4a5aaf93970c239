// AssemblyScript. What `runLoop` can call in this folder.
export { curvatureForce, distortion, distortionGradient, distortionHessian } from './distortion';
export { firstCollapse } from './first-collapse';
export { relaxVertices } from './relax-vertices';
