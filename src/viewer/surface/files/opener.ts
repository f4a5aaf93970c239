import { batch } from '@preact/signals-core';
import { extensionOf, MESH_EXTENSIONS } from '../../../engine/vocabulary.ts';
import type { SampleName } from '../../../samples/samples.ts';
import { quoteAll } from '../../../support/messages.ts';
import { dismissNotices, notify, notifyError } from '../../shell/notices.ts';
import { isCancellation } from '../../shell/worker-calls.ts';
import { bitmapOf } from '../model/base-colors.ts';
import type { App, Picture } from '../state/app.ts';
import { Session } from '../state/session.ts';
import { applySettings, settingValues } from '../state/settings.ts';
import { repairSummary } from '../ui/figures.ts';
import { runJob } from '../workers/jobs.ts';
import type { Autosave } from './autosave.ts';
import { isProjectName, PROJECT_EXTENSION, type SourceRequest } from './mesh-origin.ts';
import { contentId } from './project.ts';
import type { Storage, StoredWork } from './storage.ts';

const IMAGES = ['png', 'jpg', 'jpeg', 'webp', 'gif', 'bmp', 'avif'];
const TABLES = ['txt', 'csv', 'tsv'];
const BRAINS = ['gz', 'white', 'pial', 'inflated', 'orig', 'smoothwm', 'surf'];
/** FreeSurfer's values for vertices. */
const BRAIN_VALUES = /^[lr]h\.(thickness|curv|sulc|area|volume)$/i;
const MAPS = ['geojson', 'topojson', 'json'];

const endings = (extensions: readonly string[]): string => extensions.map((each) => `.${each}`).join(',');

export const IMAGE_ENDINGS = endings(IMAGES);
export const FILE_ENDINGS = endings([
  ...MESH_EXTENSIONS,
  ...BRAINS,
  'bin',
  'dat',
  'mtl',
  'tga',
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

/** Opens things. Nothing is replaced until its successor has been read in full. */
export class Opener {
  private readonly app: App;
  private readonly storage: Storage;
  private readonly autosave: Autosave;
  private latest = new AbortController();

  constructor(app: App, storage: Storage, autosave: Autosave) {
    this.app = app;
    this.storage = storage;
    this.autosave = autosave;
  }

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

  openSample(sample: SampleName): Promise<void> {
    return this.attempt(sample, (signal) => this.replace({ sample, files: [] }, signal));
  }

  /** Takes a mesh or a project, a weights file and an image, in any combination. */
  async openFiles(files: File[]): Promise<void> {
    const among = (extensions: readonly string[]): File | undefined =>
      files.find(({ name }) => extensions.includes(extensionOf(name)));
    // A surface in GIFTI is larger than the values for its vertices.
    const [, values] = files
      .filter(({ name }) => extensionOf(name).startsWith('gii'))
      .sort((a, b) => b.size - a.size);
    const table = among(TABLES) ?? values ?? files.find(({ name }) => BRAIN_VALUES.test(name));
    const [image, map] = [among(IMAGES), among(MAPS)];
    const isMesh = (file: File): boolean =>
      file !== table && [...MESH_EXTENSIONS, 'gii.gz', ...BRAINS].includes(extensionOf(file.name));
    const known = files.find(({ name }) => isProjectName(name)) ?? files.find(isMesh);
    if (map && !known)
      return notify(`${map.name}: to open a geographic map, go to the Cartograms page.`, 'warning');
    // A file with an unknown ending may still be a mesh: its contents decide.
    const main = known ?? (table || image ? undefined : files.at(0));
    const first = main ?? table ?? image;
    if (!first) return;
    await this.attempt(first.name, async (signal) => {
      const companions = files.filter(
        (file) => file !== main && file !== table && !isProjectName(main?.name ?? ''),
      );
      if (main) {
        await this.replace({ files: [main, ...companions] }, signal).catch((error: Error) => {
          if (!error.message.endsWith('give it as weights') || !this.app.session.peek()) throw error;
          return this.paintFrom(main, signal);
        });
      }
      const used = [main ?? image, table, ...(this.app.session.peek()?.source.files ?? [])].map(
        (file) => file?.name,
      );
      const unused = files.map(({ name }) => name).filter((name) => !used.includes(name));
      if (unused.length > 0)
        notify(`Not opened, since ${first.name} makes no use of them: ${quoteAll(unused)}`);
      if (table) await this.paintFrom(table, signal);
      // An image that comes with a mesh was made for that mesh's own UVs.
      if (image && !main) this.showPicture(await decodePicture(image));
    });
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

  private async replace(request: SourceRequest, signal: AbortSignal, restored?: StoredWork): Promise<void> {
    const { app } = this;
    const opened = await runJob('open', request, signal);
    const { project, source } = opened;
    const stored = await this.autosave.recall(source, opened.weights.length);
    const saved = project ?? restored;
    const picture = saved ? saved.image && (await decodePicture(saved.image)) : app.picture.peek();
    signal.throwIfAborted();
    if (
      this.autosave.wouldLosePainting() &&
      !confirm('Your painting has not been saved. Open the other mesh anyway?')
    ) {
      throw new DOMException('The user kept the open mesh.', 'AbortError');
    }
    const settings =
      saved?.settings ??
      ({
        ...settingValues(app.settings),
        remesh: false,
        ...(request.sample === 'starfish'
          ? ({ target: 'sphere', map: 'refined' } as const)
          : ({ target: 'free' } as const)),
      } as const);
    const outerVertex = project ? settings.outerVertex : stored.at(-1)?.outerVertex;
    const pattern = settings.pattern === 'image' && !picture ? undefined : settings.pattern;
    const paintings = project ? [...stored, project] : stored;

    app.session.peek()?.dispose();
    const session = batch(() => {
      applySettings(app.settings, { ...settings, outerVertex, pattern });
      this.setPicture(picture);
      app.morph.value = 0;
      if (app.tool.peek() === 'outline') app.tool.value = 'enlarge';
      app.session.value = new Session(opened, paintings, app.settings);
      return app.session.value;
    });
    if (stored.length > 1)
      notify(`${source.name} was painted in more than one tab. Undo goes through the other paintings.`);
    if (saved) return;
    const repairs = repairSummary(session);
    if (repairs) notify(repairs);
    if (session.history.canUndo.peek())
      notify(`Your earlier painting of ${source.name} is back. Undo removes it.`);
  }
}
