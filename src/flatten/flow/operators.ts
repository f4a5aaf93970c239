// The discrete operators of the flow, on a flat mesh. `areas` are the triangles' signed areas.

import type { MeshPattern } from '../../sparse/pattern.ts';
import * as wasm from '../wasm/kernels.generated.js';

/** The cotangent stiffness matrix L: positive semi-definite, with rows that sum to zero. */
export function assembleStiffness(
  points: Float64Array,
  triangles: Uint32Array,
  areas: Float64Array,
  { starts, mirror, halfEdgeSlots }: MeshPattern,
  out: Float64Array,
): void {
  wasm.assembleStiffness({ points, triangles, areas, starts, mirror, halfEdgeSlots, out });
}

/** Gives each corner a third of its triangle's amount. Of areas, this is the lumped mass M. */
export function lumpToVertices(
  triangles: Uint32Array,
  amounts: Float64Array,
  out: Float64Array,
): Float64Array {
  wasm.lumpToVertices({ triangles, amounts, out });
  return out;
}

/** The gradient of a field on each triangle, averaged to the vertices by area: x, y for each. */
export function vertexGradients(
  points: Float64Array,
  triangles: Uint32Array,
  areas: Float64Array,
  mass: Float64Array,
  field: Float64Array,
  out: Float64Array,
): void {
  wasm.vertexGradients({ points, triangles, areas, mass, field, out });
}
