import { errorAt, grouped } from '../../messages.ts';

export const MAP_LIMITS = {
  /** The mesh takes some ten triangles for each, and the solver's memory ends at a few million. */
  features: 100_000,
  /** Of all rings and lines, with a shared border counted for each side. The result has to fit in one string. */
  points: 5_000_000,
} as const;

export function checkMapSize(name: string, what: keyof typeof MAP_LIMITS, count: number): void {
  if (count <= MAP_LIMITS[what]) return;
  const cause = `${grouped(count)} ${what} are more than the limit of ${grouped(MAP_LIMITS[what])}`;
  const fix = 'simplify the map first, for example with mapshaper';
  throw errorAt(name, `${cause}; ${fix}`, 'LIMIT_EXCEEDED');
}
