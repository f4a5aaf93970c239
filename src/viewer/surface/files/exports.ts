import { effect } from '@preact/signals-core';
import { type OutputFormat, type Pin, UNWRAP_DEFAULTS } from '../../../engine/vocabulary.ts';
import { download } from '../../shell/files.ts';
import { notify, notifyError } from '../../shell/notices.ts';
import { blend, type DrawnMap, drawnAt, restated, uvSquare } from '../playback/player.ts';
import { photograph, seaRoom } from '../scene/draw-model.ts';
import { app, assetOptions, settings, settingValues, unwrapAssetOptions } from '../state/app.ts';
import { figureOptions, indexedColors } from '../state/coloration.ts';
import type { Run } from '../state/flattening.ts';
import type { FinishedMap } from '../state/recipe.ts';
import { openSession, type Session } from '../state/session.ts';
import { inPageWords } from '../ui/labels.ts';
import { runJob } from '../workers/jobs.ts';
import type { MapRequest } from '../workers/solver-worker.ts';
import type { CommandFiles, FilmFrame, Written } from '../workers/write-files.ts';
import { withoutExtension } from './mesh-origin.ts';
import { PROJECT_EXTENSION } from './project.ts';

const PNG_PIXELS = 2048;
const FILM = { pixels: 480, mostFrames: 90, seconds: 4, holdMilliseconds: 1200, margin: 1.06 };

export const stemOf = ({ source }: Session): string => withoutExtension(source.name.replace(/\.gz$/i, ''));

const save = (session: Session, ending: string, blob: Blob): void => download(stemOf(session) + ending, blob);

function saveWritten({ name, blob, warnings }: Written, earlier: string[] = []): void {
  download(name, blob);
  for (const warning of [...earlier, ...warnings]) notify(inPageWords(warning), 'warning');
}

function checkOpen(session: Session): void {
  if (openSession.value !== session) throw new Error('Nothing was exported: the mesh was closed first.');
}

/** Waits for `read` to give something, or for the mesh to be replaced. `read` may throw to give up. */
function awaited<Value>(session: Session, read: () => Value | undefined): Promise<Value> {
  return new Promise((resolve, reject) => {
    effect(function () {
      try {
        checkOpen(session);
        const value = read();
        if (value === undefined) return;
        resolve(value);
      } catch (error) {
        reject(error);
      }
      this.dispose();
    });
  });
}

/** The run of the present painting, once that has ended. */
const endedRun = (session: Session): Promise<Run> =>
  awaited(session, () => {
    const run = session.flattening.run.value;
    return !session.draft.value && run?.ended.value ? run : undefined;
  });

async function finishedMap(session: Session): Promise<MapRequest & { map: FinishedMap }> {
  const { outcome, failure, request } = await endedRun(session);
  if (!outcome.value) throw new Error(`There is no map to export: ${failure.value}`);
  return { ...request, map: outcome.value };
}

/** It does not wait for a map that is still being solved: the painting is what must not be lost. */
export function saveProject(): void {
  const session = openSession.peek();
  if (!session) return;
  const [painting, run] = [session.history.painting.peek(), session.flattening.run.peek()];
  runJob('saveProject', {
    ...painting,
    source: session.source,
    mesh: session.model.surface.mesh,
    map: run?.request.weights === painting.weights ? (run.outcome.peek() ?? run.request.map) : undefined,
    settings: settingValues(),
    image: app.picture.peek()?.file,
  }).then((blob) => {
    save(session, `.${PROJECT_EXTENSION}`, blob);
    session.savedPainting = painting;
  }, notifyError);
}

