import { effect } from '@preact/signals-core';
import { type OutputFormat, type Pin, UNWRAP_DEFAULTS } from '../../../engine/vocabulary.ts';
import { download } from '../../shell/files.ts';
import { notify } from '../../shell/notices.ts';
import type { ModelScene } from '../scene/model-scene.ts';
import type { App } from '../state/app.ts';
import { colorOptions, shownData, shownOutlines, shownUnderlay } from '../state/coloration.ts';
import type { Run } from '../state/flattening.ts';
import type { FinishedMap } from '../state/recipe.ts';
import type { Session } from '../state/session.ts';
import { assetOptions, settingValues, unwrapAssetOptions } from '../state/settings.ts';
import { inPageWords } from '../ui/labels.ts';
import { runJob } from '../workers/jobs.ts';
import type { MapRequest } from '../workers/map-maker.ts';
import type { CommandFiles, Written } from '../workers/write-files.ts';
import { PROJECT_EXTENSION, withoutExtension } from './mesh-origin.ts';

export interface Page {
  app: App;
  session: Session;
  scene: ModelScene;
}

export const stemOf = ({ source }: Session): string => withoutExtension(source.name.replace(/\.gz$/i, ''));

export const save = (session: Session, ending: string, blob: Blob): void =>
  download(stemOf(session) + ending, blob);

function saveWritten({ name, blob, warnings }: Written, earlier: string[] = []): void {
  download(name, blob);
  for (const warning of [...earlier, ...warnings]) notify(inPageWords(warning), 'warning');
}

/** Waits for `read` to give something, or for the mesh to be replaced. `read` may throw to give up. */
export function awaited<Value>({ app, session }: Page, read: () => Value | undefined): Promise<Value> {
  return new Promise((resolve, reject) => {
    effect(function () {
      try {
        if (app.session.value !== session)
          throw new Error('Nothing was exported: the mesh was closed first.');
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
export const endedRun = (page: Page): Promise<Run> =>
  awaited(page, () => {
    const run = page.session.flattening.run.value;
    return !page.session.draft.value && run?.ended.value ? run : undefined;
  });

async function finishedMap(page: Page): Promise<MapRequest & { map: FinishedMap }> {
  const { outcome, failure, request } = await endedRun(page);
  if (!outcome.value) throw new Error(`There is no map to export: ${failure.value}`);
  return { ...request, map: outcome.value };
}

/** It does not wait for a map that is still being solved: the painting is what must not be lost. */
export async function saveProject(app: App, session: Session): Promise<void> {
  const [painting, run] = [session.history.painting.peek(), session.flattening.run.peek()];
  const blob = await runJob('saveProject', {
    ...painting,
    source: session.source,
    mesh: session.model.surface.mesh,
    map: run?.request.weights === painting.weights ? (run.outcome.peek() ?? run.request.map) : undefined,
    settings: settingValues(app.settings),
    image: app.picture.peek()?.file,
  });
  save(session, `.${PROJECT_EXTENSION}`, blob);
  session.savedPainting = painting;
}

/** Always the finished map, wherever the timeline stands. */
export async function exportMap(page: Page, format: OutputFormat, flat = false): Promise<void> {
  const { app, session } = page;
  const { map, recipe } = await finishedMap(page);
  const options = unwrapAssetOptions(app.settings);
  if (recipe.kind === 'unwrap' && options.uvSet && format !== 'glb')
    throw new Error('Only a GLB holds a second UV set. Export that, or untick Second UV set.');
  const stem = `${stemOf(session)}-${recipe.kind === 'sphere' ? 'sphere' : flat ? 'flat' : 'uv'}`;
  saveWritten(
    await runJob('exportMesh', {
      mesh: session.model.surface.mesh,
      stem,
      format,
      map,
      recipe,
      options,
      data: format === 'vtp' ? session.model.data : undefined,
      flat,
    }),
    map.warnings,
  );
}

export async function exportFigure(page: Page, format: 'svg' | 'png'): Promise<void> {
  const { app, session } = page;
  const { map, recipe } = await finishedMap(page);
  const input = { mesh: session.model.surface.mesh, stem: `${stemOf(session)}-figure`, format, map, recipe };
  const options = {
    ...colorOptions(app.settings),
    data: shownData(session.model, app.settings),
    underlay: shownUnderlay(session.model, app.settings),
    outlines: shownOutlines(session.model, app.settings),
  };
  saveWritten(await runJob('exportFigure', { ...input, options }));
}

export async function exportFaceFigures(page: Page): Promise<void> {
  const { session } = page;
  const { map, weights, recipe } = await finishedMap(page);
  save(
    session,
    '-faces.csv',
    await runJob('exportFaces', { model: session.model.surface, map, weights, mask: recipe.mask }),
  );
}

export async function exportStepFigures(page: Page): Promise<void> {
  const { session } = page;
  const { timeline } = await endedRun(page);
  const rows = timeline.errors.map(({ quality, ...step }) => ({ ...step, ...quality }));
  if (rows.length === 0) throw new Error('There are no steps to export.');
  save(
    session,
    '-steps.csv',
    new Blob([Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row}\n`)),
  );
}

export async function exportRemesh(page: Page, format: OutputFormat, isBaked = false): Promise<void> {
  const { app, session } = page;
  const { pending, current, failure, input: given } = session.remeshing.finished;
  const [{ mesh, report }, input] = await awaited(page, () => {
    if (pending.value || session.draft.value) return undefined;
    if (!current.value || !given.value)
      throw new Error(`There is no remesh to export: ${failure.value ?? 'it was not finished'}`);
    return [current.value, given.value] as const;
  });
  const { size, padding, stretch } = settingValues(app.settings);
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
  saveWritten(
    await runJob('exportRemesh', {
      source,
      name: `${stemOf(session)}-remesh.${format}`,
      options: assetOptions(app.settings),
    }),
  );
}

export async function exportWeights({ session }: Page): Promise<void> {
  save(session, '-weights.txt', await runJob('exportWeights', session.history.weights.peek()));
}

/** The files of a command line that are not on the user's disk, under the names that it gives them. */
export async function exportCommandFiles(session: Session, names: CommandFiles, pins: Pin[]): Promise<void> {
  const { model, history } = session;
  const input = {
    names,
    pins,
    mask: history.marks.peek().mask,
    mesh: model.surface.mesh,
    weights: history.weights.peek(),
    stem: stemOf(session),
  };
  saveWritten(await runJob('exportCommandFiles', input));
}
