import { EquimapError } from '../errors.ts';
import { BACKENDS, INITIAL_MAPS, LINEAR_SOLVERS, METHODS, type Settings } from './types.ts';

export const DEFAULT_TOLERANCE = 0.04;

export type ResolvedSettings = Required<Omit<Settings, 'outerVertex'>> & Pick<Settings, 'outerVertex'>;

function oneOf<Choice extends string>(name: string, value: Choice, choices: readonly Choice[]): Choice {
  if (choices.includes(value)) return value;
  throw new EquimapError(
    'INVALID_OPTION',
    `${name} is ${JSON.stringify(value)}; it must be one of ${choices.join(', ')}`,
  );
}

export function checkTolerance(tolerance: number, example: number): void {
  if (Number.isFinite(tolerance) && tolerance > 0) return;
  throw new EquimapError(
    'INVALID_OPTION',
    `tolerance is ${tolerance}; it must be a number above 0, such as ${example}`,
  );
}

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