/** Always the finished map, wherever the timeline stands. */
export async function exportMap(session: Session, format: OutputFormat, flat = false): Promise<void> {
  const { map, recipe } = await finishedMap(session);
  const options = unwrapAssetOptions();
  if (recipe.kind === 'unwrap' && options.uvSet && format !== 'glb')
    throw new Error('Only a GLB holds a second UV set. Export that, or untick Second UV set.');
  const name = `${stemOf(session)}-${recipe.kind === 'sphere' ? 'sphere' : flat ? 'flat' : 'uv'}.${format}`;
  const [{ mesh }, data] = [session.model.surface, format === 'vtp' ? session.model.data : undefined];
  const written = await runJob('exportMesh', { mesh, name, format, map, recipe, options, data, flat });
  saveWritten(written, map.warnings);
}

export async function exportFigure(session: Session, format: 'svg' | 'png'): Promise<void> {
  const { map, recipe } = await finishedMap(session);
  const [{ model }, name] = [session, `${stemOf(session)}-figure.${format}`];
  const options = figureOptions(model);
  saveWritten(await runJob('exportFigure', { mesh: model.surface.mesh, name, format, map, recipe, options }));
}

async function exportFaceFigures(session: Session): Promise<void> {
  const finished = await finishedMap(session);
  save(session, '-faces.csv', await runJob('exportFaces', { ...finished, model: session.model.surface }));
}

async function exportStepFigures(session: Session): Promise<void> {
  const { timeline } = await endedRun(session);
  const steps = timeline.errors.map(({ quality, ...step }) => ({ ...step, ...quality }));
  if (steps.length === 0) throw new Error('There are no steps to export.');
  const rows = [Object.keys(steps[0]), ...steps.map(Object.values)];
  save(session, '-steps.csv', new Blob(rows.map((row) => `${row}\n`)));
}

export async function exportRemesh(session: Session, format: OutputFormat, isBaked = false): Promise<void> {
  const { pending, current, failure, input: given } = session.remeshing.finished;
  const [{ mesh, report }, input] = await awaited(session, () => {
    if (pending.value || session.draft.value) return undefined;
    if (!current.value || !given.value)
      throw new Error(`There is no remesh to export: ${failure.value ?? 'it was not finished'}`);
    return [current.value, given.value] as const;
  });
  const { size, padding, stretch } = settingValues();
  if (isBaked) notify('Unwrapping and baking the new mesh…');
  const unwrap = {
    size: size === 'auto' ? undefined : size,
    padding: Math.round(padding),
    stretch: stretch === UNWRAP_DEFAULTS.stretch ? undefined : stretch,
  };
  const source = isBaked
    ? { ...input, options: { ...input.options, unwrap } }
    : format === 'csv' || format === 'vtp'
      ? { ...input, data: session.model.data }
      : { mesh, report };
  const name = `${stemOf(session)}-remesh.${format}`;
  saveWritten(await runJob('exportRemesh', { source, name, options: assetOptions() }));
}

async function exportWeights(session: Session): Promise<void> {
  save(session, '-weights.txt', await runJob('exportWeights', session.history.weights.peek()));
}

/** The files of a command line that are not on the user's disk, under the names that it gives them. */
export async function exportCommandFiles(
  session: Session,
  names: CommandFiles,
  pins: readonly Pin[],
): Promise<void> {
  const { weights, marks } = session.history.painting.peek();
  const [{ mesh }, stem] = [session.model.surface, stemOf(session)];
  saveWritten(await runJob('exportCommandFiles', { names, pins, mask: marks.mask, mesh, weights, stem }));
}

const restingMap = (session: Session): Promise<DrawnMap> =>
  awaited(session, () => (session.busy.value ? undefined : session.player.drawn.value));

/** The map in the same square as the exported UVs: as it is shown, or as a layout to paint over, unlit and with its edges. */
async function exportPng(session: Session, isLayout: boolean): Promise<void> {
  const square = uvSquare(await restingMap(session));
  session.hover.value = undefined;
  const size = session.flattening.map.peek()?.atlas?.size ?? settings.size.peek();
  const picture = photograph(square, isLayout && size !== 'auto' ? size : PNG_PIXELS, isLayout);
  save(session, isLayout ? '-layout.png' : '-flat.png', await picture.canvas.convertToBlob());
}

