import { checkTolerance, invalidOption, oneOf } from '../messages.ts';
import type { Pin, Settings } from './types.ts';
import { BACKENDS, FLAT_TARGETS, INITIAL_MAPS, LINEAR_SOLVERS, METHODS } from './types.ts';

export const DEFAULT_TOLERANCE = 0.04;

type Optional = 'outerVertex' | 'corners' | 'aspect';
export interface SolverSettings extends Settings {
  /** In place of `corners`, the surface's own vertices, anticlockwise: a vertex of the mesh may be on both sides of a cut. */
  surfaceCorners?: number[];
}
export type ResolvedSettings = Required<Omit<Settings, Optional>> &
  Pick<SolverSettings, Optional | 'surfaceCorners'>;

export const MOST_ASPECT = 1000;

export function checkPins(pins: readonly Pin[]): void {
  const isPin = (pin: Pin): boolean => Number.isInteger(pin?.vertex) && Number.isFinite(pin.u + pin.v);
  if (!Array.isArray(pins) || !pins.every(isPin))
    throw invalidOption('pins must be a list of { vertex, u, v }, all numbers');
}

function checkTarget({ method, target, aspect, corners, pins, turn }: ResolvedSettings): void {
  checkPins(pins);
  if (target !== 'rectangle' && (target === 'tube' ? corners : (aspect ?? corners)) !== undefined)
    throw invalidOption('an aspect and corners belong to a rectangle; set target to "rectangle"');
  if (aspect !== undefined && !(aspect >= 1 / MOST_ASPECT && aspect <= MOST_ASPECT))
    throw invalidOption(`aspect is ${aspect}; it must be from ${1 / MOST_ASPECT} to ${MOST_ASPECT}`);
  if (corners !== undefined && (corners.length !== 4 || new Set(Array.from(corners)).size !== 4))
    throw invalidOption('corners must be four different vertices');
  if (target === 'tube' && method !== 'refined')
    throw invalidOption('only refinement can match the sides of a tube; set method to "refined"');
  if (target === 'tube' && pins.length > 0)
    throw invalidOption('a tube takes no pins; leave them out, or choose another target');
  if (method === 'paper' && target !== 'free')
    throw invalidOption(
      `the paper's method has a free outline; for a ${target}, set method to "refined" or "diffusion"`,
    );
  if (!Number.isFinite(turn)) throw invalidOption(`turn is ${turn}; it must be an angle in degrees`);
  if (turn !== 0 && pins.length > 0)
    throw invalidOption('a turn would move the pins; turn their places, and leave it out');
  if (method !== 'refined' && pins.length > 0)
    throw invalidOption('only refinement can hold pins; set method to "refined"');
}

export function resolveSettings(settings: SolverSettings): ResolvedSettings {
  const { method = 'refined', tolerance = DEFAULT_TOLERANCE, backend = 'auto' } = settings;
  const { linearSolver = 'cholesky', target = 'free', pins = [], turn = 0 } = settings;
  const { init = method === 'paper' ? 'authalic' : 'mean-value' } = settings;
  checkTolerance(tolerance, DEFAULT_TOLERANCE);
  const resolved = {
    ...settings,
    method: oneOf('method', method, METHODS),
    init: oneOf('init', init, INITIAL_MAPS),
    backend: oneOf('backend', backend, BACKENDS),
    linearSolver: oneOf('linearSolver', linearSolver, LINEAR_SOLVERS),
    target: oneOf('target', target, FLAT_TARGETS),
    tolerance,
    pins,
    turn,
  };
  checkTarget(resolved);
  return resolved;
}
