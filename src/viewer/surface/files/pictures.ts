import { notify } from '../../shell/notices.ts';
import { blend, type DrawnMap, drawnAt, restated, uvSquare } from '../playback/drawn-map.ts';
import { NEUTRAL_COLOR, NOT_DRAWN, placeOn, RAMP_LENGTH } from '../scene/color-scales.ts';
import { runJob } from '../workers/jobs.ts';
import { awaited, endedRun, type Page, save } from './exports.ts';

const PNG_PIXELS = 2048;
const FILM = { pixels: 480, mostFrames: 90, seconds: 4, holdMilliseconds: 1200, margin: 1.06 };

const restingMap = (page: Page): Promise<DrawnMap> =>
  awaited(page, () => (page.session.busy.value ? undefined : page.session.player.drawn.value));

/** The map in the same square as the exported UVs: as it is shown, or as a layout to paint over, unlit and with its edges. */
export async function exportPng(page: Page, isLayout: boolean): Promise<void> {
  const { app, session, scene } = page;
  const square = uvSquare(await restingMap(page));
  session.hover.value = undefined;
  const size = session.flattening.run.peek()?.outcome.peek()?.atlas?.size ?? app.settings.size.peek();
  const picture = scene.photograph(square, isLayout && size !== 'auto' ? size : PNG_PIXELS, isLayout);
  save(session, isLayout ? '-layout.png' : '-flat.png', await picture.canvas.convertToBlob());
}

/** The whole run, gliding between its iterations, at the chosen speed. */
export async function exportFilm(page: Page): Promise<void> {
  const { app, session, scene } = page;
  const { player, flattening } = session;
  if (['previous', 'result'].includes(flattening.run.peek()?.timeline.snapshots.peek()[0]?.stage ?? ''))
    flattening.reset();
  const snapshots = (await endedRun(page)).timeline.snapshots.peek();
  if (snapshots.length < 2) throw new Error('This map is made in one step, so there is no run to export.');
  player.seek(-1);
  const resting = await restingMap(page);
  const half =
    FILM.margin * scene.seaRoom.peek() * Math.max(...snapshots.flatMap(({ halfSize }) => halfSize));
  const count = Math.min(FILM.mostFrames, 10 * snapshots.length);
  const milliseconds = Math.max(20, (1000 * FILM.seconds) / count / app.settings.speed.peek());
  const frames: { picture: ImageData; milliseconds: number }[] = [];
  session.hover.value = undefined;
  notify('Recording the run…');
  await session.prepare(async () => {
    for (let frame = 0; frame < count; frame++) {
      if (app.session.peek() !== session) throw new Error('Nothing was exported: the mesh was closed first.');
      const place = (frame * (snapshots.length - 1)) / (count - 1);
      player.drawn.value = blend(
        restated(drawnAt(snapshots[Math.floor(place)]), snapshots[Math.ceil(place)]),
        place % 1 || 1,
      );
      const picture = scene.photograph({ centre: [0, 0], half }, FILM.pixels, false);
      Object.assign(picture, { globalCompositeOperation: 'destination-over', fillStyle: '#222833' }).fillRect(
        0,
        0,
        FILM.pixels,
        FILM.pixels,
      );
      const isEnd = frame === 0 || frame === count - 1;
      frames.push({
        picture: picture.getImageData(0, 0, FILM.pixels, FILM.pixels),
        milliseconds: isEnd ? FILM.holdMilliseconds : milliseconds,
      });
      await new Promise((resume) => setTimeout(resume));
    }
    player.drawn.value = resting;
    save(session, '-run.gif', await runJob('exportGif', frames));
  });
}

export async function exportSvg(page: Page): Promise<void> {
  const { app, session } = page;
  const {
    points,
    halfSize,
    snapshot: { cut },
  } = await restingMap(page);
  const coloration = session.coloration.peek();
  const fills = new Uint16Array(cut.triangles.length / 3);
  const palette = [NEUTRAL_COLOR];
  if (coloration) {
    const [{ scale, values }, place] = [coloration, placeOn(coloration.scale)];
    palette.push(...Array.from({ length: RAMP_LENGTH }, (_, i) => scale.ramp((i + 0.5) / RAMP_LENGTH)));
    for (let t = 0; t < fills.length; t++)
      if (values[t] > NOT_DRAWN)
        fills[t] = Math.min(RAMP_LENGTH, 1 + Math.floor(place(values[t]) * RAMP_LENGTH));
  }
  const outline = Uint32Array.from([...cut.borders, ...cut.seams]);
  const wireframe = app.settings.wireframe.peek();
  const drawing = { points, halfSize, triangles: cut.triangles, palette, fills, outline, wireframe };
  save(session, '-flat.svg', await runJob('exportSvg', drawing));
}
