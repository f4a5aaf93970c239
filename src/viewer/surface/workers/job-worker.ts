import { writeWeights } from '../../../engine/files.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { Remeshed, RemeshSettings } from '../../../engine/vocabulary.ts';
import { curvatureWeights } from '../../../mesh/curvature.ts';
import { faceCount, type Mesh } from '../../../mesh/mesh.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import { type Drawing, drawSvg } from '../files/svg.ts';
import { type DrawnMesh, type Placement, shapeOf } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import { Mirror } from '../model/symmetry.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { FinishedMap } from '../state/recipe.ts';
import { unpack } from './finished-map.ts';
import { imageWeights } from './image-weights.ts';
import { framed } from './measure.ts';
import { open, readBytes, readFaceWeights } from './open.ts';
import { exportFaces, exportGif, exportMesh, saveProject } from './write-files.ts';

// Everything slow except solving. A job keeps nothing, so each gets a worker of its own.

export interface RemeshView extends Omit<Remeshed, 'points'> {
  shape: DrawnMesh;
  /** x, y for each new vertex, where the flat view draws it. */
  points: Float32Array;
}

interface RemeshInput {
  surface: Surface;
  placement: Placement;
  map: FinishedMap;
  frame?: Snapshot['frame'];
  options: RemeshSettings;
}

async function remesh({ surface, placement, map, frame, options }: RemeshInput): Promise<RemeshView> {
  const { engine, points } = unpack(surface, map);
  if (!(engine instanceof SurfaceEngine) || !frame) throw new Error('TODO');
  const made = await engine.remesh(points, options);
  return {
    ...made,
    shape: shapeOf(made.mesh.positions, made.mesh.indices, placement),
    points: framed(made.points, frame),
  };
}

/** The weights that give every face the same area. */
function equalWeights(surface: Surface): Float64Array {
  const { shapes, area } = new SurfaceEngine(surface).land();
  const areas = new Float64Array(faceCount(surface.mesh));
  surface.sourceFace.forEach((face, t) => {
    areas[face] += shapes.areas[t];
  });
  return areas.map((each) => (each > 0 ? area / areas.length / each : 1));
}

const jobs = {
  open,
  remesh,
  equalWeights,
  curvatureWeights,
  imageWeights,
  findSymmetry: (model: Pick<Model, 'shape' | 'tree'>) => new Mirror(model).findSymmetry(),
  exportMesh,
  exportFaces,
  exportGif,
  saveProject,
  readWeights: async ({ file, mesh }: { file: File; mesh: Mesh }) =>
    readFaceWeights(await readBytes(file), mesh),
  exportWeights: (weights: Float64Array): Blob => new Blob([writeWeights(weights)]),
  exportSvg: (drawing: Drawing): Blob => new Blob(drawSvg(drawing)),
};

export type JobApi = typeof jobs;

answerCalls(jobs);
