import { buildSteps } from '../../src/remesh/remesh.ts';

/** Remeshes a surface through any map of it, given as x, y for each surface vertex. */
export function remeshSurface(surface, points, settings) {
  const steps = buildSteps(surface, points, settings);
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value.remeshed;
}
