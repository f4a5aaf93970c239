import { Download, FolderOpen, History, Map as MapIcon, Table2 } from 'lucide';
import { boundsOf } from '../../mesh/geometry.ts';
import { button, byId, menu, mountTopBar } from '../shell/dom.ts';
import { acceptDrops, download, pickFiles } from '../shell/files.ts';
import { dismissErrors, notify, notifyError } from '../shell/notices.ts';
import { messageOf, WorkerCalls } from '../shell/worker-calls.ts';
import { Controls, inPageWords } from './ui/controls.ts';
import { gifOf, pngOf } from './ui/exports.ts';
import * as readouts from './ui/readouts.ts';
import { Timeline } from './ui/timeline.ts';
import { ValueTable } from './ui/value-table.ts';
import { Years } from './ui/years.ts';
import { Camera } from './view/camera.ts';
import { MapView } from './view/map-view.ts';
import * as jobs from './work/jobs.ts';
import type { ExportFormat, Frame, Job, Opened, Result } from './work/messages.ts';
import { signatureOf, workName } from './work/messages.ts';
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

const solver = new WorkerCalls<Solver>(
  new Worker(new URL('./work/worker.ts', import.meta.url), { type: 'module' }),
);
const camera = new Camera();
const views = ['map-view', 'cartogram-view'].map((id) => new MapView(byId(id), camera, point));
const timeline = new Timeline(({ outlines }) => {
  views[1].show(outlines, shown?.opened.regions ?? []);
  describePointed();
});
const controls = new Controls(byId('controls'), {
  change: (change) => request(jobs.withSettings(asked, change)),
  retitle: (change) => {
    asked = jobs.withSettings(asked, change);
    if (!shown) return;
    const before = shown.job.settings;
    shown.job = jobs.withSettings(shown.job, change);
    storeSettings(shown.job, before);
  },
  removeTable: () => request(jobs.withFiles(asked, {})),
  addLayer: () => addLayer().catch(notifyError),
  removeLayers: () => request({ ...asked, overlays: [] }),
});
const years = new Years((change) => run(jobs.withSettings(asked, change), 'result'));
const values = new ValueTable(
  () => request(asked, 'result'),
  // The year that is on the screen stays there to be typed in.
  () => years.stop() && shown && asked !== shown.job && run(shown.job, 'result'),
);
const recentMenu = menu({ label: 'Recent', icon: History, hint: 'Go back to earlier files' }, []);
const valuesHint = "Read and edit the regions' values";
const valuesButton = button({ label: 'Values', icon: Table2, hint: valuesHint, onClick: toggleValues });
const exportButtons = {
  svg: button({ label: 'Picture (SVG)', onClick: () => save('svg') }),
  png: button({ label: 'Picture (PNG)', onClick: () => save('png') }),
  geojson: button({ label: 'Shapes (GeoJSON)', onClick: () => save('geojson') }),
  degrees: button({ label: 'Shapes in degrees', onClick: () => save('degrees') }),
  csv: button({ label: 'Values (CSV)', onClick: () => save('csv') }),
  gif: button({ label: 'Animation (GIF)', onClick: () => save('gif') }),
  zip: button({ label: 'Every year (ZIP)', onClick: () => save('zip') }),
};
const exportMenu = menu({ label: 'Export', icon: Download }, Object.values(exportButtons));

/** The last job asked for, which the next change builds on. */
let asked = jobs.sampleJob();
/** The job on the screen. */
let shown: { job: Job; opened: Opened } | undefined;
/** A table that did not fit, and may belong to the map that is dropped next. */
let spare: File | undefined;
let askedMode: RunMode = 'steps';
let newestRun = 0;
let running: Promise<void> | undefined;
/** Runs and readings that have not ended. */
let pending = 0;
let finished: Result | undefined;
let pointed = -1;

async function openFiles(files: File[]): Promise<void> {
  if (files.length === 0) return;
  countPending(1);
  dismissErrors();
  await jobs.sortFiles(files).then(({ map, table = map && spare }) => {
    const isWorking = shown !== undefined && !shown.opened.obstacle;
    request(jobs.withFiles(asked, { map, table }), !map && isWorking ? 'trial' : 'steps');
  }, notifyError);
  countPending(-1);
}

async function addLayer(): Promise<void> {
  const added = await Promise.all((await pickFiles(jobs.MAP_FILES)).map(jobs.copyOf));
  const kept = asked.overlays.filter(({ name }) => !added.some((file) => file.name === name));
  if (added.length > 0) request({ ...asked, overlays: [...kept, ...added] });
}