/** The whole run, gliding between its iterations, at the chosen speed. */
async function exportFilm(session: Session): Promise<void> {
  const { player, flattening } = session;
  if (['previous', 'result'].includes(flattening.run.peek()?.timeline.snapshots.peek()[0]?.stage ?? ''))
    flattening.reset();
  const snapshots = (await endedRun(session)).timeline.snapshots.peek();
  if (snapshots.length < 2) throw new Error('This map is made in one step, so there is no run to export.');
  player.seek(-1);
  const resting = await restingMap(session);
  const half = FILM.margin * seaRoom.peek() * Math.max(...snapshots.flatMap(({ halfSize }) => halfSize));
  const count = Math.min(FILM.mostFrames, 10 * snapshots.length);
  const milliseconds = Math.max(20, (1000 * FILM.seconds) / count / settings.speed.peek());
  const frames: FilmFrame[] = [];
  session.hover.value = undefined;
  notify('Recording the run…');
  await session.prepare(async () => {
    for (let frame = 0; frame < count; frame++) {
      checkOpen(session);
      const place = (frame * (snapshots.length - 1)) / (count - 1);
      const from = restated(drawnAt(snapshots[Math.floor(place)]), snapshots[Math.ceil(place)]);
      player.drawn.value = blend(from, place % 1 || 1);
      const picture = photograph({ centre: [0, 0], half }, FILM.pixels, false);
      picture.globalCompositeOperation = 'destination-over';
      picture.fillStyle = '#222833';
      picture.fillRect(0, 0, FILM.pixels, FILM.pixels);
      const isEnd = frame === 0 || frame === count - 1;
      const { width, height, data } = picture.getImageData(0, 0, FILM.pixels, FILM.pixels);
      frames.push({
        picture: { width, height, data: new Uint8Array(data.buffer) },
        milliseconds: isEnd ? FILM.holdMilliseconds : milliseconds,
      });
      await new Promise((resume) => setTimeout(resume));
    }
    player.drawn.value = resting;
    save(session, '-run.gif', await runJob('exportGif', frames));
  });
}

async function exportSvg(session: Session): Promise<void> {
  const { points, halfSize, snapshot } = await restingMap(session);
  const { cut } = snapshot;
  const { palette, fills } = indexedColors(session.coloration.peek(), cut.triangles.length / 3);
  const outline = Uint32Array.from([...cut.borders, ...cut.seams]);
  const wireframe = settings.wireframe.peek();
  const drawing = { points, halfSize, triangles: cut.triangles, palette, fills, outline, wireframe };
  save(session, '-flat.svg', await runJob('exportSvg', drawing));
}

/** An item of a task's menu. */
export interface Export {
  label: string;
  needsData?: boolean;
  write(session: Session): Promise<void>;
}

const FORMAT_NAMES: Record<string, string> = { gii: 'GIFTI', freesurfer: 'FreeSurfer' };

/** One export for each format. */
export const inFormats = <const Format extends string>(
  what: string,
  formats: readonly Format[],
  write: (session: Session, format: Format) => Promise<void>,
  needsData = false,
): Export[] =>
  formats.map((format) => ({
    label: `${what} (${FORMAT_NAMES[format] ?? format.toUpperCase()})`,
    needsData,
    write: (session) => write(session, format),
  }));

export const EXPORTS = {
  png: { label: 'Flat map (PNG)', write: (session) => exportPng(session, false) },
  layout: { label: 'Layout (PNG)', write: (session) => exportPng(session, true) },
  svg: { label: 'Flat map (SVG)', write: exportSvg },
  film: { label: 'The run (GIF)', write: exportFilm },
  weights: { label: 'Weights (TXT)', write: exportWeights },
  faces: { label: 'Figures of each face (CSV)', write: exportFaceFigures },
  steps: { label: 'Figures of each step (CSV)', write: exportStepFigures },
} satisfies Record<string, Export>;
