import type { Ring } from '../geography/polygons.ts';
import { wrapped } from './plane.ts';

/** Meridians are tried this many to a degree. */
const FINENESS = 20;
const MERIDIANS = 360 * FINENESS;

export interface Land {
  /** In degrees, with no edge longer than one. */
  outline: Ring;
  area: number;
}

/** The longitudes that a ring reaches, with `east` past 180 if it crosses the antimeridian. */
export function longitudeSpan(ring: Ring): { west: number; east: number } {
  let [at, west, east] = [ring[0], ring[0], ring[0]];
  for (let i = 2; i < ring.length; i += 2) {
    at += wrapped(ring[i] - ring[i - 2]);
    west = Math.min(west, at);
    east = Math.max(east, at);
  }
  return { west, east };
}

/** No meridian misses land that goes round a pole. */
export const circlesGlobe = ({ west, east }: { west: number; east: number }): boolean => east - west > 358;

/** Where to cut the globe open: at `preferred` if no meridian parts less land, or else midway across the nearest sea. */
export function openMeridian(lands: Land[], preferred: number): number {
  const at = (index: number): number => ((index % MERIDIANS) + MERIDIANS) % MERIDIANS;
  const parted = new Float64Array(MERIDIANS);
  for (const { outline, area } of lands) {
    const span = longitudeSpan(outline);
    if (circlesGlobe(span)) continue;
    const last = Math.floor((span.east - preferred) * FINENESS + 1e-6);
    for (let m = Math.ceil((span.west - preferred) * FINENESS - 1e-6); m <= last; m++) parted[at(m)] += area;
  }
  const least = Math.min(...parted);
  if (parted[0] === least) return preferred;
  let distance = 1;
  while (parted[distance] !== least && parted[at(-distance)] !== least) distance++;
  const way = parted[distance] === least ? 1 : -1;
  let far = distance;
  while (parted[at(way * (far + 1))] === least) far++;
  return preferred + (way * (distance + far)) / 2 / FINENESS;
}
