import { strToU8, zipSync } from 'fflate';
import { writeAsset } from '../../../engine/atlas-engine.ts';
import { animatedGif } from '../../../engine/cartogram-vocabulary.ts';
import { encodeFigure, type FigureOptions, withData } from '../../../engine/data-engine.ts';
import { readMesh, writeMesh, writeWeights } from '../../../engine/files.ts';
import { SurfaceEngine } from '../../../engine/surface-engine.ts';
import type * as types from '../../../engine/vocabulary.ts';
import type { Mesh, Surface } from '../../../mesh/mesh.ts';
import { sum } from '../../../support/arrays.ts';
import type { NamedBytes } from '../../../support/bytes.ts';
import { type MeshOrigin, mapReferences, withoutExtension } from '../files/mesh-origin.ts';
import { writeProject } from '../files/project.ts';
import { type BaseColors, baseColorsOf } from '../model/base-colors.ts';
import { type DrawnMesh, type Placement, shapeOf } from '../model/drawn-mesh.ts';
import type { Painting } from '../painting/history.ts';
import { maskedFaces } from '../painting/marks.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import { type FinishedMap, isInUnitSquare, type Recipe } from '../state/recipe.ts';
import type { SettingValues } from '../state/settings.ts';
import { masked, ofKeptFaces, unpack } from './mapped-surface.ts';
import { readBytes } from './open.ts';
import { type RemeshInput, remeshed } from './remesh.ts';
import type { MapRequest } from './solver-worker.ts';

export interface Written {
  name: string;
  blob: Blob;
  warnings: string[];
}

interface MappedMesh {
  mesh: types.WritableMesh;
  /** It is written as the UVs, or as the positions if it is on the sphere. */
  map: FinishedMap;
  recipe: Recipe;
  options?: types.AssetOptions;
}

interface MeshExport extends MappedMesh {
  name: string;
  format: types.OutputFormat;
  /** For the formats that have a place for them. */
  data?: types.SurfaceData[];
  flat?: boolean;
}

