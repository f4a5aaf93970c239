// The types, constants and wording that the pages share with the engine. Nothing here solves or reads anything.

export * from '../atlas/types.ts';
export type { Choices } from '../cartogram/data/choices.ts';
export { areaLegend, describeValue, formatError, STAGE_LABELS } from '../cartogram/draw/legend.ts';
export * from '../cartogram/types.ts';
export { colorScale, underlayLevel } from '../figure/color-scale.ts';
export { DEFAULT_TOLERANCE } from '../flatten/settings.ts';
export * from '../flatten/types.ts';
export * from '../io/asset.ts';
export { dataOf, guessedLabels, type SurfaceData } from '../io/data/surface-data.ts';
export { TEXTURE_FORMATS } from '../io/image/raster.ts';
export * from '../io/mesh-file.ts';
export { checkByteCount, extensionOf } from '../io/signatures.ts';
export type { Count, Remeshed, RemeshSettings } from '../remesh/types.ts';
