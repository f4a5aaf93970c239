// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { curvatureForce, differentiate, distortion, firstCollapse } from './distortion';
export { relaxVertices } from './relax-vertices';
