import type { FlatMap, Quality } from '../flatten/types.ts';
import type { Repairs } from '../mesh/surface.ts';

export const SEAM_MODES = ['auto', 'keep', 'none'] as const;
export type SeamMode = (typeof SEAM_MODES)[number];

export const UNWRAP_DEFAULTS = {
  seams: 'auto',
  stretch: 1.3,
  tolerance: 0.1,
  size: 2048,
  padding: 4,
} as const;
/** Where no stretch is given: the most that `unwrap` may end with, and what `flatten` aims for. */
export const USABLE_STRETCH = 2;
export const MOST_TEXELS = 8192;

export interface SeamSettings {
  /**
   * `auto` cuts until the stretch is within `stretch`. `keep` takes the mesh's own UV seams, and `none` takes none;
   * both add only what it takes to make each piece a disk.
   */
  seams?: SeamMode;
  /** For `auto`: the stretch that 95% of the area must stay under. By default that is 2, and `unwrap` aims for 1.3. */
  stretch?: number;
  /** Pairs of vertices: edges that must be seams, and edges that must not be if there is any other way. */
  markedEdges?: ArrayLike<number>;
  clearedEdges?: ArrayLike<number>;
}

export interface UnwrapSettings extends SeamSettings {
  /** The relative area error that 99% of faces must stay within. Default 0.1. */
  tolerance?: number;
  /** The texture's side, in texels. Default 2048. */
  size?: number;
  /** The least distance between islands, in texels. Default 4. */
  padding?: number;
}

export interface UnwrapReport extends Quality {
  /** False if the areas miss the tolerance or, with `auto` seams, the stretch its bound; `warnings` then says how. */
  converged: boolean;
  islands: number;
  /** The share of the unit square that the islands cover. */
  fill: number;
  /** The length of all islands' edges on the surface, over the root of its area. A seam counts twice. */
  outline: number;
  size: number;
  padding: number;
  repairs: Repairs;
  seconds: number;
  warnings: string[];
}

/** A map whose islands are packed in the unit square. */
export interface Atlas extends Omit<FlatMap, 'report'> {
  report: UnwrapReport;
}
