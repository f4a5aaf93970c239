import { faceCount, faceStart, type Mesh } from './mesh.ts';
import { triangulatePolygon } from './polygon.ts';
import type { Surface } from './surface.ts';
import { validateMesh } from './validate.ts';

/** Validates a mesh and splits its polygons into triangles. */
export function prepareSurface(mesh: Mesh): Surface {
  validateMesh(mesh);
  const cornerVertex = Uint32Array.from(mesh.indices);
  const sourceFace = new Uint32Array(cornerVertex.length - 2 * faceCount(mesh));
  const sourceCorner = new Uint32Array(3 * sourceFace.length);
  let triangulatedPolygons = 0;
  for (let face = 0, h = 0; face < faceCount(mesh); face++) {
    const start = faceStart(mesh, face);
    const ring = cornerVertex.subarray(start, faceStart(mesh, face + 1));
    if (ring.length > 3) triangulatedPolygons++;
    const places = ring.length > 3 ? triangulatePolygon(mesh.positions, ring) : [0, 1, 2];
    for (let i = 0; i < places.length; i++, h++) {
      sourceCorner[h] = start + places[i];
      sourceFace[Math.floor(h / 3)] = face;
    }
  }
  return {
    mesh,
    positions: Float64Array.from(mesh.positions),
    triangles: sourceCorner.map((corner) => cornerVertex[corner]),
    uncutVertex: new Uint32Array(mesh.positions.length / 3).map((_, v) => v),
    sourceFace,
    sourceCorner,
    cornerVertex,
    reversedFaces: new Uint32Array(0),
    repairs: {
      weldedVertices: 0,
      unusedVertices: 0,
      duplicateFaces: 0,
      zeroAreaFaces: 0,
      reversedFaces: 0,
      splitEdges: 0,
      splitVertices: 0,
      triangulatedPolygons,
      seamEdges: 0,
    },
  };
}
