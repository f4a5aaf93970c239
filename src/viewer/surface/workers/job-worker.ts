import { writeMesh, writeWeights } from '../../../engine/files.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { OutputFormat, Remeshed, RemeshSettings } from '../../../engine/vocabulary.ts';
import { curvatureWeights } from '../../../mesh/curvature.ts';
import { boundsOf } from '../../../mesh/geometry.ts';
import { faceCount, type Mesh } from '../../../mesh/mesh.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { answerCalls } from '../../shell/worker-calls.ts';
import type { MeshOrigin } from '../files/mesh-origin.ts';
import { writeProject } from '../files/project.ts';
import { type Drawing, drawSvg } from '../files/svg.ts';
import { type DrawnMesh, type Placement, shapeOf } from '../model/drawn-mesh.ts';
import type { SettingValues } from '../state/settings.ts';
import { centred } from './measure.ts';
import { open, readBytes, readFaceWeights } from './open.ts';

// Everything slow except solving. A job keeps nothing, so each gets a worker of its own.

export interface RemeshView extends Omit<Remeshed, 'points'> {
  shape: DrawnMesh;
  /** x, y for each new vertex, where the flat view draws it. */
  points: Float32Array;
}

interface RemeshInput {
  surface: Surface;
  placement: Placement;
  points: Float64Array;
  options: RemeshSettings;
}

interface MeshExport {
  mesh: Mesh;
  format: OutputFormat;
  /** A flattening to write as the UVs. */
  flattening?: { surface: Surface; points: Float64Array };
  flat?: boolean;
}

interface ProjectInput {
  source: MeshOrigin;
  mesh: Mesh;
  weights: Float64Array;
  settings: SettingValues;
  image?: File;
}

const toBlob = (bytes: Uint8Array): Blob => new Blob([bytes as BlobPart]);

async function remesh({ surface, placement, points, options }: RemeshInput): Promise<RemeshView> {
  const made = await new SurfaceEngine(surface).remesh(points, options);
  return {
    ...made,
    shape: shapeOf(made.mesh.positions, made.mesh.indices, placement),
    points: centred(made.points, boundsOf(points), placement.scale),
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

async function exportMesh({
  mesh,
  format,
  flattening,
  flat,
}: MeshExport): Promise<{ blob: Blob; warnings: string[] }> {
  const warnings: string[] = [];
  const map = flattening && new SurfaceEngine(flattening.surface).uvsOf(flattening.points);
  const onWarning = (warning: string): number => warnings.push(warning);
  const bytes = await writeMesh(mesh, format, {
    map,
    flat,
    unitSquare: map !== undefined && !flat,
    onWarning,
  });
  return { blob: toBlob(bytes), warnings };
}

async function saveProject({ source, mesh, weights, settings, image }: ProjectInput): Promise<Blob> {
  // A sample goes in as a mesh file, so that the project does not depend on how later versions make it.
  const files = source.sample
    ? [{ name: `${source.name}.obj`, bytes: await writeMesh(mesh, 'obj') }]
    : await Promise.all(source.files.map(readBytes));
  return toBlob(
    writeProject({
      files,
      weights: { name: 'weights.txt', bytes: writeWeights(weights) },
      image: image && (await readBytes(image)),
      regions: source.regions,
      settings,
    }),
  );
}

const jobs = {
  open,
  remesh,
  equalWeights,
  curvatureWeights,
  exportMesh,
  saveProject,
  readWeights: async ({ file, mesh }: { file: File; mesh: Mesh }) =>
    readFaceWeights(await readBytes(file), mesh),
  exportWeights: (weights: Float64Array): Blob => toBlob(writeWeights(weights)),
  exportSvg: (drawing: Drawing): Blob => new Blob(drawSvg(drawing)),
};

export type JobApi = typeof jobs;

answerCalls(jobs);
