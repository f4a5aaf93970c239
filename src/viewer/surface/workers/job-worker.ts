import { writeWeights } from '../../../engine/files.ts';
import { curvatureWeights } from '../../../mesh/curvature.ts';
import { sum } from '../../../mesh/geometry.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import { findSymmetry } from '../model/symmetry.ts';
import { imageWeights } from './image-weights.ts';
import { faceAreas } from './measure.ts';
import { open, openArchive, readBytes, readFaceWeights } from './open.ts';
import { exportRemesh, remesh } from './remesh.ts';
import { exportSvg } from './svg.ts';
import {
  bakedView,
  exportCommandFiles,
  exportFaces,
  exportFigure,
  exportGif,
  exportMesh,
  saveProject,
} from './write-files.ts';

// Everything slow except solving. A job keeps nothing, so each gets a worker of its own.

/** The weights that give every face the same area. */
function equalWeights(surface: Surface): Float64Array {
  const areas = faceAreas(surface);
  const area = sum(areas);
  return areas.map((each) => (each > 0 ? area / areas.length / each : 1));
}

const jobs = {
  open,
  openArchive,
  remesh,
  equalWeights,
  curvatureWeights,
  imageWeights,
  findSymmetry,
  exportMesh,
  exportRemesh,
  exportCommandFiles,
  exportFaces,
  exportFigure,
  bakedView,
  exportGif,
  saveProject,
  readWeights: async ({ file, mesh }: { file: File; mesh: Mesh }) =>
    readFaceWeights(await readBytes(file), mesh),
  exportWeights: (weights: Float64Array): Blob => new Blob([writeWeights(weights)]),
  exportSvg,
};

export type JobApi = typeof jobs;

answerCalls(jobs);
