import { Download, FolderOpen, History, Map as MapIcon, Table2 } from 'lucide';
import type { CartogramRegion } from '../../engine/vocabulary.ts';
import { boundsOf } from '../../mesh/geometry.ts';
import { button, byId, menu } from '../shell/dom.ts';
import { acceptDrops, download, pickFiles } from '../shell/files.ts';
import { dismissErrors, notify, notifyError } from '../shell/notices.ts';
import { mountTopBar } from '../shell/top-bar.ts';
import { messageOf, WorkerCalls } from '../shell/worker-calls.ts';
import { Controls, inPageWords } from './ui/controls.ts';
import { gifOf, pngOf } from './ui/exports.ts';
import {
  describeRegion,
  placeTooltip,
  showAreaKey,
  showColorKey,
  showObstacle,
  showReport,
} from './ui/readouts.ts';
import { Timeline } from './ui/timeline.ts';
import { ValueTable } from './ui/value-table.ts';
import { Years } from './ui/years.ts';
import { Camera } from './view/camera.ts';
import { MapView } from './view/map-view.ts';
import {
  ACCEPTED_FILES,
  copyOf,
  isSample,
  MAP_FILES,
  resumed,
  sampleJob,
  sortFiles,
  withFiles,
  withSettings,
} from './work/jobs.ts';
import {
  type ExportFormat,
  type Frame,
  type Job,
  type Opened,
  type Result,
  signatureOf,
  workName,
} from './work/messages.ts';
import { allEdits, recentJobs, storedJob, storeFiles, storeSettings, watchEdits } from './work/storage.ts';
import type { Solver } from './work/worker.ts';

function adviceFor({ table }: Job, { choices }: Opened): string {
  const orChoose = choices.offered.value.length > 0 ? ', choose a property to size by' : '';
  if (!table) return `Now drop a table with a row for each region${orChoose}, or type the values in.`;
  return choices.taken.key && choices.taken.property
    ? 'These values or settings cannot be used. Change them, or mend the table and drop it again.'
    : 'The table does not fit this map. Drop the one that goes with it, or choose the "Key column" and "Map property".';
}

const complain = (error: unknown): void => notify(inPageWords(messageOf(error)), 'error');

const haveSameFiles = (a: Job, b: Job): boolean =>
  a.map === b.map && a.table === b.table && a.overlays === b.overlays;

/** Jobs with the same frame keep the zoom. */
const frameKey = ({ map, settings: { object, projection, missing, insets } }: Job): string =>
  JSON.stringify([signatureOf(map), object, projection, missing === 'drop', insets]);

/** With `result`, the last cartogram stays until the next is finished. With `trial`, it stays if the table does not fit. */
type RunMode = 'steps' | 'result' | 'trial';

