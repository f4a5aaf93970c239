import type { Atlas, UnwrapSettings } from '../atlas/types.ts';
import type { Unwrapped } from '../atlas/unwrap.ts';
import type { AssetFiles, AssetOptions } from '../atlas/write-asset.ts';
import type { Population } from '../flatten/types.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import type { Watching } from '../support/drain.ts';
import { watch } from '../support/drain.ts';
import { SurfaceEngine } from './surface-engine.ts';

/** Cuts, flattens and packs a mesh. */
export async function unwrapMesh(
  mesh: WritableMesh,
  options: UnwrapSettings & Population & Watching,
): Promise<Unwrapped & { atlas: Atlas }> {
  const { unwrapSteps } = await import('../atlas/unwrap.ts');
  const unwrapped = await watch(unwrapSteps(mesh, options), options);
  const { surface, points, report } = unwrapped;
  return { ...unwrapped, atlas: { ...new SurfaceEngine(surface).uvsOf(points), report } };
}

/**
 * Writes a mesh that was read with `asset` together with its materials: a GLB, or an OBJ with its MTL and images. The end of
 * `name` gives the format. A glTF that becomes a GLB keeps its whole scene.
 */
export async function writeAsset(
  mesh: WritableMesh,
  name: string,
  options: AssetOptions = {},
): Promise<AssetFiles> {
  return (await import('../atlas/write-asset.ts')).assetFiles(mesh, name, options);
}
