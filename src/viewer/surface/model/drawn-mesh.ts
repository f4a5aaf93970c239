import { Box3, BufferAttribute, BufferGeometry, Matrix4, Vector3 } from 'three';
import { MeshBVH, type SerializedBVH } from 'three-mesh-bvh';
import { areaVector, normalOf, type Vector3 as Triple } from '../../../mesh/geometry.ts';
import { faceStart, type Surface } from '../../../mesh/mesh.ts';
import { fitMirror, type MirrorFit } from '../../../mesh/symmetry/fit-mirror.ts';
import { nextHalfEdge, triangleOf } from '../../../mesh/topology.ts';

/** Triangles made ready to draw. */
export interface DrawnMesh {
  /** x, y, z for each vertex, inside the unit sphere. */
  positions: Float32Array;
  /** x, y, z for each vertex; zero on a crease, where each face is lit by its own normal. */
  normals: Float32Array;
  triangles: Uint32Array;
  /** See `diagonalsOf`. */
  diagonals?: Uint8Array;
}

/** A mesh's faces, split into triangles. */
export type Triangulation = Pick<Surface, 'mesh' | 'sourceCorner' | 'sourceFace'>;

/** The mesh's vertex, and its face, at a corner of those triangles. */
export const meshVertexAt = ({ mesh, sourceCorner }: Triangulation, h: number): number =>
  mesh.indices[sourceCorner[h]];
export const faceAt = ({ sourceFace }: Triangulation, h: number): number => sourceFace[(h / 3) | 0];

/** The mesh's vertex for each of a surface's. */
export function meshVerticesOf(surface: Surface): Uint32Array {
  const vertices = new Uint32Array(surface.positions.length / 3);
  for (let h = 0; h < surface.triangles.length; h++)
    vertices[surface.triangles[h]] = meshVertexAt(surface, h);
  return vertices;
}

/** How a mesh is moved into view: f32 cannot hold tiny units, huge units or a far origin. */
export interface Placement {
  centre: Triple;
  /** View units for each of the mesh's own. */
  scale: number;
  /** The elements of the rotation that turns its front to +z. */
  turn: number[];
  /** The direction from which it is first seen, once turned. */
  viewpoint: Triple;
}

const CREASE_COSINE = Math.cos((35 * Math.PI) / 180);
/** The length of the mean normal: a plane has 1, a sheet has much, and a closed surface has none. */
const AGREEMENT = { plane: 0.9999, sheet: 0.35, front: 0.08 };

function forEachNormal(
  positions: ArrayLike<number>,
  triangles: Uint32Array,
  visit: (normal: Vector3, corner: number) => void,
): void {
  const triple: Triple = [0, 0, 0];
  const normal = new Vector3();
  for (let h = 0; h < triangles.length; h += 3) {
    areaVector(positions, triangles[h], triangles[h + 1], triangles[h + 2], triple);
    visit(normal.fromArray(triple), h);
  }
}

/** Sheets are turned to face the viewer. Solids stay upright, and turn only about the vertical. */
function facing(meanNormal: Vector3): Pick<Placement, 'turn' | 'viewpoint'> {
  const agreement = meanNormal.length();
  const front = meanNormal.clone().normalize();
  const isPlane = agreement > AGREEMENT.plane;
  const isSheet = agreement > AGREEMENT.sheet;
  const hasFront = isSheet || (agreement > AGREEMENT.front && Math.abs(front.y) < Math.SQRT1_2);
  const turn = new Matrix4();
  if (isPlane || (hasFront && front.z < Math.SQRT1_2)) {
    const up = Math.abs(front.y) > 0.9 ? new Vector3(0, 0, -Math.sign(front.y)) : new Vector3(0, 1, 0);
    turn.lookAt(isSheet ? front : front.setY(0), new Vector3(), up).transpose();
  }
  // A view from a little to the side shows relief better.
  return {
    turn: turn.elements,
    viewpoint: isPlane ? [0, 0, 1] : hasFront ? [-0.3, 0.08, 1] : [-0.5, 0.35, 1],
  };
}

/** Brain surfaces have x to the right and z up. A hemisphere is seen from its own side, as in an atlas. */
function lateralView(anatomy: string): Pick<Placement, 'turn' | 'viewpoint'> {
  const side = new Vector3(/right/i.test(anatomy) ? 1 : -1, 0, 0);
  return {
    turn: new Matrix4().lookAt(side, new Vector3(), new Vector3(0, 0, 1)).transpose().elements,
    viewpoint: [0, 0.1, 1],
  };
}

