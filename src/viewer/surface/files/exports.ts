import { effect } from '@preact/signals-core';
import type { OutputFormat } from '../../../engine/vocabulary.ts';
import { download } from '../../shell/files.ts';
import { notify } from '../../shell/notices.ts';
import { NEUTRAL_COLOR, placeOn } from '../scene/color-scales.ts';
import type { Viewport } from '../scene/viewport.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { settingValues } from '../state/settings.ts';
import { runJob } from '../workers/jobs.ts';
import { PROJECT_EXTENSION, withoutExtension } from './mesh-origin.ts';

const PNG_PIXELS = 2048;
/** Odd, so that the middle of a diverging scale is one of them. */
const SVG_COLORS = 65;

function save({ source }: Session, ending: string, blob: Blob, warnings: string[] = []): void {
  download(withoutExtension(source.name) + ending, blob);
  for (const warning of warnings) notify(warning, 'warning');
}

/** Waits for `read` to give something, or for the mesh to be replaced. `read` may throw to give up. */
function once<Value>(app: App, session: Session, read: () => Value | undefined): Promise<Value> {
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

export async function saveProject(app: App, session: Session): Promise<void> {
  const weights = session.history.weights.peek();
  const blob = await runJob('saveProject', {
    source: session.source,
    mesh: session.model.surface.mesh,
    weights,
    settings: settingValues(app.settings),
    image: app.picture.peek()?.file,
  });
  save(session, `.${PROJECT_EXTENSION}`, blob);
  session.savedWeights = weights;
}

/** Always the finished map, wherever the timeline stands. */
export async function exportMap(
  app: App,
  session: Session,
  format: OutputFormat,
  flat = false,
): Promise<void> {
  const { points, warnings } = await once(app, session, () => {
    const run = session.flattening.run.value;
    if (run?.failure.value) throw new Error(`There is no map to export: ${run.failure.value}`);
    return run?.outcome.value;
  });
  const { surface } = session.model;
  const written = await runJob('exportMesh', {
    mesh: surface.mesh,
    format,
    flattening: { surface, points },
    flat,
  });
  save(session, `-${flat ? 'flat' : 'uv'}.${format}`, written.blob, [...warnings, ...written.warnings]);
}

export async function exportRemesh(app: App, session: Session, format: OutputFormat): Promise<void> {
  app.settings.remesh.value = true;
  const { pending, result, failure } = session.remeshing;
  const { mesh, report } = await once(app, session, () => {
    if (pending.value) return undefined;
    if (!result.value)
      throw new Error(`There is no remesh to export: ${failure.value ?? 'it was not finished'}`);
    return result.value;
  });
  const written = await runJob('exportMesh', { mesh, format });
  save(session, `-remesh.${format}`, written.blob, [...report.warnings, ...written.warnings]);
}

export async function exportWeights(session: Session): Promise<void> {
  save(session, '-weights.txt', await runJob('exportWeights', session.history.weights.peek()));
}

/** The map as shown, in the same square as the exported UVs, so that it can serve as a texture. */
export async function exportPng(app: App, session: Session, flat: Viewport): Promise<void> {
  const { halfSize } = await once(app, session, () =>
    session.busy.value ? undefined : session.player.pose.value,
  );
  session.hover.value = undefined;
  const blob = await flat.photograph(Math.max(...halfSize), PNG_PIXELS);
  if (!blob) throw new Error('The browser could not make the picture.');
  save(session, '-flat.png', blob);
}

export async function exportSvg(app: App, session: Session): Promise<void> {
  const { points, halfSize } = await once(app, session, () =>
    session.busy.value ? undefined : session.player.pose.value,
  );
  const { shape, outlines } = session.model;
  const coloration = session.coloration.peek();
  const fills = new Uint8Array(shape.triangles.length / 3);
  let palette = [NEUTRAL_COLOR];
  if (coloration) {
    const place = placeOn(coloration.scale);
    palette = Array.from({ length: SVG_COLORS }, (_, i) => coloration.scale.ramp(i / (SVG_COLORS - 1)));
    for (let t = 0; t < fills.length; t++)
      fills[t] = Math.round(place(coloration.values[t]) * (SVG_COLORS - 1));
  }
  const outline = Uint32Array.from([...outlines.borders, ...outlines.seams]);
  const wireframe = app.settings.wireframe.peek();
  const drawing = { points, halfSize, triangles: shape.triangles, palette, fills, outline, wireframe };
  save(session, '-flat.svg', await runJob('exportSvg', drawing));
}
