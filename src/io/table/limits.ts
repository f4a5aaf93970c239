import { errorAt } from '../../errors.ts';
import { grouped } from '../../support/messages.ts';

/** Every cell becomes a string, and these keep a table within a JavaScript heap of 2 GB. */
export const TABLE_LIMITS = {
  bytes: 400_000_000,
  /** Enough for a weight at each vertex of the largest mesh. */
  lines: 20_000_000,
  columns: 1_000_000,
  cells: 25_000_000,
} as const;

export function checkTableSize(
  name: string,
  counts: Partial<Record<keyof typeof TABLE_LIMITS, number>>,
): void {
  for (const [what, count] of Object.entries(counts) as [keyof typeof TABLE_LIMITS, number][]) {
    if (count <= TABLE_LIMITS[what]) continue;
    const cause = `the table has more than the limit of ${grouped(TABLE_LIMITS[what])} ${what}`;
    const fix = 'keep only the rows and columns that you need';
    throw errorAt(name, `${cause}; ${fix}`, 'LIMIT_EXCEEDED');
  }
}
