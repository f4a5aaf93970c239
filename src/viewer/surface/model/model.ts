import { MeshBVH, type SerializedBVH } from 'three-mesh-bvh';
import type { Layout } from '../../../engine/like-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import { dataOf, guessedLabels, type SurfaceData, type WritableMesh } from '../../../engine/vocabulary.ts';
import { meanCurvature } from '../../../mesh/curvature.ts';
import { sum, surfaceAreas } from '../../../mesh/geometry.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { findTwins, groupByKey } from '../../../mesh/topology.ts';
import type { JoinedSurface } from '../painting/geodesic-disk.ts';
import type { BaseColors } from './base-colors.ts';
import { type Cut, cutOf } from './cut.ts';
import {
  type DrawnMesh,
  diagonalsOf,
  geometryOf,
  type Placement,
  placementOf,
  shapeOf,
} from './drawn-mesh.ts';
import { type Outlines, outlinesOf } from './outlines.ts';
import { partsOf } from './parts.ts';

/** All that the page needs to draw, pick and paint a mesh. It is made in a worker and never changed. */
export interface Model {
  surface: Surface;
  placement: Placement;
  shape: DrawnMesh;
  joined: JoinedSurface;
  outlines: Outlines;
  /** For each half-edge of `joined`, the opposite one, or -1. */
  twins: Int32Array;
  /** That of the surface itself, which most maps have. */
  cut: Cut;
  parts: ReturnType<typeof partsOf>;
  baseColors?: BaseColors;
  /** The mesh's own arrays, and then those of the files that came with it. */
  data: SurfaceData[];
  /** The cuts of an existing flat map: runs of faces that it leaves out, as in `Marks`, and UVs that have its seams. */
  cutsFrom?: { id: string; mask?: number[]; seams?: Pick<Mesh, 'uvs' | 'uvIndices'> };
  /** An earlier subject's grid or icosahedron. */
  like?: { id: string; mesh: Mesh; layout: Layout };
  tree: SerializedBVH;
  /** In view units. */
  area: number;
  /** The mean curvature of each triangle, in the mesh's own units. */
  curvatures: Float32Array;
  /** The size of curvature that most of the surface stays under. */
  curvatureSpan: number;
}

function triangleCurvatures(surface: Surface): Float32Array {
  const atVertex = meanCurvature(surface);
  const { triangles } = surface;
  return new Float32Array(triangles.length / 3).map(
    (_, t) =>
      (atVertex[triangles[3 * t]] + atVertex[triangles[3 * t + 1]] + atVertex[triangles[3 * t + 2]]) / 3,
  );
}

function pickingTree(shape: DrawnMesh): SerializedBVH {
  // An indirect tree leaves the triangles in their order.
  return MeshBVH.serialize(new MeshBVH(geometryOf(shape), { indirect: true, verbose: false }), {
    cloneBuffers: false,
  });
}

export function buildModel(mesh: WritableMesh): Model {
  const { surface } = SurfaceEngine.of(mesh);
  const { positions, triangles, uncutVertex } = surface;
  const placement = placementOf(positions, triangles, mesh.anatomy);
  const shape = { ...shapeOf(positions, triangles, placement), diagonals: diagonalsOf(surface) };
  const joinedTriangles = triangles.map((v) => uncutVertex[v]);
  const curvatures = triangleCurvatures(surface);
  const sizes = curvatures.map(Math.abs).sort();
  return {
    surface,
    placement,
    shape,
    joined: {
      positions: shape.positions,
      triangles: joinedTriangles,
      corners: groupByKey(joinedTriangles, uncutVertex.length),
    },
    twins: findTwins(joinedTriangles, uncutVertex.length),
    outlines: outlinesOf(surface),
    cut: cutOf(surface, triangles, uncutVertex.length),
    parts: partsOf(mesh),
    data: dataOf(mesh).map((data) => ({ ...data, labels: data.labels ?? guessedLabels(data) })),
    tree: pickingTree(shape),
    area: sum(surfaceAreas(shape.positions, triangles)),
    curvatures,
    curvatureSpan: Math.max(sizes[Math.floor(0.95 * sizes.length)], placement.scale),
  };
}
