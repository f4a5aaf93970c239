// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { curvatureForce, differentiate, distortion } from './distortion';
export { firstCollapse } from './first-collapse';
export { relaxVertices } from './relax-vertices';
