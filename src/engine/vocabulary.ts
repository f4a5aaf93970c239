// The types, constants and wording that the pages share with the engine. Nothing here solves or reads anything.

export {
  type AssetOptions,
  type AtlasSettings,
  type BakedTexture,
  SEAM_MODES,
  UNWRAP_DEFAULTS,
  type UnwrapReport,
} from '../atlas/types.ts';
export type { CartogramOptions } from '../cartogram/cartogram.ts';
export type { Choices } from '../cartogram/data/choices.ts';
export { areaLegend, describeValue, formatError, STAGE_LABELS } from '../cartogram/draw/legend.ts';
export type {
  Cartogram,
  CartogramIteration,
  CartogramRegion,
  CartogramReport,
  Projection,
} from '../cartogram/types.ts';
export { colorScale, underlayLevel } from '../figure/color-scale.ts';
export { DEFAULT_TOLERANCE } from '../flatten/settings.ts';
export {
  BACKENDS,
  FLAT_TARGETS,
  type FlatTarget,
  type FlattenReport,
  type Frame,
  INITIAL_MAPS,
  type Method,
  type Pin,
  type Quality,
  type Settings,
  type Stage,
  TARGETS,
  type Target,
} from '../flatten/types.ts';
export {
  type Asset,
  baseColorOf,
  keyOfPart,
  largestUses,
  type TextureUse,
  transformed,
} from '../io/asset.ts';
export { dataOf, guessedLabels, type SurfaceData } from '../io/data/surface-data.ts';
export { TEXTURE_FORMATS } from '../io/image/raster.ts';
export type { MeshFile, WritableMesh } from '../io/mesh-file.ts';
export { MESH_EXTENSIONS, type OutputFormat, UV_FORMATS } from '../io/mesh-file.ts';
export { checkByteCount, extensionOf } from '../io/signatures.ts';
export type { Count, Remeshed, RemeshSettings } from '../remesh/types.ts';
