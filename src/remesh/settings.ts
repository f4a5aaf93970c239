import { EquimapError } from '../errors.ts';
import type { RemeshSettings } from './types.ts';

const MOST_VERTICES = 2_000_000;

export function checkRemeshSettings(settings: RemeshSettings | undefined): void {
  const { vertices = Number.NaN, lattice } = settings ?? {};
  const refuse = (message: string): EquimapError => new EquimapError('INVALID_OPTION', message);
  if (!Number.isInteger(vertices)) throw refuse(`vertices must be a whole number, not ${settings?.vertices}`);
  if (vertices < 3) throw refuse(`vertices: ${vertices} is too few for any boundary`);
  if (vertices > MOST_VERTICES) {
    throw new EquimapError('LIMIT_EXCEEDED', `vertices: ${vertices} is over the limit of ${MOST_VERTICES}`);
  }
  if (lattice !== undefined && typeof lattice !== 'boolean') throw refuse('lattice must be true or false');
}
