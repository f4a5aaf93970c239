import type { AssetFiles, AssetOptions, Atlas, AtlasSettings } from '../atlas/types.ts';
import type { Unwrapped } from '../atlas/unwrap.ts';
import type { Population } from '../flatten/types.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import type { Watching } from '../support/drain.ts';
import { SurfaceEngine } from './surface-engine.ts';

/** Cuts, flattens and packs a mesh. */
export async function unwrapMesh(
  mesh: WritableMesh,
  options: AtlasSettings & Population & Watching,
): Promise<Unwrapped & { atlas: Atlas }> {
  const unwrapped = await (await import('../atlas/unwrap.ts')).unwrapModel(mesh, options);
  const { surface, points, report } = unwrapped;
  return { ...unwrapped, atlas: { ...new SurfaceEngine(surface).uvsOf(points), report } };
}

/** For each face, the factor on its area that the detail preset gives it, about 1 in the mean. Undefined without textures. */
export async function detailWeights(
  mesh: WritableMesh,
  watching: Watching = {},
): Promise<Float64Array | undefined> {
  return (await import('../atlas/unwrap.ts')).faceDetail(mesh, watching);
}

/**
 * Writes a mesh that was read with `asset` together with its materials: a GLB, or an OBJ with its MTL and images. The
 * end of `name` gives the format. A glTF that becomes a GLB keeps its whole scene.
 * @example
 * const { files } = await writeAsset(model, 'small.glb', { map: await unwrap(model, { preset: 'detail' }) });
 */
export async function writeAsset(
  mesh: WritableMesh,
  name: string,
  options: AssetOptions = {},
): Promise<AssetFiles> {
  return (await import('../atlas/write-asset.ts')).assetFiles(mesh, name, options);
}
