import type { Atlas, AtlasSettings, UnwrapSettings } from '../atlas/types.ts';
import { unwrapMesh } from '../engine/atlas-engine.ts';
import type { Population } from '../flatten/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { Watching } from '../support/drain.ts';
import { RUN_OPTIONS, SEAM_OPTIONS, type Welding, withWelding } from './flatten.ts';
import { named, type OptionNames, unknownOptions, withWarnings } from './option-names.ts';

export interface UnwrapOptions extends UnwrapSettings, Population, Welding, Watching {}

/** Apart from those, so that a program which reads their `size` still finds a number. */
type WithTextures = Omit<UnwrapOptions, 'size'> & AtlasSettings;

const UNWRAP_OPTIONS: OptionNames<WithTextures> = {
  ...RUN_OPTIONS,
  ...SEAM_OPTIONS,
  ...named('tolerance weld size padding preset onProgress'),
};

/**
 * UVs for a texture: islands of little stretch, packed in the unit square, with texels in proportion to the population.
 * @example
 * const { uvs, uvIndices, report } = await unwrap(model, { size: 1024 });
 */
export async function unwrap(mesh: Mesh, options: WithTextures = {}): Promise<Atlas> {
  const { atlas } = await unwrapMesh(withWelding(mesh, options), options);
  return withWarnings(atlas, unknownOptions('unwrap', options, UNWRAP_OPTIONS));
}
