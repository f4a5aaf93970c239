export {
  type CartogramOptions,
  cartogram,
  cartogramDegrees,
  cartogramGif,
  cartogramPng,
  cartogramSeries,
  cartogramSteps,
  cartogramSvg,
} from './api/cartogram.ts';
export { type FigureOptions, writeFigure } from './api/figure.ts';
export {
  loadMap,
  loadTable,
  maskMesh,
  readData,
  readMesh,
  readTable,
  readWeights,
  writeAsset,
  writeMesh,
} from './api/files.ts';
export { Flattener, flatten, flattenSteps, type RunOptions } from './api/flatten.ts';
export { conformalMap, curvatureWeights, measureMap } from './api/measure.ts';
export type { FlattenOptions, RemeshOptions, Settings } from './api/released-types.ts';
export { type RemeshResult, remesh } from './api/remesh.ts';
export { type SphereOptions, sphere, sphereSteps } from './api/sphere.ts';
export { type MapPoint, type MapPoints, SurfaceMap } from './api/surface-map.ts';
export { type UnwrapOptions, unwrap } from './api/unwrap.ts';
export type { Atlas } from './atlas/types.ts';
export type { SvgOptions } from './cartogram/draw/svg.ts';
export type { Cartogram, CartogramIteration, CartogramRegion, CartogramReport } from './cartogram/types.ts';
export { EquimapError, type ErrorCode } from './errors.ts';
export type { FlatMap, FlattenReport, Iteration, Pin, Population } from './flatten/types.ts';
export type { SurfaceData } from './io/data/surface-data.ts';
export { type MapSource, readMap } from './io/map/read-map.ts';
export type { MeshFile, ReadOptions } from './io/mesh-file.ts';
export type { Table } from './io/table/types.ts';
export type { WeightsOptions } from './io/table/weights.ts';
export type { WriteOptions } from './io/writing/write-mesh.ts';
export type { Mesh } from './mesh/mesh.ts';
export type { SphereIteration, SphereMap, SphereReport } from './sphere/types.ts';
