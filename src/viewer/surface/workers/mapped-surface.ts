// The surface that a map is made of, which may be masked, or cut otherwise than the model.

import { withFaces } from '../../../engine/data-engine.ts';
import type { Likeness } from '../../../engine/like-engine.ts';
import { SphereEngine } from '../../../engine/sphere-engine.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { WritableMesh } from '../../../engine/vocabulary.ts';
import { faceCount, faceStart, type Surface } from '../../../mesh/mesh.ts';
import { countingNumbers, gather } from '../../../support/arrays.ts';
import { type Cut, cutAlong, cutOf } from '../model/cut.ts';
import { meshVerticesOf } from '../model/drawn-mesh.ts';
import { maskedFaces } from '../painting/marks.ts';
import type { FinishedMap } from '../state/recipe.ts';

/** One map's surface, with the engine for its kind of points. */
export interface MappedSurface {
  engine: SurfaceEngine | SphereEngine;
  /** Unless it is the model's own. */
  cut?: Cut;
  /** If it is masked: for each of the model's triangles, one of the same face here, or -1. */
  kept?: Int32Array;
}

/** The mesh without the faces of a mask. It keeps all of its vertices. */
export function masked(mesh: WritableMesh, mask: number[] | undefined): WritableMesh {
  if (!mask) return mesh;
  const isMasked = maskedFaces(mask, faceCount(mesh));
  if (!isMasked.includes(0)) throw new Error('the mask leaves no face');
  const kept = countingNumbers(isMasked.length).filter((face) => !isMasked[face]);
  return withFaces(mesh, kept);
}

/** Of values for each face of the whole mesh, those of the faces that it has kept. */
export const ofKeptFaces = (mesh: WritableMesh, values: Float64Array): Float64Array =>
  mesh.masked ? gather(values, 1, mesh.masked.faces) : values;

/** How the views draw an engine's surface with the model's triangles. Those under a mask shrink to a point. */
export function mappedOf<Engine extends MappedSurface['engine']>(
  model: Surface,
  engine: Engine,
): MappedSurface & { engine: Engine } {
  const { surface } = engine;
  const [mesh, count]: [WritableMesh, number] = [surface.mesh, surface.positions.length / 3];
  if (surface === model) return { engine };
  if (!mesh.masked) return { engine, cut: cutOf(model, surface.triangles, count) };
  const ofFace = new Int32Array(mesh.masked.faceCount).fill(-1);
  for (const [t, face] of surface.sourceFace.entries()) ofFace[mesh.masked.faces[face]] = t;
  const kept = Int32Array.from(model.sourceFace, (face) => ofFace[face]);
  const triangles = model.triangles.map((v, h) => {
    const t = (h / 3) | 0;
    if (kept[t] < 0) return count + v;
    const place = model.sourceCorner[h] - faceStart(model.mesh, model.sourceFace[t]);
    return surface.cornerVertex[faceStart(mesh, surface.sourceFace[kept[t]]) + place];
  });
  return { engine, kept, cut: cutOf(model, triangles, count + model.uncutVertex.length, kept) };
}

/** The corners that make a rectangle agree with an earlier subject's. */
export const cornersLike = (like: Likeness, surface: Surface, outerVertex?: number): number[] | undefined =>
  like.layout.target === 'rectangle'
    ? like.corners(surface, new SurfaceEngine(surface).land(outerVertex).outlines[0])
    : undefined;

/** A map onto the sphere or a tube, turned to agree with an earlier subject's. */
export function turnedLike(like: Likeness, surface: Surface, points: Float64Array): Float64Array {
  if (like.layout.target === 'sphere') return like.turnedSphere(surface, points);
  return like.layout.target === 'tube' ? like.turnedTube(surface, points) : points;
}

/** A finished map as points of a surface that has the model's triangles, with the engine for that. */
export function unpack(
  model: Surface,
  map: FinishedMap,
  mask?: number[],
): MappedSurface & { points: Float64Array } {
  if (map.uvIndices.length > 0) {
    const uncut = mask ? SurfaceEngine.of(masked(model.mesh, mask)).surface : model;
    const { surface, points } = cutAlong(uncut, map);
    return { engine: new SurfaceEngine(surface), points };
  }
  const engine = SphereEngine.of(model.mesh);
  return { engine, points: gather(map.uvs, 3, meshVerticesOf(engine.surface)) };
}
