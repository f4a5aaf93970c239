import { invalidOption, overLimit } from '../messages.ts';
import type { Count, RemeshSettings } from './types.ts';

const MOST_VERTICES = 2_000_000;
const LEAST_DEVIATION = 1e-6;

export function checkLimit(subject: string, count: number, most: number = MOST_VERTICES): void {
  if (count > most) throw overLimit(`${subject} is over the limit of ${most}`);
}

/** A count as a number. `old` is what a share is of; without it, a share is only checked. */
export function countOf(name: 'vertices' | 'triangles', given: Count | undefined, old?: number): number {
  const share = typeof given === 'string' && given.endsWith('%') ? Number(given.slice(0, -1)) / 100 : 0;
  const isShare = share > 0 && share < Infinity;
  if (!isShare && !Number.isInteger(given))
    throw invalidOption(`${name} must be a whole number or a share such as 50%, not ${given}`);
  if (isShare && old === undefined) return Number.NaN;
  const count = isShare ? Math.round(share * (old ?? 0)) : Number(given);
  const subject = isShare ? `${name}: ${given}, which is ${count},` : `${name}: ${count}`;
  if (count < 3) throw invalidOption(`${subject} is too few for any boundary`);
  checkLimit(subject, count, (name === 'vertices' ? 1 : 2) * MOST_VERTICES);
  return count;
}

function checkGrid({ grid, target = 'rectangle', turn }: RemeshSettings & { turn?: number }): void {
  if (turn) throw invalidOption('a grid cannot be turned; set corners, or set like to an earlier grid');
  if (
    !Array.isArray(grid) ||
    grid.length !== 2 ||
    !grid.every((count) => Number.isInteger(count) && count > 0)
  )
    throw invalidOption(`grid is ${grid}; it must be two whole numbers above 0, the columns and the rows`);
  if (target === 'tube' && grid[0] < 3)
    throw invalidOption(`a grid needs 3 columns to go round a tube, and this has ${grid[0]}`);
  if (target !== 'rectangle' && target !== 'tube')
    throw invalidOption(`a grid does not fit the target "${target}"; set target to "rectangle" or "tube"`);
  checkLimit(`the number of vertices in a grid of ${grid.join(' by ')}`, (grid[0] + 1) * (grid[1] + 1));
}

export function checkRemeshSettings(settings: RemeshSettings = {}): void {
  const { vertices, triangles, edgeLength, deviation, grid, lattice, keepBoundary, target } = settings ?? {};
  for (const [name, given] of Object.entries({ lattice, keepBoundary }))
    if (given !== undefined && typeof given !== 'boolean')
      throw invalidOption(`${name} must be true or false`);
  if ([vertices, triangles, edgeLength, deviation, grid].filter((given) => given !== undefined).length > 1)
    throw invalidOption(
      'only one thing can set the size of the new mesh; use vertices, or use triangles, or use edgeLength, or use deviation, or use grid',
    );
  if (keepBoundary && grid !== undefined)
    throw invalidOption('a grid has a boundary of its own, and cannot keep the old one; use vertices');
  if (lattice && (target === 'sphere' || (deviation ?? grid) !== undefined))
    throw invalidOption(
      'the lattice needs a flat map and a count; set vertices, and no sphere for the target',
    );
  if (grid !== undefined) checkGrid(settings);
  else if (deviation !== undefined) {
    if (typeof deviation !== 'number' || !(deviation >= LEAST_DEVIATION && deviation < 1))
      throw invalidOption(
        `deviation is ${deviation}; it must be a share of the diagonal from ${LEAST_DEVIATION} to under 1, such as 0.002`,
      );
    if (target === 'sphere') throw invalidOption('an icosahedron cannot follow a deviation; set vertices');
  } else if (edgeLength !== undefined) {
    if (typeof edgeLength !== 'number' || !(edgeLength > 0 && edgeLength < Infinity))
      throw invalidOption(`edgeLength: ${edgeLength} is no length; it must be above 0, in the mesh's units`);
  } else if (triangles !== undefined) countOf('triangles', triangles);
  else countOf('vertices', vertices);
}
