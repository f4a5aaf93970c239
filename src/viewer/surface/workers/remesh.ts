import { writeAsset } from '../../../engine/atlas-engine.ts';
import { type Baking, remeshThrough } from '../../../engine/remesh-engine.ts';
import type { OutputFormat, Remeshed, RemeshSettings } from '../../../engine/vocabulary.ts';
import { faceCount, faceStart, type Mesh } from '../../../mesh/mesh.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { type BaseColors, baseColorsOf } from '../model/base-colors.ts';
import { type DrawnMesh, type Placement, shapeOf } from '../model/drawn-mesh.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { FinishedMap } from '../state/recipe.ts';
import { framed, onGlobe, unpack } from './measure.ts';
import { bundled, type Written } from './write-files.ts';

/** Its points are where the flat view draws the new vertices. */
export interface RemeshView extends Omit<Remeshed, 'points'>, Pick<Snapshot, 'points' | 'depths'> {
  shape: DrawnMesh;
  baseColors?: BaseColors;
}

export interface RemeshInput {
  surface: Surface;
  map: FinishedMap;
  options: RemeshSettings & Baking;
}

function remeshed({ surface, map, options }: RemeshInput): Promise<Remeshed> {
  const { engine, points } = unpack(surface, map);
  return remeshThrough(engine.surface, points, options);
}

/** The corners of each face's fan, and the face of each of its triangles. */
function fansOf(mesh: Mesh): Pick<Surface, 'sourceCorner' | 'sourceFace'> {
  const [corners, faces]: number[][] = [[], []];
  for (let face = 0; face < faceCount(mesh); face++) {
    for (let corner = faceStart(mesh, face) + 2; corner < faceStart(mesh, face + 1); corner++) {
      corners.push(faceStart(mesh, face), corner - 1, corner);
      faces.push(face);
    }
  }
  return { sourceCorner: Uint32Array.from(corners), sourceFace: Uint32Array.from(faces) };
}

export async function remesh(
  input: RemeshInput & { placement: Placement; frame: Snapshot['frame'] },
): Promise<RemeshView> {
  const { placement, frame, options } = input;
  const { mesh, points, report } = await remeshed(input);
  const fans = fansOf(mesh);
  return {
    mesh,
    report,
    shape: shapeOf(
      mesh.positions,
      fans.sourceCorner.map((corner) => mesh.indices[corner]),
      placement,
    ),
    // Whatever is wrong with a texture was said when the model was opened.
    baseColors: await baseColorsOf({ mesh, ...fans }, []),
    ...(options.target === 'sphere'
      ? onGlobe(points, frame.scale, placement)
      : { points: framed(points, frame) }),
  };
}

/** Writes a new mesh with its materials. One that is to be baked is made anew, since it need not follow the old UVs' seams. */
export async function exportRemesh({
  source,
  name,
}: {
  source: Pick<Remeshed, 'mesh' | 'report'> | RemeshInput;
  name: `${string}.${OutputFormat}`;
}): Promise<Written> {
  const { mesh, report } = 'options' in source ? await remeshed(source) : source;
  const { files, warnings } = await writeAsset(mesh, name);
  return bundled(files, [...report.warnings, ...warnings]);
}
