import { MeshBVH, type SerializedBVH } from 'three-mesh-bvh';
import type { Layout } from '../../../engine/like-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import { dataOf, guessedLabels, type SurfaceData, type WritableMesh } from '../../../engine/vocabulary.ts';
import { meanCurvature } from '../../../mesh/curvature.ts';
import { loopLength, surfaceAreas } from '../../../mesh/geometry.ts';
import { faceMeans, type Mesh, type Surface } from '../../../mesh/mesh.ts';
import { findTwins, groupByKey } from '../../../mesh/topology.ts';
import { sum } from '../../../support/arrays.ts';
import type { JoinedSurface } from '../painting/geodesic-disk.ts';
import type { BaseColors } from './base-colors.ts';
import { type Cut, cutOf } from './cut.ts';
import type { DrawnMesh, Placement } from './drawn-mesh.ts';
import { diagonalsOf, geometryOf, meshVerticesOf, placementOf, shapeOf } from './drawn-mesh.ts';
import { partsOf } from './parts.ts';

interface Loop {
  /** Surface vertices. */
  vertices: Uint32Array;
  /** In the mesh's own units. */
  length: number;
  /** A vertex of the mesh on this loop, as the `outerVertex` setting takes it. */
  meshVertex: number;
  /** All of them, since a stored setting may name any. */
  meshVertices: Uint32Array;
}

interface Outlines {
  pieces: number;
  holes: number;
  /** The loops of the pieces that have more than one, longest first: any of them can be an outline. */
  choices: Loop[];
}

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

function outlinesOf(surface: Surface): Outlines {
  const { positions, mesh } = surface;
  const { outlines, holes, pieces } = new SurfaceEngine(surface).land();
  const meshVertex = meshVerticesOf(surface);
  const copies = new Uint32Array(mesh.positions.length / 3);
  for (const original of meshVertex) copies[original]++;
  const holed = new Set(holes.map((hole) => pieces.ofVertex[hole[0]]));
  const choices = [...outlines.filter((_, piece) => holed.has(piece)), ...holes]
    .map((vertices) => ({
      vertices,
      length: loopLength(positions, vertices),
      // A vertex that repair split may lie on another loop too.
      meshVertex: meshVertex[vertices.find((v) => copies[meshVertex[v]] === 1) ?? vertices[0]],
      meshVertices: vertices.map((v) => meshVertex[v]),
    }))
    .sort((a, b) => b.length - a.length);
  return { pieces: outlines.length, holes: holes.length, choices };
}

export function buildModel(mesh: WritableMesh): Model {
  const { surface } = SurfaceEngine.of(mesh);
  const { positions, triangles, uncutVertex } = surface;
  const placement = placementOf(positions, triangles, mesh.anatomy);
  const shape = { ...shapeOf(positions, triangles, placement), diagonals: diagonalsOf(surface) };
  const joinedTriangles = triangles.map((v) => uncutVertex[v]);
  const curvatures = Float32Array.from(faceMeans({ positions, indices: triangles }, meanCurvature(surface)));
  const sizes = curvatures.map(Math.abs).sort();
  // An indirect tree leaves the triangles in their order.
  const tree = new MeshBVH(geometryOf(shape), { indirect: true, verbose: false });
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
    tree: MeshBVH.serialize(tree, { cloneBuffers: false }),
    area: sum(surfaceAreas(shape.positions, triangles)),
    curvatures,
    curvatureSpan: Math.max(sizes[Math.floor(0.95 * sizes.length)], placement.scale),
  };
}
