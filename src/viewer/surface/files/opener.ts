import { batch } from '@preact/signals-core';
import { extensionOf, MESH_EXTENSIONS } from '../../../engine/vocabulary.ts';
import type { SampleName } from '../../../samples/samples.ts';
import { quoteAll } from '../../../support/messages.ts';
import { dismissNotices, notify, notifyError } from '../../shell/notices.ts';
import { isCancellation } from '../../shell/worker-calls.ts';
import { bitmapOf } from '../model/base-colors.ts';
import { isSamePainting } from '../painting/history.ts';
import type { App, Picture } from '../state/app.ts';
import { LIKE_BASES } from '../state/recipe.ts';
import { Session } from '../state/session.ts';
import { applySettings, RULES, type SettingValues, settingValues, type TaskName } from '../state/settings.ts';
import { repairSummary } from '../ui/labels.ts';
import { runJob } from '../workers/jobs.ts';
import type { Opened } from '../workers/open.ts';
import type { Autosave } from './autosave.ts';
import { isProjectName, PROJECT_EXTENSION, type Reference, type SourceRequest } from './mesh-origin.ts';
import { contentId } from './project.ts';
import type { Storage, StoredWork } from './storage.ts';

const IMAGES = ['png', 'jpg', 'jpeg', 'webp', 'gif', 'bmp', 'avif'];
const TABLES = ['txt', 'csv', 'tsv'];
const BRAINS = ['gz', 'white', 'pial', 'inflated', 'orig', 'smoothwm', 'surf'];
/** Values and labels, in GIFTI or FreeSurfer's forms. */
const DATA = ['annot', 'label', 'mgh', 'mgz', 'thickness', 'curv', 'sulc', 'area', 'volume'];
const MAPS = ['geojson', 'topojson', 'json'];

const endings = (extensions: readonly string[]): string => extensions.map((each) => `.${each}`).join(',');

export const IMAGE_ENDINGS = endings(IMAGES);
export const FILE_ENDINGS = endings([
  ...MESH_EXTENSIONS,
  ...BRAINS,
  ...DATA,
  'bin',
  'dat',
  'mtl',
  'tga',
  'zip',
  PROJECT_EXTENSION,
  ...TABLES,
  ...IMAGES,
]);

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
  return new File(
    [await response.blob()],
    decodeURIComponent(url.pathname.slice(url.pathname.lastIndexOf('/') + 1)),
  );
}

/** A mesh that is new to the page keeps the user's brush and preferences, but starts from its own best view. */
function settingsFor(
  { suited, model, source }: Opened,
  now: SettingValues,
  task?: TaskName,
): Partial<SettingValues> {
  const {
    map,
    target,
    remeshMap,
    remeshBy,
    edgeLength,
    lattice,
    cuts,
    turn,
    detail,
    threshold,
    palette,
    range,
    underlay,
    outlines,
    pattern,
    ...kept
  } = now;
  const data =
    source.dataFiles?.at(-1)?.name ?? (model.baseColors || source.sample ? undefined : model.data[0]?.name);
  return {
    ...kept,
    task: task ?? suited.task,
    pattern: data || model.baseColors?.textures.length ? 'none' : 'checkerboard',
    ...((model.baseColors || kept.coloring === 'data') && { ownLook: true, coloring: 'population' }),
    ...(data && { coloring: 'data', data }),
  };
}

/** Opens things. Nothing is replaced until its successor has been read in full. */
export class Opener {
  private latest = new AbortController();

  constructor(
    private readonly app: App,
    private readonly storage: Storage,
    private readonly autosave: Autosave,
  ) {}

  /** Opens the files that the address names, else the last work, else the sample face. */
  async start(): Promise<void> {
    const paths = new URLSearchParams(location.search).getAll('open');
    const untouched = this.latest;
    const files = await Promise.all(paths.map(fetchFile)).catch(notifyError);
    const work = await this.storage.work();
    if (this.latest !== untouched) return;
    const isEmpty = (): boolean => !this.app.session.peek() && this.app.opening.peek() === undefined;
    if (files?.length) await this.openFiles(files);
    if (work && isEmpty())
      await this.attempt(work.source.name, (signal) => this.replace(work.source, signal, work));
    if (!this.app.session.peek() && (this.latest === untouched || isEmpty())) await this.openSample('face');
  }

