import { EquimapError } from '../errors.ts';
import type { RemeshSettings } from './types.ts';

const MOST_VERTICES = 2_000_000;
const LEAST_DEVIATION = 1e-6;

const refuse = (message: string): EquimapError => new EquimapError('INVALID_OPTION', message);

function checkLimit(subject: string, vertices: number): void {
  if (vertices > MOST_VERTICES)
    throw new EquimapError('LIMIT_EXCEEDED', `${subject} is over the limit of ${MOST_VERTICES}`);
}

function checkGrid({ grid, target = 'rectangle' }: RemeshSettings): void {
  if (
    !Array.isArray(grid) ||
    grid.length !== 2 ||
    !grid.every((count) => Number.isInteger(count) && count > 0)
  )
    throw refuse(`grid is ${grid}; it must be two whole numbers above 0, the columns and the rows`);
  if (target === 'tube' && grid[0] < 3)
    throw refuse(`a grid needs 3 columns to go round a tube, and this has ${grid[0]}`);
  if (target !== 'rectangle' && target !== 'tube')
    throw refuse(`a grid does not fit the target "${target}"; set target to "rectangle" or "tube"`);
  checkLimit(`the number of vertices in a grid of ${grid.join(' by ')}`, (grid[0] + 1) * (grid[1] + 1));
}

export function checkRemeshSettings(settings: RemeshSettings = {}): void {
  const { vertices, deviation, grid, lattice, target } = settings ?? {};
  if (lattice !== undefined && typeof lattice !== 'boolean') throw refuse('lattice must be true or false');
  if ([vertices, deviation, grid].filter((given) => given !== undefined).length > 1)
    throw refuse(
      'only one thing can set the size of the new mesh; use vertices, or use deviation, or use grid',
    );
  if (lattice && (target === 'sphere' || (deviation ?? grid) !== undefined))
    throw refuse('the lattice needs a flat map and a count; set vertices, and no sphere for the target');
  if (grid !== undefined) checkGrid(settings);
  else if (deviation !== undefined) {
    if (typeof deviation !== 'number' || !(deviation >= LEAST_DEVIATION && deviation < 1))
      throw refuse(
        `deviation is ${deviation}; it must be a share of the diagonal from ${LEAST_DEVIATION} to under 1, such as 0.002`,
      );
    if (target === 'sphere') throw refuse('an icosahedron cannot follow a deviation; set vertices');
  } else {
    if (vertices === undefined || !Number.isInteger(vertices))
      throw refuse(`vertices must be a whole number, not ${vertices}`);
    if (vertices < 3) throw refuse(`vertices: ${vertices} is too few for any boundary`);
    checkLimit(`vertices: ${vertices}`, vertices);
  }
}