export function placementOf(positions: Float64Array, triangles: Uint32Array, anatomy = ''): Placement {
  const centre = new Box3().setFromArray(positions).getCenter(new Vector3());
  const point = new Vector3();
  let radius = 0;
  for (let i = 0; i < positions.length; i += 3)
    radius = Math.max(radius, point.fromArray(positions, i).distanceTo(centre));
  const front = new Vector3();
  let area = 0;
  forEachNormal(positions, triangles, (normal) => {
    front.add(normal);
    area += normal.length();
  });
  const isHemisphere = /^cortex/i.test(anatomy) && front.length() < AGREEMENT.sheet * area;
  return {
    centre: centre.toArray(),
    scale: 1 / radius,
    ...(isHemisphere ? lateralView(anatomy) : facing(front.divideScalar(area))),
  };
}

function vertexNormals(positions: Float32Array, triangles: Uint32Array): Float32Array {
  const geometry = geometryOf({ positions, triangles });
  geometry.computeVertexNormals();
  const [normals, total] = [geometry.attributes.normal.array as Float32Array, new Vector3()];
  forEachNormal(positions, triangles, (normal, first) => {
    for (let h = first; h < first + 3; h++) {
      const at = 3 * triangles[h];
      if (total.fromArray(normals, at).dot(normal) < CREASE_COSINE * normal.length())
        normals.fill(0, at, at + 3);
    }
  });
  return normals;
}

/** x, y, z in the mesh's own units, as the views have them. */
export function placed(source: ArrayLike<number>, placement: Omit<Placement, 'viewpoint'>): Float32Array {
  const [centre, turn] = [new Vector3(...placement.centre), new Matrix4().fromArray(placement.turn)];
  const [positions, point] = [new Float32Array(source.length), new Vector3()];
  for (let i = 0; i < source.length; i += 3) {
    point.fromArray(source, i).sub(centre);
    point.multiplyScalar(placement.scale).applyMatrix4(turn).toArray(positions, i);
  }
  return positions;
}

export function shapeOf(source: ArrayLike<number>, triangles: Uint32Array, placement: Placement): DrawnMesh {
  const positions = placed(source, placement);
  return { positions, normals: vertexNormals(positions, triangles), triangles };
}

export const geometryOf = ({ positions, triangles }: Omit<DrawnMesh, 'normals'>): BufferGeometry =>
  new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setIndex(new BufferAttribute(triangles, 1));

/** A search tree with boxes of its own, so that refitting it moves no other's. */
export const treeOf = ({ shape, tree }: { shape: DrawnMesh; tree: SerializedBVH }): MeshBVH =>
  MeshBVH.deserialize({ ...tree, roots: tree.roots.map((root) => root.slice(0)) }, geometryOf(shape), {
    setIndex: false,
  });

/** A mesh on which drawing and measuring each step of a run would take longer than the run. */
export const isLarge = ({ triangles }: Pick<DrawnMesh, 'triangles'>): boolean =>
  triangles.length > 3 * 100_000;

/** For each triangle of a mesh's faces, bit k is set if the side opposite corner k only splits a polygon. */
export function diagonalsOf({ mesh, sourceCorner, sourceFace }: Triangulation): Uint8Array {
  const diagonals = new Uint8Array(sourceFace.length);
  for (let h = 0; mesh.faceStarts && h < sourceCorner.length; h++) {
    const face = sourceFace[(h / 3) | 0];
    const apart = Math.abs(sourceCorner[h] - sourceCorner[nextHalfEdge(h)]);
    if (apart !== 1 && apart !== faceStart(mesh, face + 1) - faceStart(mesh, face) - 1)
      diagonals[(h / 3) | 0] |= 1 << ((h + 2) % 3);
  }
  return diagonals;
}

/** For each vertex, the total of a value over the triangles round it. */
export function totalsAtVertices(
  triangles: Uint32Array,
  count: number,
  of: (t: number) => number,
): Float32Array {
  const totals = new Float32Array(count);
  for (let h = 0; h < triangles.length; h++) totals[triangles[h]] += of((h / 3) | 0);
  return totals;
}

type Edged = { joined: Omit<DrawnMesh, 'normals'>; twins: Int32Array };

/** The angle between the triangles on the two sides of a half-edge; 0 on the boundary. */
export function bendAt({ joined: { positions, triangles }, twins }: Edged, h: number): number {
  if (twins[h] < 0) return 0;
  const normalAt = (side: number): Vector3 =>
    new Vector3(...normalOf(positions, triangles, triangleOf(side)));
  return normalAt(h).angleTo(normalAt(twins[h]));
}

export const isCrease = (model: Edged, h: number): boolean => Math.cos(bendAt(model, h)) < CREASE_COSINE;

/** In view units. */
export type Symmetry = MirrorFit;

export const findSymmetry = ({ positions, triangles }: DrawnMesh): Symmetry =>
  fitMirror(Float64Array.from(positions), triangles);

export function reflected(point: Vector3, { plane: { normal, offset } }: Symmetry): Vector3 {
  const across = new Vector3(...normal);
  return point.clone().addScaledVector(across, 2 * (offset - across.dot(point)));
}
