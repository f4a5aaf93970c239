import type { Rails } from '../../optimize/rails.ts';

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
  /** A sea with hardly any vertices of its own needs no new ones when it wears out, and is mended by flips. */
  isBare?: boolean;
  /** For the land's vertices, if any are pinned or on a fixed outline. */
  rails?: Rails;
  /** Set only inside a fixed outline, which has no open sea: the stretches of coast that leave it, with both ends. */
  bays?: Uint32Array[];
}

/** Land to be surrounded. All loops have the land on their left. */
export interface Coasts {
  triangles: Uint32Array;
  outlines: Uint32Array[];
  holes: Uint32Array[];
}
