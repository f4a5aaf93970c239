import type { Constraints, Ties } from '../../optimize/constraints.ts';

/** Land and sea as one mesh. The land's vertices and triangles come first, in their own order. */
export interface Domain {
  points: Float64Array;
  triangles: Uint32Array;
  landVertices: number;
  landTriangles: number;
  /** Vertices from this one on are the sea's outer edge. While they stay, an unfolded mesh cannot overlap. */
  firstFixed: number;
  /** For each triangle of the sea, the hole it lies in, or -1. */
  holeOf: Int32Array;
  /** A sea with hardly any vertices of its own needs no new ones when it degrades, and is mended by flips. */
  isBare?: boolean;
  /** For the land's vertices, if any are pinned or on a fixed outline. */
  constraints?: Constraints;
  /** The two sides of a tube's seam. */
  ties?: Ties;
  /** Set only inside a fixed outline, which has no open sea: the stretches of boundary that leave it, with both ends. */
  pockets?: Uint32Array[];
}

export type FlatMesh = Pick<Domain, 'points' | 'triangles'>;

/** Triangles to be surrounded. All loops have the land on their left. */
export interface BoundedMesh {
  triangles: Uint32Array;
  outlines: Uint32Array[];
  holes: Uint32Array[];
}