class CartogramPage {
  private readonly solver = new WorkerCalls<Solver>(
    new Worker(new URL('./work/worker.ts', import.meta.url), { type: 'module' }),
  );
  private readonly camera = new Camera();
  private readonly views = ['map-view', 'cartogram-view'].map(
    (id) => new MapView(byId(id), this.camera, (feature, event) => this.point(feature, event)),
  );
  private readonly timeline = new Timeline(({ outlines }) => {
    this.views[1].show(outlines, this.regions);
    this.describePointed();
  });
  private readonly controls = new Controls(byId('controls'), {
    change: (change) => this.request(withSettings(this.job, change)),
    retitle: (change) => {
      this.job = withSettings(this.job, change);
      if (!this.shown) return;
      const before = this.shown.job.settings;
      this.shown.job = withSettings(this.shown.job, change);
      storeSettings(this.shown.job, before);
    },
    removeTable: () => this.request(withFiles(this.job, {})),
    addLayer: () => this.addLayer().catch(notifyError),
    removeLayers: () => this.request({ ...this.job, overlays: [] }),
  });
  private readonly years = new Years((change) => this.run(withSettings(this.job, change), 'result'));
  private readonly values = new ValueTable(
    () => this.request(this.job, 'result'),
    // The year that is on the screen stays there to be typed in.
    () =>
      this.years.stop() && this.shown && this.job !== this.shown.job && this.run(this.shown.job, 'result'),
  );
  private readonly recentMenu = menu(
    { label: 'Recent', icon: History, hint: 'Go back to earlier files' },
    [],
  );
  private readonly valuesButton = button({
    label: 'Values',
    icon: Table2,
    hint: "Read and edit the regions' values",
    onClick: () => this.toggleValues(),
  });
  private readonly exports = {
    svg: button({ label: 'Picture (SVG)', onClick: () => this.save('svg') }),
    png: button({ label: 'Picture (PNG)', onClick: () => this.save('png') }),
    geojson: button({ label: 'Shapes (GeoJSON)', onClick: () => this.save('geojson') }),
    degrees: button({ label: 'Shapes in degrees', onClick: () => this.save('degrees') }),
    csv: button({ label: 'Values (CSV)', onClick: () => this.save('csv') }),
    gif: button({ label: 'Animation (GIF)', onClick: () => this.save('gif') }),
    zip: button({ label: 'Every year (ZIP)', onClick: () => this.save('zip') }),
  };
  private readonly exportMenu = menu({ label: 'Export', icon: Download }, Object.values(this.exports));
  /** The last job asked for, which the next change builds on. */
  private job = sampleJob();
  /** The job on the screen. */
  private shown: { job: Job; opened: Opened } | undefined;
  /** A table that did not fit, and may belong to the map that is dropped next. */
  private spare: File | undefined;
  private mode: RunMode = 'steps';
  private newestRun = 0;
  private running: Promise<void> | undefined;
  /** Runs and readings that have not ended. */
  private pending = 0;
  private result: Result | undefined;
  private pointed = -1;

  async start(): Promise<void> {
    const open = async (): Promise<void> => this.openFiles(await pickFiles(ACCEPTED_FILES));
    const showSample = (): void => this.request(sampleJob());
    this.valuesButton.ariaPressed = 'false';
    this.exportMenu[0].disabled = this.recentMenu[0].hidden = true;
    mountTopBar(
      'Cartograms',
      button({ label: 'Open', icon: FolderOpen, hint: 'Open a map, a table or both', onClick: open }),
      button({ label: 'Sample', icon: MapIcon, hint: 'Show the US states sample', onClick: showSample }),
      ...this.recentMenu,
      this.valuesButton,
      ...this.exportMenu,
    );
    acceptDrops('Drop a map, a table or both', (files) => this.openFiles(files));
    byId('note-count').onclick = () => byId('notes').scrollIntoView();
    this.camera.listen(() => showAreaKey(this.result, this.camera.transform.scale));
    byId('use-spare').onclick = () => this.request(withFiles(this.job, { table: this.spare }));
    // A job that is still being opened may turn out to be of that scope.
    watchEdits((scope) => {
      const isOpening = this.pending > 0 && this.job !== this.shown?.job;
      if (isOpening || scope === this.shown?.opened.scope)
        this.request(this.job, isOpening ? this.mode : 'result');
    });
    const stored = await storedJob();
    if (this.newestRun > 0) return;
    await this.run(stored ?? this.job, 'steps');
    if (stored && !this.shown && this.newestRun === 1) showSample();
  }

  private get regions(): CartogramRegion[] {
    return this.shown?.opened.regions ?? [];
  }

  private async openFiles(files: File[]): Promise<void> {
    if (files.length === 0) return;
    this.count(1);
    dismissErrors();
    await sortFiles(files).then(({ map, table = map && this.spare }) => {
      const isWorking = this.shown !== undefined && !this.shown.opened.obstacle;
      this.request(withFiles(this.job, { map, table }), !map && isWorking ? 'trial' : 'steps');
    }, notifyError);
    this.count(-1);
  }

