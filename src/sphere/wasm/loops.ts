// AssemblyScript. What `runLoop` can call in this folder.
export { pressureForce, sphereGradient, sphereHessian } from './derivatives';
export { relaxOnSphere } from './relax';
export {
  firstAngleCollapse,
  placesAfter,
  probeAngles,
  solidAngles,
  sphereDistortion,
  tangentFrames,
} from './sphere';