  /** In the task that suits it, unless another is named. */
  openSample(sample: SampleName, task?: TaskName): Promise<void> {
    return this.attempt(sample, (signal) => this.replace({ sample, files: [] }, signal, undefined, task));
  }

  /** Takes a mesh or a project, a weights file and an image, in any combination, and ZIP archives of these. */
  async openFiles(given: File[]): Promise<void> {
    if (given.length === 0) return;
    await this.attempt(given[0].name, async (signal) => {
      const unpacked = given.map((file) =>
        extensionOf(file.name) === 'zip' ? runJob('openArchive', file, signal) : [file],
      );
      const files = (await Promise.all(unpacked)).flat();
      if (files.length === 0) throw new Error(`${given[0].name}: there is no file in it`);
      await this.openUnpacked(files, signal);
    });
  }

  /** Reads the open mesh again with a file to follow, or without the one that it had. */
  async setReference(role: Reference, file?: File): Promise<void> {
    const { session, settings } = this.app;
    const source = session.peek()?.source;
    if (!source) return;
    await this.attempt(file?.name ?? source.name, async (signal) => {
      const request = { ...source, references: { ...source.references, [role]: file } };
      await this.replace(
        request,
        signal,
        { source, settings: settingValues(settings) },
        settings.task.peek(),
      );
      const layout = role === 'like' && session.peek()?.model.like?.layout;
      if (!layout) return;
      const { min, max } = RULES.aspect;
      batch(() => {
        settings.remeshBy.value = LIKE_BASES[layout.target];
        if (layout.target === 'rectangle')
          settings.aspect.value = Math.min(max, Math.max(min, layout.grid[0] / layout.grid[1]));
      });
    });
  }

  private async openUnpacked(files: File[], signal: AbortSignal): Promise<void> {
    const among = (extensions: readonly string[]): File | undefined =>
      files.find(({ name }) => extensions.includes(extensionOf(name)));
    // A surface in GIFTI is larger than the data for its vertices.
    const [, ...smaller] = files
      .filter(({ name }) => extensionOf(name).startsWith('gii'))
      .sort((a, b) => b.size - a.size);
    const data = files.filter(
      (file) =>
        smaller.includes(file) ||
        DATA.includes(extensionOf(file.name)) ||
        /\.(shape|func|label)\.gii/i.test(file.name),
    );
    const table = among(TABLES);
    const [image, map] = [among(IMAGES), among(MAPS)];
    const isMesh = (file: File): boolean =>
      !data.includes(file) && [...MESH_EXTENSIONS, 'gii.gz', ...BRAINS].includes(extensionOf(file.name));
    const known = files.find(({ name }) => isProjectName(name)) ?? files.find(isMesh);
    if (map && !known)
      return notify(`${map.name}: to open a geographic map, go to the Cartograms page.`, 'warning');
    const open = this.app.session.peek();
    const wanted = open?.missing.map((name) => name.toLowerCase()) ?? [];
    const isOwed = !known && files.some(({ name }) => wanted.includes(name.toLowerCase()));
    // A file with an unknown ending may still be a mesh: its contents decide.
    const main =
      known ?? (table || image || isOwed || data.length > 0 || among(['mtl']) ? undefined : files[0]);
    const companions = files.filter(
      (file) => file !== main && file !== table && !data.includes(file) && !isProjectName(main?.name ?? ''),
    );
    if (main) {
      this.app.opening.value = main.name;
      await this.replace({ files: [main, ...companions], dataFiles: data }, signal).catch((error: Error) => {
        if (!error.message.includes('but no surface') || !open) throw error;
        return this.complete(open, [], [main, ...data], signal);
      });
    } else if (open && (isOwed || data.length > 0)) await this.complete(open, companions, data, signal);
    const source = this.app.session.peek()?.source;
    // An image that comes with a mesh was made for that mesh's own UVs.
    const picture = main || source?.files.some(({ name }) => name === image?.name) ? undefined : image;
    const used = [main, picture, table, ...(source?.files ?? []), ...(source?.dataFiles ?? [])].map(
      (file) => file?.name,
    );
    const unused = files.map(({ name }) => name).filter((name) => !used.includes(name));
    if (unused.length > 0)
      notify(`Not opened, since ${source?.name} makes no use of them: ${quoteAll(unused)}`);
    if (table) await this.paintFrom(table, signal);
    if (picture) this.showPicture(await decodePicture(picture));
  }

