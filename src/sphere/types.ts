import type { Frame, Pin, Quality } from '../flatten/types.ts';
import type { Repairs } from '../mesh/mesh.ts';

export interface SphereSettings {
  /** The relative area error that 99% of faces must stay within. Default 0.04. */
  tolerance?: number;
  /** Landmarks. Their u is the longitude about the z axis and v the latitude, each from 0 to 1, with x at 0.5, 0.5. */
  pins?: readonly Pin[];
}

/** Areas are solid angles. */
export interface SphereReport extends Omit<Quality, 'crossings'> {
  /** False if the map misses its tolerance or a pin; `warnings` then says how. */
  converged: boolean;
  repairs: Repairs;
  /** Newton steps on the coarser copies of the mesh, and on the mesh itself. */
  steps: { coarse: number; refine: number };
  seconds: number;
  warnings: string[];
}

export interface SphereMap {
  /** x, y, z on the sphere for each vertex of the mesh. */
  positions: Float64Array;
  /** Faces that ran against their neighbours: anticlockwise on the sphere only when read backwards. */
  reversedFaces: Uint32Array;
  report: SphereReport;
}

/** A map on its way. It is one-to-one. */
export type SphereIteration = Pick<Frame, 'stage' | 'step' | 'error'> & Pick<SphereMap, 'positions'>;
