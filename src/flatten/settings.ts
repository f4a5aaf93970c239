import { checkTolerance, oneOf } from '../support/options.ts';
import { BACKENDS, INITIAL_MAPS, LINEAR_SOLVERS, METHODS, type Settings } from './types.ts';

export const DEFAULT_TOLERANCE = 0.04;

export type ResolvedSettings = Required<Omit<Settings, 'outerVertex'>> & Pick<Settings, 'outerVertex'>;

export function resolveSettings(settings: Settings): ResolvedSettings {
  const {
    method = 'refined',
    tolerance = DEFAULT_TOLERANCE,
    backend = 'auto',
    linearSolver = 'cholesky',
    outerVertex,
  } = settings;
  const { init = method === 'paper' ? 'authalic' : 'mean-value' } = settings;
  checkTolerance(tolerance, DEFAULT_TOLERANCE);
  return {
    method: oneOf('method', method, METHODS),
    init: oneOf('init', init, INITIAL_MAPS),
    backend: oneOf('backend', backend, BACKENDS),
    linearSolver: oneOf('linearSolver', linearSolver, LINEAR_SOLVERS),
    tolerance,
    outerVertex,
  };
}