  /** Reads the open mesh again, with data, or with materials and images that it lacked. An earlier image may be one of those. */
  private async complete(
    { source }: Session,
    files: File[],
    data: File[],
    signal: AbortSignal,
  ): Promise<void> {
    const picture = files.length > 0 ? this.app.picture.peek()?.file : undefined;
    const earlier = (source.dataFiles ?? []).filter((old) => !data.some(({ name }) => name === old.name));
    const request = {
      ...source,
      files: [...source.files, ...files, ...(picture ? [picture] : [])],
      dataFiles: [...earlier, ...data],
    };
    await this.replace(request, signal, undefined, this.app.settings.task.peek());
  }

  private async attempt(name: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.latest.abort();
    this.latest = new AbortController();
    const { signal } = this.latest;
    // Before anything is open, an error on show explains why this is being opened instead.
    if (this.app.session.peek()) dismissNotices();
    this.app.opening.value = name;
    try {
      await work(signal);
    } catch (error) {
      if (!isCancellation(error)) notifyError(error);
    }
    if (!signal.aborted) this.app.opening.value = undefined;
  }

  private async paintFrom(file: File, signal: AbortSignal): Promise<void> {
    const session = this.app.session.peek();
    if (!session) return;
    const { weights, warnings } = await runJob(
      'readWeights',
      { file, mesh: session.model.surface.mesh },
      signal,
    );
    session.history.commit(weights);
    for (const warning of warnings) notify(warning, 'warning');
  }

  private showPicture(picture: Picture): void {
    this.setPicture(picture);
    this.app.settings.pattern.value = 'image';
  }

  private setPicture(picture: Picture | undefined): void {
    const old = this.app.picture.peek();
    this.app.picture.value = picture;
    if (old !== picture) old?.bitmap.close();
  }

  private async replace(
    request: SourceRequest,
    signal: AbortSignal,
    restored?: StoredWork,
    task?: TaskName,
  ): Promise<void> {
    const { app } = this;
    const opened = await runJob('open', request, signal);
    const { project, source, suited } = opened;
    const recalled = await this.autosave.recall(source, opened.weights.length, project);
    const saved = project ?? restored;
    const isAgain = source.id === app.session.peek()?.source.id && task !== undefined;
    const shown = app.picture.peek();
    const stays = isAgain && !source.files.some(({ name }) => name === shown?.file.name);
    const picture = stays ? shown : saved?.image && (await decodePicture(saved.image));
    signal.throwIfAborted();
    if (
      this.autosave.wouldLosePainting() &&
      !confirm('Your painting has not been saved. Open the other mesh anyway?')
    ) {
      throw new DOMException('The user kept the open mesh.', 'AbortError');
    }
    const now = settingValues(app.settings);
    const fresh = settingsFor(opened, now, task);
    const settings =
      saved?.settings ??
      (isAgain ? { ...now, pattern: fresh.pattern, coloring: fresh.coloring, data: fresh.data } : fresh);
    const outerVertex = project ? settings.outerVertex : recalled.outerVertex;
    const pattern = settings.pattern === 'image' && !picture ? undefined : settings.pattern;

    app.session.peek()?.dispose();
    const session = batch(() => {
      applySettings(app.settings, { ...settings, outerVertex, pattern });
      this.setPicture(picture);
      app.morph.value = 0;
      app.beside.value = 'map';
      if (app.tool.peek() === 'outline') app.tool.value = 'enlarge';
      app.session.value = new Session(opened, recalled, app);
      return app.session.value;
    });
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
}
