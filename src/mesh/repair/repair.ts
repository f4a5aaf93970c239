import { invalidMesh } from '../../messages.ts';
import { countingNumbers, gather } from '../../support/arrays.ts';
import { asIntegers } from '../../support/kernels.ts';
import type { UncutSurface } from '../cut/seams.ts';
import { significantAreas } from '../geometry.ts';
import { faceCount, faceStart, type Mesh, type Repairs, type Surface } from '../mesh.ts';
import { connectedPieces, findTwins, sumByPiece } from '../topology.ts';
import * as wasm from '../wasm/kernels.generated.js';
import { edgeRings } from './edges.ts';
import type { FaceTriangles, WeldedMesh } from './faces.ts';
import { compareCycles, cornerVertices, triangulateFaces } from './faces.ts';
import { type Manifold, makeManifold } from './manifold.ts';
import { orientCoplanarPieces } from './orient.ts';
import { weldVertices } from './weld.ts';

type Triangulated = Parameters<typeof makeManifold>;

function triangulated(
  { positions, faceStarts }: Mesh,
  indices: Uint32Array,
  owners?: Uint32Array,
): Triangulated {
  const welded = { positions, indices, faceStarts };
  const faces = triangulateFaces(welded, owners);
  return [welded, faces, edgeRings(faces.triangles, positions.length / 3)];
}

/** Gives the triangles of each two-sided face to its front, so that what is built on them has the front's look. */
function ownedByFronts([mesh, faces]: Triangulated, reversed: Uint8Array): Uint32Array | undefined {
  const { original, isTwoSided } = faces;
  const fronts = new Map<number, number>();
  original.forEach((owner, face) => {
    if (isTwoSided[owner] && reversed[owner] && !fronts.has(owner) && compareCycles(mesh, owner, face) < 0)
      fronts.set(owner, face);
  });
  return fronts.size > 0 ? original.map((owner) => fronts.get(owner) ?? owner) : undefined;
}

/** Renumbers the vertices in place, keeping their order and leaving no gaps. Returns their positions. */
function compactVertices(mesh: WeldedMesh, faces: FaceTriangles, vertexCount: number): Float64Array {
  const { triangles, sourceCorner } = faces;
  const source = new Int32Array(vertexCount).fill(-1);
  for (let h = 0; h < triangles.length; h++) source[triangles[h]] = mesh.indices[sourceCorner[h]];
  const numbers = new Uint32Array(vertexCount);
  let count = 0;
  for (let v = 0; v < vertexCount; v++) {
    numbers[v] = count;
    if (source[v] >= 0) source[count++] = source[v];
  }
  if (count < vertexCount) for (let h = 0; h < triangles.length; h++) triangles[h] = numbers[triangles[h]];
  return gather(mesh.positions, 3, source.subarray(0, count));
}

/** Leaves out unused vertices, and pieces with no area. */
function withoutLeftovers(
  mesh: WeldedMesh,
  faces: FaceTriangles,
  { vertexCount, twins }: Pick<Manifold, 'vertexCount' | 'twins'>,
): UncutSurface & FaceTriangles {
  const positions = compactVertices(mesh, faces, vertexCount);
  const areas = significantAreas(positions, faces.triangles);
  const pieces = connectedPieces(faces.triangles, positions.length / 3);
  const surface = { ...faces, positions, twins, areas, pieces };
  const pieceAreas = sumByPiece(surface, areas);
  if (!pieceAreas.some((area) => area > 0))
    throw invalidMesh(
      'the mesh has no area: the corners of every face coincide or lie on a line; ' +
        'check that its coordinates were exported with enough digits and a scale other than 0',
    );
  if (!pieceAreas.includes(0)) return surface;
  const kept = countingNumbers(areas.length).filter(
    (t) => pieceAreas[pieces.ofVertex[faces.triangles[3 * t]]],
  );
  const ofKept = (all: Uint32Array, size: number): Uint32Array => Uint32Array.from(gather(all, size, kept));
  const [triangles, sourceCorner] = [ofKept(faces.triangles, 3), ofKept(faces.sourceCorner, 3)];
  const rest = { ...faces, triangles, sourceCorner, sourceFace: ofKept(faces.sourceFace, 1) };
  return withoutLeftovers(mesh, rest, { vertexCount, twins: findTwins(triangles, vertexCount) });
}