  private async addLayer(): Promise<void> {
    const added = await Promise.all((await pickFiles(MAP_FILES)).map(copyOf));
    const kept = this.job.overlays.filter(({ name }) => !added.some((file) => file.name === name));
    if (added.length > 0) this.request({ ...this.job, overlays: [...kept, ...added] });
  }

  private request(job: Job, mode: RunMode = 'steps'): void {
    this.years.stop();
    this.run(job, mode);
  }

  private run(job: Job, mode: RunMode): Promise<void> {
    // Settings are stored at once, and new files when they have been read.
    if (this.shown && haveSameFiles(job, this.shown.job)) storeSettings(job, this.job.settings);
    [this.job, this.mode] = [job, mode];
    this.running = this.solve(job, mode, ++this.newestRun);
    return this.running;
  }

  private async solve(job: Job, mode: RunMode, number: number): Promise<void> {
    const showsSteps = mode !== 'result';
    this.count(1);
    let opened: Opened | undefined;
    // The page has gone back to the job on the screen, perhaps to type in it, while this one was on its way.
    const isWithdrawn = (): boolean => !showsSteps && job !== this.job && this.job === this.shown?.job;
    try {
      const order = { job, edits: allEdits(), showsSteps, isTrial: mode === 'trial' };
      const result = await this.solver.call('run', order, (progress) => {
        if (isWithdrawn()) return;
        if ('frame' in progress) {
          if (opened && !showsSteps) this.open(job, opened, progress.frame);
          else this.addFrame(progress.frame);
          return;
        }
        opened = progress.opened;
        if (showsSteps || opened.obstacle) this.open(job, opened);
      });
      if (result && 'misfit' in result) {
        this.holdSpare(job.table);
        const advice = 'Drop the map that goes with it, or press "Use it anyway" to choose its columns.';
        const outcome = `${job.table?.name} does not fit, so nothing has changed.`;
        throw new Error(`${outcome} ${advice} ${result.misfit}`);
      }
      if (result && !isWithdrawn()) this.finish(result);
    } catch (error) {
      this.fail(error, opened !== undefined, number === this.newestRun);
    }
    this.count(-1);
    if (number === this.newestRun) this.years.carryOn();
  }

  private holdSpare(table: File | undefined): void {
    this.spare = table;
    byId('spare').hidden = !table;
    byId('spare-name').textContent = `${table?.name} does not fit this map.`;
  }

  /** Files that do not fit never take the place of stored ones that did. */
  private async keepFiles(job: Job, fits: boolean): Promise<void> {
    this.count(1);
    storeSettings(job);
    await storeFiles(job, fits);
    const others = (await recentJobs()).filter((other) => !fits || workName(other) !== workName(job));
    const items = others.map((other) =>
      button({
        label: [other.map.name, other.table?.name].filter(Boolean).join(' + '),
        onClick: () => this.request(resumed(other)),
      }),
    );
    this.recentMenu[1].replaceChildren(...items);
    this.recentMenu[0].hidden = items.length === 0;
    this.count(-1);
  }

  private open(job: Job, opened: Opened, last?: Frame): void {
    const { choices, regions, frame, obstacle } = opened;
    const isSameFrame = this.shown !== undefined && frameKey(this.shown.job) === frameKey(job);
    const isNew = !this.shown || !haveSameFiles(job, this.shown.job);
    if (isNew) this.holdSpare(undefined);
    if (isNew || (this.shown?.opened.obstacle && !obstacle)) this.keepFiles(job, !obstacle);
    // A title may have been typed while this was solved.
    const { title, credit, years } = haveSameFiles(job, this.job) ? this.job.settings : job.settings;
    this.shown = { job: job === this.job ? job : withSettings(job, { title, credit, years }), opened };
    this.result = undefined;
    // From year to year the frame only grows, so that the map holds still.
    const earlier = last && isSameFrame ? this.camera.bounds : [];
    this.camera.fit(boundsOf([...earlier, ...frame.outlines.bounds, ...(last?.outlines.bounds ?? [])]));
    if (!isSameFrame) this.camera.reset();
    this.point(-1);
    this.views[0].show(frame.outlines, regions);
    this.timeline.start(last ? [frame, last] : [frame], Boolean(last || obstacle));
    // A newer job's settings are not to be put back.
    if (this.pending <= 1 || !last) this.years.show(choices);
    this.controls.show(this.shown.job, opened);
    this.values.show(opened.rows, opened.scope);
    showReport(undefined);
    showAreaKey(undefined, 1);
    showColorKey(opened);
    this.exports.gif.hidden = this.exports.zip.hidden = opened.time === undefined;
    showObstacle(obstacle && adviceFor(job, opened), obstacle);
    byId('map-caption').textContent = job.map.name;
    byId('cartogram-caption').textContent = [opened.caption, job.table?.name].filter(Boolean).join(' · ');
    byId('credit').hidden = !isSample(job.map);
  }

