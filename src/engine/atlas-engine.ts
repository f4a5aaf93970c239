import type { Atlas, AtlasSettings } from '../atlas/types.ts';
import type { faceDetail, Unwrapped } from '../atlas/unwrap.ts';
import type { assetFiles } from '../atlas/write-asset.ts';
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
export const detailWeights: typeof faceDetail = async (...given) =>
  (await import('../atlas/unwrap.ts')).faceDetail(...given);

/** A mesh with its materials, in the format that ends its name. */
export const writeAsset: typeof assetFiles = async (...given) =>
  (await import('../atlas/write-asset.ts')).assetFiles(...given);
