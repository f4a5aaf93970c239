// Opens things. Nothing is replaced until its successor has been read in full.

import { batch } from '@preact/signals-core';
import { extensionOf, MESH_EXTENSIONS } from '../../../engine/vocabulary.ts';
import { quoteAll } from '../../../messages.ts';
import type { SampleName } from '../../../samples/samples.ts';
import { pickFiles } from '../../shell/files.ts';
import { dismissNotices, notify, notifyError } from '../../shell/notices.ts';
import { isCancellation } from '../../shell/worker-calls.ts';
import { bitmapOf } from '../model/base-colors.ts';
import { isSamePainting } from '../painting/history.ts';
import { app, applySettings, type Picture, settings, settingValues } from '../state/app.ts';
import { LIKE_BASES } from '../state/recipe.ts';
import { scoped } from '../state/scope.ts';
import { openSession, Session } from '../state/session.ts';
import { RULES, type SettingValues, type TaskName } from '../state/settings.ts';
import { repairSummary } from '../ui/labels.ts';
import { runJob } from '../workers/jobs.ts';
import type { Opened } from '../workers/open.ts';
import { recall, type StoredWork, storedWork, wouldLosePainting } from './autosave.ts';
import type { Reference, SourceRequest } from './mesh-origin.ts';
import { contentId, isProjectName, PROJECT_EXTENSION } from './project.ts';

const IMAGES = ['png', 'jpg', 'jpeg', 'webp', 'gif', 'bmp', 'avif'];
const TABLES = ['txt', 'csv', 'tsv'];
const BRAINS = ['gz', 'white', 'pial', 'inflated', 'orig', 'smoothwm', 'surf'];
/** Values and labels, in GIFTI or FreeSurfer's forms. */
const DATA = ['annot', 'label', 'mgh', 'mgz', 'thickness', 'curv', 'sulc', 'area', 'volume'];
const MAPS = ['geojson', 'topojson', 'json'];
/** What comes with a mesh, besides images. */
const COMPANIONS = ['bin', 'dat', 'mtl', 'tga'];
const OPENED = [MESH_EXTENSIONS, BRAINS, DATA, COMPANIONS, 'zip', PROJECT_EXTENSION, TABLES, IMAGES].flat();

export const IMAGE_ENDINGS = `.${IMAGES.join(',.')}`;
const FILE_ENDINGS = `.${OPENED.join(',.')}`;

async function decodePicture(file: File): Promise<Picture> {
  try {
    // A copy, because the file on disk may be gone by the time the project is saved.
    const bytes = new Uint8Array(await file.arrayBuffer());
    const copy = new File([bytes], file.name);
    return { file: copy, id: `${file.name}-${contentId(bytes)}`, bitmap: await bitmapOf(copy) };
  } catch {
    throw new Error(`${file.name}: not an image that this browser can read`);
  }
}