  private addFrame(frame: Frame): void {
    this.camera.fit(boundsOf([...this.camera.bounds, ...frame.outlines.bounds]));
    this.timeline.add(frame);
  }

  private finish(result: Result): void {
    this.result = result;
    this.timeline.complete();
    this.exports.degrees.hidden = ['none', 'screen'].includes(result.report.projection);
    showReport(result.report);
    showAreaKey(result, this.camera.transform.scale);
    if (!result.report.converged)
      notify('The cartogram is not exact. The notes say where it falls short.', 'warning');
  }

  /** Files that cannot be read leave the page as it was. */
  private fail(error: unknown, wasOpened: boolean, isNewest: boolean): void {
    this.years.stop();
    if (wasOpened || !this.shown) {
      this.result = undefined;
      if (this.shown) this.timeline.complete();
      showObstacle(messageOf(error));
    }
    if (!wasOpened) complain(error);
    if (wasOpened || !isNewest || !this.shown) return;
    if (haveSameFiles(this.job, this.shown.job)) storeSettings(this.shown.job, this.job.settings);
    this.job = this.shown.job;
    this.controls.show(this.job, this.shown.opened, true);
  }

  private count(change: number): void {
    this.pending += change;
    byId('workspace').ariaBusy = String(this.pending > 0);
    // An export that is asked for during a run waits for it.
    this.exportMenu[0].disabled = !byId('obstacle').hidden;
  }

  private toggleValues(): void {
    byId('values').hidden = !byId('values').hidden;
    this.valuesButton.ariaPressed = String(!byId('values').hidden);
  }

  private point(feature: number, event?: PointerEvent): void {
    this.pointed = feature;
    for (const view of this.views) view.highlight(feature);
    this.describePointed();
    if (event) placeTooltip(event);
  }

  private describePointed(): void {
    const error = this.timeline.current?.errors[this.pointed] ?? Number.NaN;
    describeRegion(this.regions[this.pointed], this.shown?.opened.choices.taken.value ?? 'Value', error);
  }

  private async save(format: ExportFormat): Promise<void> {
    this.years.stop();
    for (let run: Promise<void> | undefined; run !== this.running; await run) run = this.running;
    const time = format === 'gif' || format === 'zip' ? undefined : this.shown?.opened.time;
    const stem = [this.job.map.name.replace(/\.[^.]*$/, ''), 'cartogram', time].filter(Boolean).join('-');
    const say = (text: string): void => byId('exporting').replaceChildren(text);
    this.count(1);
    try {
      const written = await this.solver.call('write', [format, this.job.settings], (year) =>
        say(`Exporting ${year}`),
      );
      if (written.frames) download(`${stem}.gif`, await gifOf(written.frames));
      for (const [ending, contents] of written.files)
        download(`${stem}.${ending}`, format === 'png' ? await pngOf(contents) : contents);
      for (const warning of written.warnings ?? []) notify(inPageWords(warning), 'warning');
    } catch (error) {
      complain(error);
    }
    say('');
    this.count(-1);
  }
}

new CartogramPage().start();
