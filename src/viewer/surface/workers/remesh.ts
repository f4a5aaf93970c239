import { Vector3 } from 'three';
import { withData } from '../../../engine/data-engine.ts';
import { Likeness } from '../../../engine/like-engine.ts';
import { type Baking, remeshThrough } from '../../../engine/remesh-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { Remeshed, RemeshSettings, SurfaceData } from '../../../engine/vocabulary.ts';
import { planeDistance, spaceDistance } from '../../../mesh/geometry.ts';
import { faceCount, faceStart, type Mesh, type Surface } from '../../../mesh/mesh.ts';
import { nextHalfEdge } from '../../../mesh/topology.ts';
import { type BaseColors, baseColorsOf } from '../model/base-colors.ts';
import { type DrawnMesh, diagonalsOf, shapeOf, type Triangulation, treeOf } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { FinishedMap } from '../state/recipe.ts';
import { cornersLike, masked, ofKeptFaces, turnedLike, unpack } from './mapped-surface.ts';
import { framed, onGlobe } from './measure.ts';

/** Its points are where the flat view draws the new vertices. */
export interface RemeshView extends Omit<Remeshed, 'points'>, Pick<Snapshot, 'points' | 'depths'> {
  shape: DrawnMesh;
  baseColors?: BaseColors;
  /** The triangles as the map draws them. Those that cross a seam, and so have no place there, are collapsed. */
  mapTriangles: Uint32Array;
  /** The median length of an edge on the map, in view units. */
  spacing: number;
  /** The old triangle under the middle of each new one. */
  sourceTriangles: Uint32Array;
}

export interface RemeshInput {
  surface: Surface;
  map: FinishedMap;
  mask?: number[];
  /** To carry onto the new mesh. */
  data?: SurfaceData[];
  /** The earlier subject that the map was made to agree with, and the map's outline. */
  like?: { mesh: Mesh; outerVertex?: number };
  options: RemeshSettings & Baking;
  /** Whether the conformal map takes the place of `map`. */
  isConformal?: boolean;
}

export interface ViewedRemeshInput extends RemeshInput, Pick<Model, 'placement' | 'shape' | 'tree'> {
  frame: Snapshot['frame'];
}

/** An edge is taken to cross a seam if the map makes it this many times as long as most, and as it should be. */
const TORN = 3;

export async function remeshed(
  { surface: whole, map, mask, data, like, options, isConformal }: RemeshInput,
  onProgress?: (share: number) => void,
): Promise<Remeshed> {
  const { engine, points } = unpack({ ...whole, mesh: withData(whole.mesh, data) }, map, mask);
  const { surface } = isConformal ? SurfaceEngine.of(masked(whole.mesh, mask)) : engine;
  const weights = ofKeptFaces(surface.mesh, options.weights as Float64Array);
  const through = isConformal ? new SurfaceEngine(surface).conformalMap() : points;
  const made = await remeshThrough(surface, through, { ...options, weights }, { onProgress });
  if (!like) return made;
  // The map agrees already. The search is made again only to learn whether the match is doubtful.
  const likeness = new Likeness(like.mesh, {});
  if (!cornersLike(likeness, surface, like.outerVertex)) turnedLike(likeness, surface, points);
  return { ...made, report: likeness.judge(made.mesh.positions, made.report) };
}

function onMap(
  { positions, triangles }: DrawnMesh,
  points: Float32Array,
  hasSeams: boolean,
): Pick<RemeshView, 'mapTriangles' | 'spacing'> {
  const endOf = (h: number): number => triangles[nextHalfEdge(h)];
  const lengths = Float32Array.from(triangles, (v, h) => planeDistance(points, v, endOf(h)));
  const ratios = lengths.map((length, h) => length / spaceDistance(positions, triangles[h], endOf(h)));
  const [spacing, ratio] = [lengths, ratios].map((values) => values.toSorted()[values.length >> 1]);
  const mapTriangles = triangles.slice();
  for (let h = 0; hasSeams && h < triangles.length; h++) {
    const first = h - (h % 3);
    if (lengths[h] > TORN * spacing && ratios[h] > TORN * ratio)
      mapTriangles.fill(triangles[first], first, first + 3);
  }
  return { mapTriangles, spacing };
}

function trianglesUnder({ positions, triangles }: DrawnMesh, old: ViewedRemeshInput): Uint32Array {
  const [tree, middle, corner] = [treeOf(old), new Vector3(), new Vector3()];
  return new Uint32Array(triangles.length / 3).map((_, t) => {
    middle.set(0, 0, 0);
    for (let h = 3 * t; h < 3 * t + 3; h++)
      middle.addScaledVector(corner.fromArray(positions, 3 * triangles[h]), 1 / 3);
    return tree.closestPointToPoint(middle)?.faceIndex ?? 0;
  });
}

/** The corners of each face's fan, and the face of each of its triangles. */
function fansOf(mesh: Mesh): Triangulation {
  const [corners, faces]: number[][] = [[], []];
  for (let face = 0; face < faceCount(mesh); face++) {
    for (let corner = faceStart(mesh, face) + 2; corner < faceStart(mesh, face + 1); corner++) {
      corners.push(faceStart(mesh, face), corner - 1, corner);
      faces.push(face);
    }
  }
  return { mesh, sourceCorner: Uint32Array.from(corners), sourceFace: Uint32Array.from(faces) };
}

export async function remesh(
  input: ViewedRemeshInput,
  onProgress: (share: number) => void,
): Promise<RemeshView> {
  const { surface, map, placement, frame, options } = input;
  const { mesh, points, report } = await remeshed(input, onProgress);
  const fans = fansOf(mesh);
  const triangles = fans.sourceCorner.map((corner) => mesh.indices[corner]);
  const shape = { ...shapeOf(mesh.positions, triangles, placement), diagonals: diagonalsOf(fans) };
  // Each face is lit by its own normal, since smooth shading would hide the detail that was lost.
  shape.normals.fill(0);
  const isSphere = options.target === 'sphere';
  const drawn = isSphere ? onGlobe(points, frame.scale, placement) : { points: framed(points, frame) };
  const hasSeams =
    !isSphere && (surface.repairs.seamEdges > 0 || map.uvs.length > (2 * surface.mesh.positions.length) / 3);
  return {
    mesh,
    report,
    shape,
    // Whatever is wrong with a texture was said when the model was opened.
    baseColors: await baseColorsOf(fans, []),
    sourceTriangles: trianglesUnder(shape, input),
    ...drawn,
    ...onMap(shape, drawn.points, hasSeams),
  };
}
