import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import { loopLength } from '../../../mesh/geometry.ts';
import type { Surface } from '../../../mesh/surface.ts';

export interface Loop {
  /** Surface vertices. */
  vertices: Uint32Array;
  /** In the mesh's own units. */
  length: number;
  /** A vertex of the mesh on this loop, as the `outerVertex` setting takes it. */
  meshVertex: number;
  /** All of them, since a stored setting may name any. */
  meshVertices: Uint32Array;
}

export interface Outlines {
  pieces: number;
  holes: number;
  /** The loops of the pieces that have more than one, longest first: any of them can be an outline. */
  choices: Loop[];
}

export function outlinesOf(surface: Surface): Outlines {
  const { positions, triangles, sourceCorner, mesh } = surface;
  const { outlines, holes, pieces } = new SurfaceEngine(surface).land();
  const meshVertex = new Uint32Array(positions.length / 3);
  for (let h = 0; h < triangles.length; h++) meshVertex[triangles[h]] = mesh.indices[sourceCorner[h]];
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
