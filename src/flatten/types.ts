import type { Repairs } from '../mesh/mesh.ts';

export const METHODS = ['refined', 'diffusion', 'paper'] as const;
export const INITIAL_MAPS = ['mean-value', 'authalic', 'tutte'] as const;
/** Those that take pins. */
export const TARGETS = ['free', 'disk', 'rectangle'] as const;
export const FLAT_TARGETS = [...TARGETS, 'tube'] as const;
export const BACKENDS = ['auto', 'gpu', 'cpu'] as const;
export const LINEAR_SOLVERS = ['cholesky', 'cg', 'jacobi-cg'] as const;

export type Method = (typeof METHODS)[number];
export type InitialMap = (typeof INITIAL_MAPS)[number];
export type Target = (typeof TARGETS)[number];
export type FlatTarget = (typeof FLAT_TARGETS)[number];
export type Backend = (typeof BACKENDS)[number];
export type LinearSolver = (typeof LINEAR_SOLVERS)[number];
export type Stage = 'initial' | 'flow' | 'refine';

/** How much area each face should get. Give one at most; with none, the map preserves area. */
export interface Population {
  /** A factor on its surface area for each face. */
  weights?: ArrayLike<number>;
  /** A factor on surface area for each vertex; a triangle takes the mean of its corners. */
  vertexWeights?: ArrayLike<number>;
  /** An absolute amount for each face. */
  population?: ArrayLike<number>;
}

/** A vertex of the mesh, and its place in the map. */
export interface Pin {
  vertex: number;
  u: number;
  v: number;
}

export interface Settings {
  /** Default `refined`. */
  method?: Method;
  /** The map that the flow starts from. Default `authalic` for `paper`, otherwise `mean-value`. */
  init?: InitialMap;
  /**
   * The trade between area and shape in `refined`: the relative area error that 99% of faces must stay
   * within. What is allowed here is spent on less stretch. Default 0.04.
   */
  tolerance?: number;
  /** Where the flow runs. `auto`, the default, takes a hardware GPU unless timing has shown that it is slower. */
  backend?: Backend;
  /** The flow's solver. Default `cholesky` on the CPU; `cg` is the GPU's algorithm, and `jacobi-cg` has plain Jacobi on either. */
  linearSolver?: LinearSolver;
  /** A vertex on the boundary loop that should be the outline. Default: each piece's longest loop. For a tube, its lower end. */
  outerVertex?: number;
  /**
   * The outline, along which the boundary slides. Default `free`. The disk is inscribed in the unit square; the
   * rectangle starts at (0, 0), and its longer side is 1. So does a tube's strip, whose left and right sides are its seam.
   */
  target?: FlatTarget;
  /** The rectangle's width over its height, by default 1. It gives a tube's strip one width all along, so that it tiles. */
  aspect?: number;
  /** Four vertices of the outline, for the rectangle's corners from the lower left. Default: those that stretch least. */
  corners?: ArrayLike<number>;
  /** Landmarks. On a free outline, two or more set the map's scale and direction too. */
  pins?: readonly Pin[];
  /** Degrees by which the finished map is turned anticlockwise from upright. Default 0. */
  turn?: number;
}

/** Measured on the faces of the mesh. Density is a face's share of the population over its share of the area. */
export interface Quality {
  /** The median of the density. */
  median: number;
  /** The interquartile range of the density. */
  iqr: number;
  /** The 99th percentile of |area / target area - 1|. */
  errorP99: number;
  errorMax: number;
  /** Faces that are turned over or have no area in the map. */
  flips: number;
  /** Pairs of boundary edges that cross. */
  crossings: number;
  /** Stretch is the ratio of the two singular values of a triangle's map; 1 keeps its angles. */
  stretchMedian: number;
  stretchP95: number;
  /** The same with each triangle counted by its area on the surface, which is what a texture shows. */
  areaStretchMedian: number;
  areaStretchP95: number;
}

export interface FlattenReport extends Quality {
  method: Method;
  /** Where the flow's last step ran. */
  backend: 'gpu' | 'cpu';
  /** False if the map is folded or misses its tolerance; `warnings` then says how. */
  converged: boolean;
  pieces: number;
  holes: number;
  /** The vertices at a rectangle's corners, anticlockwise from the lower left. */
  corners?: number[];
  repairs: Repairs;
  steps: { flow: number; refine: number };
  /** Time spent computing; time spent by whoever watches the iterations is left out. */
  seconds: { repair: number; initial: number; sea: number; flow: number; refine: number; total: number };
  warnings: string[];
}

/** One iterate of a run, with the sea. The arrays are never changed afterwards, and must not be changed. */
export interface Frame {
  stage: Stage;
  /** Counts up from 0 over the whole run. */
  step: number;
  backend: 'gpu' | 'cpu';
  /** The root mean square of the log of the true density, weighted by population. 0 is exact. */
  error: number;
  /**
   * The density's standard deviation over its mean, over the triangles. In the paper's flow it is the figure that the
   * paper plots and stops on: that of the diffused density, sea and all.
   */
  spread?: number;
  /** x, y for the surface's vertices and then the sea's, at the place and scale of the finished map. */
  points: Float64Array;
  /** The surface's triangles and then the sea's. */
  triangles: Uint32Array;
  /** In the paper's flow: the diffused density minus 1, for each of the points. */
  excess?: Float64Array;
  /** Those of the run so far. */
  warnings: string[];
}

export interface Solution {
  /** x, y for each vertex of the surface. Without a target or pins, the map's area is the surface's area. */
  points: Float64Array;
  report: FlattenReport;
}

/** A flattening in the numbering of the mesh it was made from. */
export interface FlatMap {
  /** u, v pairs in the mesh's own units, or in those of the target or pins. Entry i belongs to vertex i; the far sides of seams follow. */
  uvs: Float64Array;
  /** A `uvs` entry for each face corner. Equal to the mesh's `indices` unless it was welded, split or cut. */
  uvIndices: Uint32Array;
  /** Faces that ran against their neighbours: anticlockwise in the map only when read backwards. */
  reversedFaces: Uint32Array;
  report: FlattenReport;
}

/** A map on its way. The first of a run is where it starts from. */
export type Iteration = Pick<Frame, 'stage' | 'step' | 'backend' | 'error' | 'spread'> &
  Pick<FlatMap, 'uvs' | 'uvIndices'>;
