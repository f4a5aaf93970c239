import type { Atlas, UnwrapSettings } from '../atlas/types.ts';
import { unwrapMesh } from '../engine/atlas-engine.ts';
import type { Population } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { Watching } from '../support/drain.ts';

export interface UnwrapOptions extends UnwrapSettings, Population, Watching {}

/** UVs for a texture: islands of little stretch, packed in the unit square, with texels in proportion to the population. */
export async function unwrap(mesh: Mesh, options: UnwrapOptions = {}): Promise<Atlas> {
  return (await unwrapMesh(mesh, options)).atlas;
}