function request(job: Job, mode: RunMode = 'steps'): void {
  years.stop();
  run(job, mode);
}

function run(job: Job, mode: RunMode): Promise<void> {
  // Settings are stored at once, and new files when they have been read.
  if (shown && haveSameFiles(job, shown.job)) storeSettings(job, asked.settings);
  [asked, askedMode] = [job, mode];
  running = solve(job, mode, ++newestRun);
  return running;
}

async function solve(job: Job, mode: RunMode, number: number): Promise<void> {
  const showsSteps = mode !== 'result';
  countPending(1);
  let opened: Opened | undefined;
  // The page has gone back to the job on the screen, perhaps to type in it, while this one was on its way.
  const isWithdrawn = (): boolean => !showsSteps && job !== asked && asked === shown?.job;
  try {
    const order = { job, edits: allEdits(), showsSteps, isTrial: mode === 'trial' };
    const result = await solver.call('run', order, (progress) => {
      if (isWithdrawn()) return;
      if ('frame' in progress) {
        if (opened && !showsSteps) takeOver(job, opened, progress.frame);
        else addFrame(progress.frame);
        return;
      }
      opened = progress.opened;
      if (showsSteps || opened.obstacle) takeOver(job, opened);
    });
    if (result && 'misfit' in result) {
      holdSpare(job.table);
      const advice = 'Drop the map that goes with it, or press "Use it anyway" to choose its columns.';
      const outcome = `${job.table?.name} does not fit, so nothing has changed.`;
      throw new Error(`${outcome} ${advice} ${result.misfit}`);
    }
    if (result && !isWithdrawn()) finish(result);
  } catch (error) {
    fail(error, opened !== undefined, number === newestRun);
  }
  countPending(-1);
  if (number === newestRun) years.carryOn();
}

function holdSpare(table: File | undefined): void {
  spare = table;
  byId('spare').hidden = !table;
  byId('spare-name').textContent = `${table?.name} does not fit this map.`;
}

/** Files that do not fit never take the place of stored ones that did. */
async function keepFiles(job: Job, fits: boolean): Promise<void> {
  countPending(1);
  storeSettings(job);
  await storeFiles(job, fits);
  const others = (await recentJobs()).filter((other) => !fits || workName(other) !== workName(job));
  const items = others.map((other) =>
    button({
      label: [other.map.name, other.table?.name].filter(Boolean).join(' + '),
      onClick: () => request(jobs.resumed(other)),
    }),
  );
  recentMenu[1].replaceChildren(...items);
  recentMenu[0].hidden = items.length === 0;
  countPending(-1);
}

function takeOver(job: Job, opened: Opened, last?: Frame): void {
  const { choices, regions, frame, obstacle } = opened;
  const isSameFrame = shown !== undefined && frameKey(shown.job) === frameKey(job);
  const isNew = !shown || !haveSameFiles(job, shown.job);
  if (isNew) holdSpare(undefined);
  if (isNew || (shown?.opened.obstacle && !obstacle)) keepFiles(job, !obstacle);
  // A title may have been typed while this was solved.
  const { title, credit, years: span } = (haveSameFiles(job, asked) ? asked : job).settings;
  shown = { job: job === asked ? job : jobs.withSettings(job, { title, credit, years: span }), opened };
  finished = undefined;
  // From year to year the frame only grows, so that the map holds still.
  const earlier = last && isSameFrame ? camera.bounds : [];
  camera.fit(boundsOf([...earlier, ...frame.outlines.bounds, ...(last?.outlines.bounds ?? [])]));
  if (!isSameFrame) camera.move();
  point(-1);
  views[0].show(frame.outlines, regions);
  timeline.start(last ? [frame, last] : [frame], Boolean(last || obstacle));
  // A newer job's settings are not to be put back.
  if (pending <= 1 || !last) years.show(choices);
  controls.show(shown.job, opened);
  values.show(opened.rows, opened.scope);
  readouts.showReport(undefined);
  readouts.showAreaKey(undefined, 1);
  readouts.showColorKey(opened);
  exportButtons.gif.hidden = exportButtons.zip.hidden = opened.time === undefined;
  readouts.showObstacle(obstacle && adviceFor(job, opened), obstacle);
  byId('map-caption').textContent = job.map.name;
  byId('cartogram-caption').textContent = [opened.caption, job.table?.name].filter(Boolean).join(' · ');
  byId('credit').hidden = !jobs.isSample(job.map);
}