export const countDistinct = (vertices: ArrayLike<number>, count: number): number =>
  wasm.inOrderOfUse({ entries: asIntegers(vertices), count }).length;

type FaceRepairs = Pick<Repairs, 'duplicateFaces' | 'zeroAreaFaces' | 'triangulatedPolygons'>;

function countFaceRepairs(
  mesh: Mesh,
  { original, sourceFace, areas }: FaceTriangles & UncutSurface,
): FaceRepairs {
  const counts = { duplicateFaces: 0, zeroAreaFaces: 0, triangulatedPolygons: 0 };
  for (let face = 0, t = 0; face < original.length; face++) {
    let area = 0;
    while (t < areas.length && sourceFace[t] === face) area += areas[t++];
    if (original[face] !== face) counts.duplicateFaces++;
    else if (area === 0) counts.zeroAreaFaces++;
    if (faceStart(mesh, face + 1) - faceStart(mesh, face) > 3) counts.triangulatedPolygons++;
  }
  return counts;
}

type Sides = Pick<Surface, 'reversedFaces' | 'backFaces' | 'original'>;

/** The faces that run against the triangles whose UVs they get: by mistake, or as the back of a two-sided face. */
function listSides(mesh: WeldedMesh, { original, isTwoSided }: FaceTriangles, reversed: Uint8Array): Sides {
  const lists: number[][] = [[], []];
  for (let face = 0; face < faceCount(mesh); face++) {
    const first = original[face];
    const runsAgainst = first !== face && compareCycles(mesh, first, face) < 0;
    if (runsAgainst !== (reversed[first] === 1)) lists[isTwoSided[first]].push(face);
  }
  return { reversedFaces: Uint32Array.from(lists[0]), backFaces: Uint32Array.from(lists[1]), original };
}

export interface Repaired {
  surface: UncutSurface;
  sides: Sides;
  repairs: Omit<Repairs, 'seamEdges'>;
  /** The surface vertex of each corner of the mesh. Call it once the surface has been cut. */
  cornerVertex: () => Uint32Array;
}

/** Makes an oriented manifold of any valid mesh that has some area. */
export function repairMesh(mesh: Mesh): Repaired {
  const meshVertices = mesh.positions.length / 3;
  let parts = triangulated(mesh, new Uint32Array(mesh.indices));
  const [given, { triangles }, rings] = parts;
  const standsFor = weldVertices(mesh, triangles, rings);
  const indices = standsFor ? given.indices.map((v) => standsFor[v]) : given.indices;
  if (standsFor) parts = triangulated(mesh, indices);
  let manifold = makeManifold(...parts);
  const owners = ownedByFronts(parts, manifold.reversed);
  if (owners) {
    parts = triangulated(mesh, indices, owners);
    manifold = makeManifold(...parts);
  }
  const [welded, faces] = parts;
  const surface = withoutLeftovers(welded, faces, manifold);
  orientCoplanarPieces(surface, manifold.reversed);
  const sides = listSides(welded, faces, manifold.reversed);
  const usedVertices = countDistinct(mesh.indices, meshVertices);
  return {
    surface,
    sides,
    repairs: {
      weldedVertices: usedVertices - countDistinct(welded.indices, meshVertices),
      unusedVertices: meshVertices - usedVertices,
      ...countFaceRepairs(mesh, surface),
      reversedFaces: sides.reversedFaces.length,
      splitEdges: manifold.splitEdges,
      splitVertices: manifold.vertexCount - meshVertices,
    },
    cornerVertex: () => cornerVertices(welded, surface),
  };
}