export interface FilmFrame {
  picture: { width: number; height: number; data: Uint8Array };
  milliseconds: number;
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
function bundled(files: NamedBytes[], warnings: string[]): Written {
  const [{ name, bytes }] = files;
  if (files.length === 1) return { name, blob: toBlob(bytes), warnings };
  const zip = zipSync(Object.fromEntries(files.map((file) => [file.name, file.bytes])), { level: 1 });
  return { name: `${withoutExtension(name)}.zip`, blob: toBlob(zip), warnings };
}

function bake({ mesh, map, recipe, options }: MappedMesh, name: string): ReturnType<typeof writeAsset> {
  // The maps of earlier releases did not note their size and padding.
  const report = { size: Number(recipe.settings.size), padding: recipe.settings.padding, ...map.atlas };
  return writeAsset(mesh, name, { ...options, map: { ...map, report } });
}

export async function exportMesh(input: MeshExport): Promise<Written> {
  const { name, format, map, recipe, data, flat } = input;
  if (recipe.kind === 'unwrap' && !flat) {
    const { files, warnings } = await bake(input, name);
    return bundled(files, warnings);
  }
  const warnings: string[] = [];
  const options =
    recipe.kind === 'sphere'
      ? { sphere: { ...map, positions: map.uvs } }
      : { map, flat, unitSquare: !flat && !isInUnitSquare(recipe) };
  const mesh = masked(withData(input.mesh, data), recipe.mask);
  const bytes = await writeMesh(mesh, format, { ...options, onWarning: (warning) => warnings.push(warning) });
  return bundled([{ name, bytes }], warnings);
}

/** Writes a new mesh with its materials. One that is to be baked is made anew, since it need not follow the old UVs' seams. */
export async function exportRemesh(input: {
  source: Pick<types.Remeshed, 'mesh' | 'report'> | RemeshInput;
  name: string;
  options: types.AssetOptions;
}): Promise<Written> {
  const { source, name, options } = input;
  const { mesh, report } = 'options' in source ? await remeshed(source) : source;
  const { files, warnings } = await writeAsset(mesh, name, options);
  return bundled(files, [...report.warnings, ...warnings]);
}

interface BakedView {
  shape: DrawnMesh;
  baseColors?: BaseColors;
  textures: types.BakedTexture[];
  byteCount: number;
  warnings: string[];
}

/** The baked model is written and read back, so that what is shown is what is exported. */
export async function bakedView(
  input: MappedMesh & { placement: Placement },
  onProgress: (share: number) => void,
): Promise<BakedView> {
  const options = { ...input.options, onProgress };
  const { files, warnings, textures = [] } = await bake({ ...input, options }, 'baked.glb');
  const [{ name, bytes }] = files;
  const { surface } = SurfaceEngine.of(await readMesh(bytes, name, { asset: true }));
  const shape = shapeOf(surface.positions, surface.triangles, input.placement);
  const baseColors = await baseColorsOf(surface, warnings);
  return { shape, baseColors, textures, byteCount: bytes.length, warnings };
}

/** The command's figure of a flat map, with a colour bar or the regions' names. */
export async function exportFigure(
  input: Omit<MappedMesh, 'options'> & { name: string; format: 'svg' | 'png'; options: FigureOptions },
): Promise<Written> {
  const { name, format, map, recipe, options } = input;
  const mesh = masked(input.mesh, recipe.mask);
  const kept = (data?: types.SurfaceData): types.SurfaceData | undefined =>
    data?.per === 'face' ? { ...data, values: ofKeptFaces(mesh, Float64Array.from(data.values)) } : data;
  const underlay = options.underlay === 'curvature' ? options.underlay : kept(options.underlay);
  const warnings: string[] = [];
  const layers = { data: kept(options.data), outlines: kept(options.outlines), underlay };
  const bytes = await encodeFigure(mesh, map, format, { ...options, ...layers }, { warnings });
  return bundled([{ name, bytes }], warnings);
}

export type CommandFiles = Record<'mesh' | 'weights' | 'pins' | 'mask', string | undefined>;

export async function exportCommandFiles(input: {
  names: CommandFiles;
  mesh: Mesh;
  weights: Float64Array;
  pins: readonly types.Pin[];
  mask?: number[];
  stem: string;
}): Promise<Written> {
  const { names, mesh, weights, pins, mask, stem } = input;
  const files = names.mesh ? (await writeAsset(mesh, names.mesh, {})).files : [];
  if (names.weights) files.push({ name: names.weights, bytes: writeWeights(weights) });
  const isKept = Float64Array.from(maskedFaces(mask, weights.length), (each) => 1 - each);
  if (names.mask) files.push({ name: names.mask, bytes: writeWeights(isKept) });
  const rows = ['vertex,u,v', ...pins.map(({ vertex, u, v }) => [vertex, u, v])];
  if (names.pins) files.push({ name: names.pins, bytes: strToU8(`${rows.join('\n')}\n`) });
  const written = bundled(files, []);
  return files.length > 1 ? { ...written, name: `${stem}-files.zip` } : written;
}

/** A row for each face that has triangles of its own. Areas in the map are in the units of the surface's. */
export function exportFaces(input: MapRequest & { model: Surface; map: FinishedMap }): Blob {
  const { engine, points } = unpack(input.model, input.map, input.recipe.mask);
  const { surface } = engine;
  const mesh: types.WritableMesh = surface.mesh;
  const weights = ofKeptFaces(mesh, input.weights);
  const targets = engine.targets({ weights });
  const { areas, stretches } = engine.measure(points, targets);
  const given = new SurfaceEngine(surface).land().shapes.areas;
  const factor = sum(targets) / sum(areas.map(Math.abs));
  const totals = new Map<number, number[]>();
  surface.sourceFace.forEach((face, t) => {
    const own = [given[t], targets[t], factor * areas[t], given[t] * stretches[t]];
    totals.set(face, totals.get(face)?.map((total, k) => total + own[k]) ?? own);
  });
  const rows = Array.from(totals, ([face, [area, target, reached, stretch]]) => {
    const number = mesh.masked?.faces[face] ?? face;
    return `${[number, weights[face], area, target, reached, target / reached, stretch / area]}\n`;
  });
  return new Blob(['face,weight,surface_area,target_area,map_area,density,stretch\n', ...rows]);
}

export const exportGif = async (frames: FilmFrame[]): Promise<Blob> =>
  toBlob(await animatedGif(frames, async ({ picture }) => picture));

export async function saveProject({ source, mesh, weights, image, ...rest }: ProjectInput): Promise<Blob> {
  // A sample goes in as a mesh file, so that the project does not depend on how later versions make it.
  const files =
    source.files.length === 0
      ? [{ name: `${source.name}.obj`, bytes: await writeMesh(mesh, 'obj') }]
      : await Promise.all(source.files.map(readBytes));
  const project = writeProject({
    files,
    weights: { name: 'weights.txt', bytes: writeWeights(weights) },
    data: await Promise.all((source.dataFiles ?? []).map(readBytes)),
    ...(await mapReferences(source.references, readBytes)),
    image: image && (await readBytes(image)),
    regions: source.regions,
    ...rest,
  });
  return toBlob(project);
}

interface Drawing extends Pick<Snapshot, 'points' | 'halfSize'> {
  triangles: Uint32Array;
  /** CSS colours. */
  palette: string[];
  /** An entry of `palette` for each triangle. */
  fills: Uint16Array;
  /** Pairs of vertices. */
  outline: Uint32Array;
  wireframe: boolean;
}

const SIDE = 1000;
const MARGIN = 4;
const INK = '#10141a';

/** The flat map as SVG: one path for each colour, and one for the outline. */
export function exportSvg(drawing: Drawing): Blob {
  const { points, halfSize, triangles, palette, fills, outline, wireframe } = drawing;
  const scale = SIDE / (2 * Math.max(...halfSize));
  const [width, height] = halfSize.map((half) => Math.ceil(2 * (half * scale + MARGIN)));
  const at = (v: number): string =>
    `${(width / 2 + scale * points[2 * v]).toFixed(2)} ${(height / 2 - scale * points[2 * v + 1]).toFixed(2)}`;

  const paths = palette.map((): string[] => []);
  fills.forEach((fill, t) => {
    paths[fill].push(`M${at(triangles[3 * t])}L${at(triangles[3 * t + 1])}L${at(triangles[3 * t + 2])}Z`);
  });
  const edges: string[] = [];
  for (let e = 0; e < outline.length; e += 2) edges.push(`M${at(outline[e])}L${at(outline[e + 1])}`);

  return new Blob([
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">\n`,
    // Without wires, a stroke in the fill's own colour hides the hairlines between triangles.
    `<g id="faces" stroke-width="${wireframe ? 0.3 : 0.6}" stroke-linejoin="round">\n`,
    ...paths.flatMap((path, i) =>
      path.length > 0
        ? `<path fill="${palette[i]}" stroke="${wireframe ? INK : palette[i]}" d="${path.join('')}"/>\n`
        : [],
    ),
    `</g>\n<path id="outline" fill="none" stroke="${INK}" stroke-width="1.5" stroke-linecap="round" d="${edges.join('')}"/>\n</svg>\n`,
  ]);
}

export const exportWeights = (weights: Float64Array): Blob => toBlob(writeWeights(weights));