function addFrame(frame: Frame): void {
  camera.fit(boundsOf([...camera.bounds, ...frame.outlines.bounds]));
  timeline.add(frame);
}

function finish(result: Result): void {
  finished = result;
  timeline.complete();
  exportButtons.degrees.hidden = ['none', 'screen'].includes(result.report.projection);
  readouts.showReport(result.report);
  readouts.showAreaKey(result, camera.transform.scale);
  if (!result.report.converged)
    notify('The cartogram is not exact. The notes say where it falls short.', 'warning');
}

/** Files that cannot be read leave the page as it was. */
function fail(error: unknown, wasOpened: boolean, isNewest: boolean): void {
  years.stop();
  if (wasOpened || !shown) {
    finished = undefined;
    if (shown) timeline.complete();
    readouts.showObstacle(messageOf(error));
  }
  if (!wasOpened) complain(error);
  if (wasOpened || !isNewest || !shown) return;
  if (haveSameFiles(asked, shown.job)) storeSettings(shown.job, asked.settings);
  asked = shown.job;
  controls.show(asked, shown.opened, true);
}

function countPending(change: number): void {
  pending += change;
  byId('workspace').ariaBusy = String(pending > 0);
  // An export that is asked for during a run waits for it.
  exportMenu[0].disabled = !byId('obstacle').hidden;
}

function toggleValues(): void {
  byId('values').hidden = !byId('values').hidden;
  valuesButton.ariaPressed = String(!byId('values').hidden);
}

function point(feature: number, event?: PointerEvent): void {
  pointed = feature;
  for (const view of views) view.highlight(feature);
  describePointed();
  if (event) readouts.placeTooltip(event);
}

function describePointed(): void {
  const error = timeline.current?.errors[pointed] ?? Number.NaN;
  readouts.describeRegion(
    shown?.opened.regions[pointed],
    shown?.opened.choices.taken.value ?? 'Value',
    error,
  );
}

async function save(format: ExportFormat): Promise<void> {
  years.stop();
  for (let last: Promise<void> | undefined; last !== running; await last) last = running;
  const time = format === 'gif' || format === 'zip' ? undefined : shown?.opened.time;
  const stem = [asked.map.name.replace(/\.[^.]*$/, ''), 'cartogram', time].filter(Boolean).join('-');
  const say = (text: string): void => byId('exporting').replaceChildren(text);
  countPending(1);
  try {
    const written = await solver.call('write', [format, asked.settings], (year) => say(`Exporting ${year}`));
    if (written.frames) download(`${stem}.gif`, await gifOf(written.frames));
    for (const [ending, contents] of written.files)
      download(`${stem}.${ending}`, format === 'png' ? await pngOf(contents) : contents);
    for (const warning of written.warnings ?? []) notify(inPageWords(warning), 'warning');
  } catch (error) {
    complain(error);
  }
  say('');
  countPending(-1);
}

async function start(): Promise<void> {
  const choose = async (): Promise<void> => openFiles(await pickFiles(jobs.ACCEPTED_FILES));
  const showSample = (): void => request(jobs.sampleJob());
  valuesButton.ariaPressed = 'false';
  exportMenu[0].disabled = recentMenu[0].hidden = true;
  mountTopBar(
    'Cartograms',
    button({ label: 'Open', icon: FolderOpen, hint: 'Open a map, a table or both', onClick: choose }),
    button({ label: 'Sample', icon: MapIcon, hint: 'Show the US states sample', onClick: showSample }),
    ...recentMenu,
    valuesButton,
    ...exportMenu,
  );
  acceptDrops('Drop a map, a table or both', openFiles);
  byId('note-count').onclick = () => byId('notes').scrollIntoView();
  camera.listen(() => readouts.showAreaKey(finished, camera.transform.scale));
  byId('use-spare').onclick = () => request(jobs.withFiles(asked, { table: spare }));
  // A job that is still being opened may turn out to be of that scope.
  watchEdits((scope) => {
    const isOpening = pending > 0 && asked !== shown?.job;
    if (isOpening || scope === shown?.opened.scope) request(asked, isOpening ? askedMode : 'result');
  });
  const stored = await storedJob();
  if (newestRun > 0) return;
  await run(stored ?? asked, 'steps');
  if (stored && !shown && newestRun === 1) showSample();
}

start();
