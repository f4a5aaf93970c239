import { curvatureWeights } from '../../../mesh/curvature.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import { findSymmetry } from '../model/drawn-mesh.ts';
import { open, openArchive, readBytes, readFaceWeights } from './open.ts';
import { remesh } from './remesh.ts';
import { equalWeights, imageWeights } from './weights.ts';
import * as writing from './write-files.ts';

// Everything slow except solving. A job keeps nothing, so each gets a worker of its own.

const jobs = {
  open,
  openArchive,
  remesh,
  equalWeights,
  curvatureWeights,
  imageWeights,
  findSymmetry,
  ...writing,
  readWeights: async ({ file, mesh }: { file: File; mesh: Mesh }) =>
    readFaceWeights(await readBytes(file), mesh),
};

export type JobApi = typeof jobs;

answerCalls(jobs);
