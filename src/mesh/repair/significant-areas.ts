import { EquimapError } from '../../errors.ts';
import { asReals } from '../../support/kernels.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** Squared areas, and their products in a solve, must stay within the range of f64. */
const SIZE_RANGE = { least: 1e-50, most: 1e50 };

/** The area of each triangle; exactly 0 where it is no more than the rounding of the coordinates. */
export function significantAreas(positions: ArrayLike<number>, triangles: Uint32Array): Float64Array {
  const areas = new Float64Array(triangles.length / 3);
  const size = wasm.significantAreas({ positions: asReals(positions), triangles, areas });
  if (size === 0 || (size >= SIZE_RANGE.least && size <= SIZE_RANGE.most)) return areas;
  throw new EquimapError(
    'INVALID_MESH',
    `the mesh's largest face is about ${size.toExponential(0)} units across; ` +
      `scale it to between ${SIZE_RANGE.least} and ${SIZE_RANGE.most}`,
  );
}
