// AssemblyScript. What `runLoop` can call in this folder.
export { relaxOnSphere } from './relax';
export {
  placesAfter,
  pressureForce,
  solidAngles,
  sphereDistortion,
  sphereGradient,
  sphereHessian,
  tangentFrames,
} from './sphere';
