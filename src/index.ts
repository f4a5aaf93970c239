export { type CartogramOptions, cartogram, cartogramSteps } from './api/cartogram.ts';
export { type MapSource, readMap } from './api/cartogram-map.ts';
export { curvatureWeights } from './api/curvature.ts';
export {
  Flattener,
  type FlattenOptions,
  flatten,
  flattenSteps,
  type Iteration,
  type RunOptions,
} from './api/flatten.ts';
export { type RemeshOptions, type RemeshResult, remesh } from './api/remesh.ts';
export { type MapPoint, SurfaceMap } from './api/surface-map.ts';
export { cartogramSvg } from './cartogram/svg.ts';
export type { Cartogram, CartogramIteration, CartogramRegion, CartogramReport } from './cartogram/types.ts';
export { EquimapError, type ErrorCode } from './errors.ts';
export type { FlatMap, FlattenReport, Population, Settings } from './flatten/types.ts';
export type { MeshFile, ReadOptions } from './io/mesh-file.ts';
export { readMesh } from './io/read-mesh.ts';
export { readTable, type Table } from './io/table.ts';
export { readWeights, type WeightsOptions } from './io/weights.ts';
export { type WriteOptions, writeMesh } from './io/write-mesh.ts';
export type { Mesh } from './mesh/mesh.ts';
