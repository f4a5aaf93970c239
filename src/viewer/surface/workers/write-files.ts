import { strToU8, zipSync } from 'fflate';
import { writeAsset } from '../../../engine/atlas-engine.ts';
import { writeMesh, writeWeights } from '../../../engine/files.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type { OutputFormat, Pin, WritableMesh } from '../../../engine/vocabulary.ts';
import { sum } from '../../../mesh/geometry.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { Surface } from '../../../mesh/surface.ts';
import { type MeshOrigin, withoutExtension } from '../files/mesh-origin.ts';
import { writeProject } from '../files/project.ts';
import type { Painting } from '../painting/history.ts';
import { type FinishedMap, isInUnitSquare, type Recipe } from '../state/recipe.ts';
import type { SettingValues } from '../state/settings.ts';
import { unpack } from './measure.ts';
import { readBytes } from './open.ts';

export interface Written {
  name: string;
  blob: Blob;
  warnings: string[];
}

interface MeshExport {
  mesh: WritableMesh;
  /** Without its ending. */
  stem: string;
  format: OutputFormat;
  /** It is written as the UVs, or as the positions if it is on the sphere. */
  made: { map: FinishedMap; recipe: Recipe };
  flat?: boolean;
}

interface ProjectInput extends Painting {
  source: MeshOrigin;
  mesh: Mesh;
  map?: FinishedMap;
  settings: SettingValues;
  image?: File;
}

const toBlob = (bytes: Uint8Array): Blob => new Blob([bytes as BlobPart]);

/** A model and the files beside it are one download. */
export function bundled(files: { name: string; bytes: Uint8Array }[], warnings: string[]): Written {
  const [{ name, bytes }] = files;
  if (files.length === 1) return { name, blob: toBlob(bytes), warnings };
  const zip = zipSync(Object.fromEntries(files.map((file) => [file.name, file.bytes])), { level: 1 });
  return { name: `${withoutExtension(name)}.zip`, blob: toBlob(zip), warnings };
}

export async function exportMesh({ mesh, stem, format, made, flat }: MeshExport): Promise<Written> {
  const name = `${stem}.${format}`;
  if (made.recipe.kind === 'unwrap' && !flat) {
    const { files, warnings } = await writeAsset(mesh, name, {
      map: { ...made.map, report: made.recipe.settings },
    });
    return bundled(files, warnings);
  }
  const warnings: string[] = [];
  const options =
    made.recipe.kind === 'sphere'
      ? { sphere: { ...made.map, positions: made.map.uvs } }
      : { map: made.map, flat, unitSquare: !flat && !isInUnitSquare(made.recipe) };
  const bytes = await writeMesh(mesh, format, { ...options, onWarning: (warning) => warnings.push(warning) });
  return bundled([{ name, bytes }], warnings);
}

export async function exportCommandFiles({
  names,
  mesh,
  weights,
  pins,
  stem,
}: {
  names: Record<'mesh' | 'weights' | 'pins', string | undefined>;
  mesh: Mesh;
  weights: Float64Array;
  pins: Pin[];
  stem: string;
}): Promise<Written> {
  const files = names.mesh ? (await writeAsset(mesh, names.mesh)).files : [];
  if (names.weights) files.push({ name: names.weights, bytes: writeWeights(weights) });
  const rows = ['vertex,u,v', ...pins.map(({ vertex, u, v }) => [vertex, u, v])];
  if (names.pins) files.push({ name: names.pins, bytes: strToU8(`${rows.join('\n')}\n`) });
  const written = bundled(files, []);
  return files.length > 1 ? { ...written, name: `${stem}-files.zip` } : written;
}

/** A row for each face that has triangles of its own. Areas in the map are in the units of the surface's. */
export function exportFaces({
  surface,
  map,
  weights,
}: {
  surface: Surface;
  map: FinishedMap;
  weights: Float64Array;
}): Blob {
  const { engine, points } = unpack(surface, map);
  const targets = engine.targets({ weights });
  const { areas, stretches } = engine.measure(points, targets);
  const given = new SurfaceEngine(surface).land().shapes.areas;
  const factor = sum(targets) / sum(areas.map(Math.abs));
  const totals = new Map<number, number[]>();
  surface.sourceFace.forEach((face, t) => {
    const before = totals.get(face);
    totals.set(
      face,
      [given[t], targets[t], factor * areas[t], given[t] * stretches[t]].map(
        (value, k) => value + (before?.[k] ?? 0),
      ),
    );
  });
  const rows = Array.from(
    totals,
    ([face, [area, target, reached, stretch]]) =>
      `${[face, weights[face], area, target, reached, target / reached, stretch / area]}\n`,
  );
  return new Blob(['face,weight,surface_area,target_area,map_area,density,stretch\n', ...rows]);
}

/** Square frames of r, g, b, a, and how long each is shown. */
export async function exportGif({
  frames,
  side,
}: {
  frames: { pixels: Uint8ClampedArray; milliseconds: number }[];
  side: number;
}): Promise<Blob> {
  const { applyPalette, GIFEncoder, quantize } = await import('gifenc');
  const gif = GIFEncoder();
  for (const { pixels, milliseconds } of frames) {
    const palette = quantize(pixels, 256);
    gif.writeFrame(applyPalette(pixels, palette), side, side, { palette, delay: milliseconds });
  }
  gif.finish();
  return toBlob(gif.bytes());
}

export async function saveProject({
  source,
  mesh,
  weights,
  marks,
  map,
  settings,
  image,
}: ProjectInput): Promise<Blob> {
  // A sample goes in as a mesh file, so that the project does not depend on how later versions make it.
  const files =
    source.files.length === 0
      ? [{ name: `${source.name}.obj`, bytes: await writeMesh(mesh, 'obj') }]
      : await Promise.all(source.files.map(readBytes));
  return toBlob(
    writeProject({
      files,
      weights: { name: 'weights.txt', bytes: writeWeights(weights) },
      image: image && (await readBytes(image)),
      regions: source.regions,
      marks,
      map,
      settings,
    }),
  );
}