async function fetchFile(path: string): Promise<File> {
  const url = new URL(path, location.href);
  if (url.origin !== location.origin)
    throw new Error(`${path}: only files from this site can be opened by address`);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${path}: cannot read: the server answered ${response.status}`);
  const name = decodeURIComponent(url.pathname.slice(url.pathname.lastIndexOf('/') + 1));
  return new File([await response.blob()], name);
}

/** The settings that suit only the mesh that they were chosen for. */
const OF_ONE_MESH = {
  map: ['map', 'target', 'cuts', 'turn', 'detail'],
  remesh: ['remeshMap', 'remeshBy', 'edgeLength', 'lattice'],
  display: ['threshold', 'palette', 'range', 'underlay', 'outlines'],
} as const;

/** A mesh that is new to the page keeps the user's brush and preferences, but starts from its own best view. */
function settingsFor({ suited, model, source }: Opened, task = suited.task): Partial<SettingValues> {
  const kept: Partial<SettingValues> = settingValues();
  for (const name of Object.values(OF_ONE_MESH).flat()) delete kept[name];
  const data =
    source.dataFiles?.at(-1)?.name ?? (model.baseColors || source.sample ? undefined : model.data[0]?.name);
  return {
    ...kept,
    task,
    pattern: data || model.baseColors?.textures.length ? 'none' : 'checkerboard',
    ...((model.baseColors || kept.coloring === 'data') && { ownLook: true, coloring: 'population' }),
    ...(data && { coloring: 'data', data }),
  };
}

let latest = new AbortController();
let closeSession: (() => void) | undefined;

/** Opens the files that the address names, else the last work, else the sample face. */
export async function openFirst(): Promise<void> {
  const paths = new URLSearchParams(location.search).getAll('open');
  const untouched = latest;
  const files = await Promise.all(paths.map(fetchFile)).catch(notifyError);
  const work = await storedWork();
  if (latest !== untouched) return;
  const isEmpty = (): boolean => !openSession.peek() && app.opening.peek() === undefined;
  if (files?.length) await openFiles(files);
  if (work && isEmpty()) await attempt(work.source.name, (signal) => replace(work.source, signal, work));
  if (!openSession.peek() && (latest === untouched || isEmpty())) await openSample('face');
}

/** In the task that suits it, unless another is named. */
export const openSample = (sample: SampleName, task?: TaskName): Promise<void> =>
  attempt(sample, (signal) => replace({ sample, files: [] }, signal, undefined, task));

/** Takes a mesh or a project, a weights file and an image, in any combination, and ZIP archives of these. */
export async function openFiles(given: File[]): Promise<void> {
  if (given.length === 0) return;
  await attempt(given[0].name, async (signal) => {
    const unpacked = given.map((file) =>
      extensionOf(file.name) === 'zip' ? runJob('openArchive', file, signal) : [file],
    );
    const files = (await Promise.all(unpacked)).flat();
    if (files.length === 0) throw new Error(`${given[0].name}: there is no file in it`);
    await openUnpacked(files, signal);
  });
}

export const chooseFiles = async (accepted = FILE_ENDINGS): Promise<void> =>
  openFiles(await pickFiles(accepted));

/** Reads the open mesh again with a file to follow, or without the one that it had. */
export async function setReference(role: Reference, file?: File): Promise<void> {
  const source = openSession.peek()?.source;
  if (!source) return;
  await attempt(file?.name ?? source.name, async (signal) => {
    const request = { ...source, references: { ...source.references, [role]: file } };
    await replace(request, signal, { source, settings: settingValues() }, settings.task.peek());
    const layout = role === 'like' && openSession.peek()?.model.like?.layout;
    if (!layout) return;
    const { min, max } = RULES.aspect;
    batch(() => {
      settings.remeshBy.value = LIKE_BASES[layout.target];
      if (layout.target === 'rectangle')
        settings.aspect.value = Math.min(max, Math.max(min, layout.grid[0] / layout.grid[1]));
    });
  });
}

async function openUnpacked(files: File[], signal: AbortSignal): Promise<void> {
  const among = (extensions: readonly string[]): File | undefined =>
    files.find(({ name }) => extensions.includes(extensionOf(name)));
  // A surface in GIFTI is larger than the data for its vertices.
  const [, ...smaller] = files
    .filter(({ name }) => extensionOf(name).startsWith('gii'))
    .sort((a, b) => b.size - a.size);
  const isData = ({ name }: File): boolean =>
    DATA.includes(extensionOf(name)) || /\.(shape|func|label)\.gii/i.test(name);
  const data = files.filter((file) => smaller.includes(file) || isData(file));
  const [table, image, map] = [TABLES, IMAGES, MAPS].map(among);
  const isMesh = (file: File): boolean =>
    !data.includes(file) && [...MESH_EXTENSIONS, 'gii.gz', ...BRAINS].includes(extensionOf(file.name));
  const known = files.find(({ name }) => isProjectName(name)) ?? files.find(isMesh);
  if (map && !known)
    return notify(`${map.name}: to open a geographic map, go to the Cartograms page.`, 'warning');
  const open = openSession.peek();
  const wanted = open?.opened.missing.map((name) => name.toLowerCase()) ?? [];
  const isOwed = !known && files.some(({ name }) => wanted.includes(name.toLowerCase()));
  // A file with an unknown ending may still be a mesh: its contents decide.
  const main =
    known ?? (table || image || isOwed || data.length > 0 || among(['mtl']) ? undefined : files[0]);
  const companions = files.filter(
    (file) => file !== main && file !== table && !data.includes(file) && !isProjectName(main?.name ?? ''),
  );
  if (main) {
    app.opening.value = main.name;
    await replace({ files: [main, ...companions], dataFiles: data }, signal).catch((error: Error) => {
      if (!error.message.includes('but no surface') || !open) throw error;
      return complete(open, [], [main, ...data], signal);
    });
  } else if (open && (isOwed || data.length > 0)) await complete(open, companions, data, signal);
  const source = openSession.peek()?.source;
  // An image that comes with a mesh was made for that mesh's own UVs.
  const picture = main || source?.files.some(({ name }) => name === image?.name) ? undefined : image;
  const used = [main, picture, table, ...(source?.files ?? []), ...(source?.dataFiles ?? [])];
  const unused = files.map(({ name }) => name).filter((name) => !used.some((file) => file?.name === name));
  if (unused.length > 0)
    notify(`Not opened, since ${source?.name} makes no use of them: ${quoteAll(unused)}`);
  if (table) await paintFrom(table, signal);
  if (!picture) return;
  setPicture(await decodePicture(picture));
  settings.pattern.value = 'image';
}

/** Reads the open mesh again, with data, or with materials and images that it lacked. An earlier image may be one of those. */
async function complete(
  { source }: Session,
  files: File[],
  data: File[],
  signal: AbortSignal,
): Promise<void> {
  const picture = files.length > 0 ? app.picture.peek()?.file : undefined;
  const earlier = (source.dataFiles ?? []).filter((old) => !data.some(({ name }) => name === old.name));
  const request = {
    ...source,
    files: [...source.files, ...files, ...(picture ? [picture] : [])],
    dataFiles: [...earlier, ...data],
  };
  await replace(request, signal, undefined, settings.task.peek());
}

async function attempt(name: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  latest.abort();
  latest = new AbortController();
  const { signal } = latest;
  // Before anything is open, an error on show explains why this is being opened instead.
  if (openSession.peek()) dismissNotices();
  app.opening.value = name;
  try {
    await work(signal);
  } catch (error) {
    if (!isCancellation(error)) notifyError(error);
  }
  if (!signal.aborted) app.opening.value = undefined;
}

async function paintFrom(file: File, signal: AbortSignal): Promise<void> {
  const session = openSession.peek();
  if (!session) return;
  const { mesh } = session.model.surface;
  const { weights, warnings } = await runJob('readWeights', { file, mesh }, signal);
  session.history.commit(weights);
  for (const warning of warnings) notify(warning, 'warning');
}

function setPicture(picture: Picture | undefined): void {
  const old = app.picture.peek();
  app.picture.value = picture;
  if (old !== picture) old?.bitmap.close();
}

async function replace(
  request: SourceRequest,
  signal: AbortSignal,
  restored?: StoredWork,
  task?: TaskName,
): Promise<void> {
  const opened = await runJob('open', request, signal);
  const { project, source, suited } = opened;
  const recalled = await recall(opened);
  const saved = project ?? restored;
  const isAgain = source.id === openSession.peek()?.source.id && task !== undefined;
  const shown = app.picture.peek();
  const stays = isAgain && !source.files.some(({ name }) => name === shown?.file.name);
  const picture = stays ? shown : saved?.image && (await decodePicture(saved.image));
  signal.throwIfAborted();
  if (wouldLosePainting() && !confirm('Your painting has not been saved. Open the other mesh anyway?'))
    throw new DOMException('The user kept the open mesh.', 'AbortError');
  const fresh = settingsFor(opened, task);
  const look = { pattern: fresh.pattern, coloring: fresh.coloring, data: fresh.data };
  const values = saved?.settings ?? (isAgain ? { ...settingValues(), ...look } : fresh);
  const outerVertex = project ? values.outerVertex : recalled.outerVertex;
  const pattern = values.pattern === 'image' && !picture ? undefined : values.pattern;

  closeSession?.();
  batch(() => {
    applySettings({ ...values, outerVertex, pattern });
    setPicture(picture);
    app.morph.value = 0;
    app.beside.value = 'map';
    if (app.tool.peek() === 'outline') app.tool.value = 'enlarge';
    closeSession = scoped(() => {
      openSession.value = new Session(opened, recalled);
    });
  });
  const session = openSession.peek() as Session;
  const isPainted = (at: number): boolean =>
    !isSamePainting(session.unpainted, recalled.paintings[at] ?? session.unpainted);
  if (project && isPainted(recalled.at - 1))
    notify(`This browser had another painting of ${source.name}. Undo brings it back.`);
  if (recalled.otherTabs)
    notify(`${source.name} was painted in more than one tab. Undo goes through the other paintings.`);
  if (saved || isAgain) return;
  if (!task) session.reason.value = suited.because;
  const repairs = repairSummary(source.name, opened.model.surface.repairs);
  if (repairs) notify(repairs);
  if (isPainted(recalled.at))
    notify(`Your earlier painting of ${source.name} is back. The preset Area-preserving clears it.`);
}
