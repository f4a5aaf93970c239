// AssemblyScript. The kernels that TypeScript can call, through kernels.generated.js.
export { pressureForce, sphereGradient, sphereHessian } from './derivatives';
export { relaxOnSphere } from './relax';
export * from './sphere';
