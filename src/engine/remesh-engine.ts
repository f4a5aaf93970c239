import type { UnwrapSettings } from '../atlas/types.ts';
import type { Surface } from '../mesh/mesh.ts';
import type { Remeshed, RemeshSettings } from '../remesh/types.ts';
import { type Watching, watch } from '../support/drain.ts';

export interface Baking {
  /** Fresh UVs, with the old colours and a normal map of the lost detail baked on them. `true` takes `unwrap`'s defaults. */
  unwrap?: boolean | Pick<UnwrapSettings, 'size' | 'padding' | 'stretch'>;
}

/** The share of the time that goes before the baking. */
const SHARE_BEFORE_BAKING = 0.4;

/** The settings of the new UVs, if there are to be any. Throws if they are wrong. */
export async function resolveBaking({ unwrap }: Baking): Promise<UnwrapSettings | undefined> {
  if (!unwrap) return undefined;
  const { size, padding, stretch } = unwrap === true ? ({} as UnwrapSettings) : unwrap;
  return (await import('../atlas/settings.ts')).resolveUnwrap({ size, padding, stretch });
}

/**
 * Remeshes a surface through a map of it: x, y for each of its vertices, or x, y, z if the target is the sphere. The new
 * mesh has the look of `surface.mesh`, and `writeAsset` writes it with that.
 */
export async function remeshThrough(
  surface: Surface,
  points: Float64Array,
  settings: RemeshSettings & Baking,
  { onProgress, signal }: Watching = {},
): Promise<Remeshed> {
  const baking = await resolveBaking(settings);
  let done = 0;
  const between = (from: number, to: number): Watching => ({
    signal,
    onProgress(share) {
      // A second attempt starts again, but the bar does not go back.
      done = Math.max(done, from + share * (to - from));
      onProgress?.(done);
    },
  });
  const { buildSteps } = await import('../remesh/remesh.ts');
  const built = await watch(
    buildSteps(surface, points, settings, baking !== undefined),
    between(0, baking ? SHARE_BEFORE_BAKING : 1),
  );
  if (!baking) return built.remeshed;
  const { bakeMaterials } = await import('../remesh/materials/bake.ts');
  return bakeMaterials(built, baking, between(SHARE_BEFORE_BAKING, 1));
}
