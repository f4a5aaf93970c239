import { Download, FolderOpen, Map as MapIcon } from 'lucide';
import type { CartogramRegion } from '../../engine/vocabulary.ts';
import { type Bounds, boundsOf } from '../../mesh/geometry.ts';
import { button, byId, menu } from '../shell/dom.ts';
import { acceptDrops, download, pickFiles } from '../shell/files.ts';
import { notify, notifyError } from '../shell/notices.ts';
import { mountTopBar } from '../shell/top-bar.ts';
import { Controls } from './controls.ts';
import { ACCEPTED_FILES, isSample, sampleJob, withFiles, withoutTable, withSettings } from './jobs.ts';
import { MapView } from './map-view.ts';
import type { Job, Reply, Result } from './messages.ts';
import { describeRegion, placeTooltip, showAreaKey, showObstacle, showReport } from './readouts.ts';
import { Timeline } from './timeline.ts';

type Opened = Extract<Reply, { type: 'opened' }>;

function adviceFor({ job, choices }: Opened): string {
  const orChoose = choices.offered.value.length > 0 ? ', or choose a property to size by' : '';
  if (!job.table) return `Now drop a table (CSV or TSV) with a row for each region${orChoose}.`;
  return choices.taken.key && choices.taken.property
    ? 'These values cannot be used. Choose another column, or mend the table and drop it again.'
    : 'The table does not fit this map. Drop the one that goes with it, or choose the key column and map property.';
}

class CartogramPage {
  private readonly worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  private readonly mapView = new MapView(byId('map-view'), (feature, event) => this.point(feature, event));
  private readonly cartogramView: MapView = new MapView(
    byId('cartogram-view'),
    (feature, event) => this.point(feature, event),
    () => showAreaKey(this.result, this.cartogramView.camera.transform.scale),
  );
  private readonly timeline = new Timeline(byId('transport'), ({ outlines }) => {
    this.cartogramView.show(outlines, this.regions);
    this.describePointed();
  });
  private readonly controls = new Controls(
    byId('controls'),
    (change) => this.request(withSettings(this.job, change)),
    () => this.request(withoutTable(this.job)),
  );
  private readonly exportMenu = menu({ label: 'Export', icon: Download }, [
    button({ label: 'Picture (SVG)', onClick: () => this.save('svg') }),
    button({ label: 'Shapes (GeoJSON)', onClick: () => this.save('geojson') }),
  ]);
  /** The last job asked for, which the next change builds on. */
  private job = sampleJob();
  /** Jobs that the worker has neither opened nor refused yet. */
  private unanswered = 0;
  private opened: Opened | undefined;
  private isSolving = false;
  private result: Result | undefined;
  private bounds: Bounds = [0, 0, 1, 1];
  private pointed = -1;

  start(): void {
    const open = async (): Promise<void> => this.openFiles(await pickFiles(ACCEPTED_FILES));
    mountTopBar(
      'Cartograms',
      button({ label: 'Open', icon: FolderOpen, hint: 'Open a map, a table or both', onClick: open }),
      button({
        label: 'Sample',
        icon: MapIcon,
        hint: 'Show the US states sample',
        onClick: () => this.request(sampleJob()),
      }),
      ...this.exportMenu,
    );
    acceptDrops('Drop a map, a table or both', (files) => this.openFiles(files));
    this.worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => this.receive(data));
    this.worker.addEventListener('error', () => showObstacle('The solver has stopped. Reload the page.'));
    this.request(this.job);
  }

  private get regions(): CartogramRegion[] {
    return this.opened?.regions ?? [];
  }

  private openFiles(files: File[]): void {
    try {
      if (files.length > 0) this.request(withFiles(this.job, files));
    } catch (error) {
      notifyError(error);
    }
  }

  private request(job: Job): void {
    this.job = job;
    this.unanswered++;
    this.worker.postMessage(job);
    this.showStatus();
  }

  private receive(reply: Reply): void {
    if (reply.type === 'opened') this.open(reply);
    else if (reply.type === 'refused') this.refuse(reply.message);
    else if (reply.type === 'frame') {
      this.bounds = boundsOf([...this.bounds, ...reply.frame.outlines.bounds]);
      this.cartogramView.camera.fit(this.bounds);
      this.timeline.add(reply.frame);
    } else {
      this.isSolving = false;
      this.timeline.complete();
      if (reply.type === 'failed') showObstacle(reply.message);
      else this.finish(reply.result);
    }
    this.showStatus();
  }

  private open(opened: Opened): void {
    const { job, choices, regions, frame, obstacle } = opened;
    const isSameMap = String(frame.outlines.bounds) === String(this.opened?.frame.outlines.bounds);
    this.unanswered--;
    this.opened = opened;
    this.isSolving = !obstacle;
    this.result = undefined;
    this.pointed = -1;
    this.bounds = frame.outlines.bounds;
    for (const view of [this.mapView, this.cartogramView]) {
      view.highlight(-1);
      view.camera.fit(this.bounds);
      if (!isSameMap) view.camera.reset();
    }
    this.mapView.show(frame.outlines, regions);
    this.timeline.start(frame, !this.isSolving);
    this.controls.show(job, choices);
    showReport(undefined);
    showObstacle(obstacle && adviceFor(opened), obstacle);
    byId('map-caption').textContent = job.map.name;
    byId('cartogram-caption').textContent = [choices.taken.value, job.table?.name]
      .filter(Boolean)
      .join(' · ');
    byId('credit').hidden = !isSample(job.map);
  }

  private refuse(message: string): void {
    notify(message, 'error');
    if (--this.unanswered > 0 || !this.opened) return;
    this.job = this.opened.job;
    this.controls.show(this.job, this.opened.choices);
  }

  private finish(result: Result): void {
    this.result = result;
    showReport(result.report);
    showAreaKey(result, this.cartogramView.camera.transform.scale);
    if (!result.report.converged)
      notify('The cartogram is not exact. The notes say where it falls short.', 'warning');
  }

  private showStatus(): void {
    const isBusy = this.unanswered > 0 || this.isSolving;
    byId('workspace').ariaBusy = String(isBusy);
    this.exportMenu[0].disabled = isBusy || !this.result;
  }

  private point(feature: number, event: PointerEvent): void {
    this.pointed = feature;
    this.mapView.highlight(feature);
    this.cartogramView.highlight(feature);
    this.describePointed();
    placeTooltip(event);
  }

  private describePointed(): void {
    const error = this.timeline.current?.errors[this.pointed] ?? Number.NaN;
    describeRegion(this.regions[this.pointed], this.opened?.choices.taken.value ?? 'Value', error);
  }

  private save(format: 'svg' | 'geojson'): void {
    const stem = this.job.map.name.replace(/\.[^.]*$/, '');
    if (this.result) download(`${stem}-cartogram.${format}`, this.result[format]);
  }
}

new CartogramPage().start();
