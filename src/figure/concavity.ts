import { onVertices, type SurfaceData } from '../io/data/surface-data.ts';
import { meanCurvature } from '../mesh/curvature.ts';
import { faceCount, faceStart, type Mesh } from '../mesh/mesh.ts';
import { prepareSurface } from '../mesh/prepare.ts';

const SMOOTHING = 3;

/** The mean curvature, smoothed, and positive in a furrow as FreeSurfer's is. */
export function concavity(mesh: Mesh): SurfaceData {
  const surface = prepareSurface(mesh);
  const curvature = meanCurvature(surface);
  let values: Float64Array = new Float64Array(mesh.positions.length / 3);
  for (const [corner, vertex] of surface.cornerVertex.entries())
    values[mesh.indices[corner]] = -curvature[vertex];
  for (let round = 0; round < SMOOTHING; round++) {
    const ofFaces = new Float64Array(faceCount(mesh)).map((_, face) => {
      const [first, end] = [faceStart(mesh, face), faceStart(mesh, face + 1)];
      let mean = 0;
      for (let corner = first; corner < end; corner++) mean += values[mesh.indices[corner]] / (end - first);
      return mean;
    });
    values = onVertices(mesh, { name: 'curvature', per: 'face', values: ofFaces }).values;
  }
  return { name: 'curvature', per: 'vertex', values };
}
