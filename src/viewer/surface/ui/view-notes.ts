import { computed, effect, signal } from '@preact/signals-core';
import { X } from 'lucide';
import { button, byId, element } from '../../shell/dom.ts';
import { dismissNotices } from '../../shell/notices.ts';
import { type ColorScale, DIFFUSED_SCALE } from '../scene/color-scales.ts';
import type { Viewport } from '../scene/viewport.ts';
import type { App, Tool } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { taskOf } from '../tasks/tasks.ts';
import { inPageWords, mapTitle } from './labels.ts';
import type { Commands } from './widgets.ts';

// What is written over the two views: the legend, the first hint, warnings and the wait for a file.

const RAMP_STOPS = 16;
/** In view units, where the mesh's radius is 1. */
const ASYMMETRIC = 0.03;

const TOOL_HINTS: Partial<Record<Tool, [lead: string, rest: string]>> = {
  outline: ['Click a blue loop', 'to make it the outline of the map.'],
  seam: ['Click an edge', 'to mark a seam. Shift+click goes on from the last.'],
  loop: ['Click an edge', 'to mark its whole crease or loop as a seam.'],
  region: ['Click a filled region', 'to make its outline a seam.'],
  mask: ['Paint what to leave out', 'of the map.'],
  pin: ['Click to pin landmarks,', 'then drag one on the map. It may take three to bend it.'],
};

function legendParts({ title, ramp, ticks }: ColorScale): HTMLElement[] {
  if (!ticks)
    return [
      element('span', {}, title),
      element('span', { className: 'muted' }, 'Point at a region for its name'),
    ];
  const bar = element('div', { className: 'ramp' });
  const stops = Array.from({ length: RAMP_STOPS + 1 }, (_, i) => ramp(i / RAMP_STOPS));
  bar.style.background = `linear-gradient(to right, ${stops.join(', ')})`;
  const labels = element('div', { className: 'ticks' }, ...ticks.map((tick) => element('span', {}, tick)));
  return [element('span', {}, title), bar, labels];
}

function mountLegend(app: App): void {
  const scale = computed(() => app.session.value?.coloration.value?.scale);
  const isDiffusing = computed(() => app.session.value?.player.snapshot.value?.diffused !== undefined);
  const hasMap = computed(() => app.session.value?.player.snapshot.value !== undefined);
  effect(() => {
    const shown = isDiffusing.value ? DIFFUSED_SCALE : scale.value;
    byId('legend').hidden = !shown?.title || !hasMap.value;
    if (shown) byId('legend').replaceChildren(...legendParts(shown));
  });
}

function mountHint(app: App): void {
  const hasPainted = signal(false);
  app.watch(({ draft }) => {
    if (draft.value) hasPainted.value = true;
  });
  effect(() => {
    const first = hasPainted.value ? [] : ['Drag on the surface to paint', 'or beside it to turn.'];
    const [lead, rest] = TOOL_HINTS[app.tool.value] ?? first;
    byId('hint').hidden = !lead;
    byId('hint').replaceChildren(element('strong', {}, lead), ` ${rest}`);
  });
}

/** What is wrong with what is on show now. A map that could not be made says so in its own place. */
function problemsOf(
  { settings }: App,
  { flattening, remeshing, baked, warnings, symmetry, source }: Session,
): [message: string, kind: string][] {
  const run = flattening.run.value;
  const failures = [...remeshing.all(), baked].flatMap(({ failure }) => failure.value ?? []);
  const report = remeshing.finished.current.value?.report;
  const isAsymmetric = settings.mirror.value && (symmetry.value?.misfit ?? 0) > ASYMMETRIC;
  const all = [
    // Relaxing on the surface undoes what the map did to shapes, so then only the new mesh is judged.
    ...(settings.task.value === 'remesh' &&
    !settings.lattice.value &&
    !['grid', 'tube', 'sphere'].includes(settings.remeshBy.value)
      ? []
      : (run?.outcome.value?.warnings ?? [])),
    ...(run?.timeline.snapshots.value.at(-1)?.warnings ?? []),
    ...(report?.warnings ?? []),
    ...(baked.current.value?.warnings ?? []),
    ...(isAsymmetric
      ? [`${source.name} is not symmetric, so the brush is mirrored in the plane that fits best.`]
      : []),
    ...warnings,
  ];
  return [
    ...failures.map((failure): [string, string] => [failure, 'error']),
    ...[...new Set(all)].map((warning): [string, string] => [warning, 'warning']),
  ];
}

/** Stands where the map would be: how far it has come, or why there is none. */
function mountPlaceholder(app: App, commands: Commands): void {
  const [words, bar] = [element('p'), element('progress', { ariaLabel: 'Progress' })];
  const sample = button({
    label: "Open this task's sample",
    onClick: () => commands.openSample(taskOf(app).sample),
  });
  sample.className = 'primary';
  byId('no-map').append(words, bar, sample);
  app.watch(({ flattening, player, recipe, source, remeshing, baked }) => {
    const run = flattening.run.value;
    const [failure, progress] = [run?.failure.value, run?.progress.value];
    const isAwaited = [remeshing.conformal, baked].some(({ pending, last }) => pending.value && !last.value);
    byId('no-map').hidden = player.snapshot.value !== undefined && !failure && !isAwaited;
    byId('no-map').role = failure ? 'alert' : 'status';
    words.textContent = failure
      ? `${inPageWords(failure)}.`
      : isAwaited
        ? baked.pending.value
          ? 'Baking…'
          : 'Remeshing…'
        : `${mapTitle(recipe.value)}: working…`;
    bar.hidden = failure !== undefined;
    // A bar without a value is animated, and where the browser draws in software that slows the solver.
    bar.value =
      progress && 'share' in progress && !isAwaited
        ? progress.share
        : baked.pending.value
          ? baked.progress.value
          : 0;
    sample.hidden = !failure || source.sample === taskOf(app).sample;
  });
}

/** What was said of an earlier map or export goes when the work moves on. */
function dropOldNotices(app: App): void {
  app.forEachSession((session) => {
    let isFirst = true;
    return computed(() => [
      session.history.painting.value,
      app.settings.task.value,
      session.recipe.value,
    ]).subscribe(() => {
      if (!isFirst) dismissNotices();
      isFirst = false;
    });
  });
}

function mountProblems(app: App): void {
  app.forEachSession((session) => {
    const dismissed = signal<string[]>([]);
    const dismiss = (message: string): void => {
      dismissed.value = [...dismissed.value, message];
    };
    return effect(() => {
      const shown = problemsOf(app, session).filter(
        ([message, kind]) => kind === 'error' || !dismissed.value.includes(message),
      );
      byId('problems').replaceChildren(
        ...shown.map(([message, kind]) => {
          const notice = element(
            'div',
            { className: `notice ${kind}` },
            element('p', {}, inPageWords(message)),
          );
          if (kind === 'warning') {
            notice.append(
              button({ label: 'Dismiss', icon: X, iconOnly: true, onClick: () => dismiss(message) }),
            );
          }
          return notice;
        }),
      );
    });
  });
}

export function mountViewNotes(app: App, viewports: Viewport[], commands: Commands): void {
  mountPlaceholder(app, commands);
  dropOldNotices(app);
  mountLegend(app);
  mountHint(app);
  mountProblems(app);
  effect(() => {
    const [name, isLost] = [app.opening.value, viewports.some((viewport) => viewport.isLost.value)];
    byId('waiting').hidden = name === undefined && !isLost;
    byId('waiting').textContent = isLost
      ? 'The browser has taken WebGL away, so nothing can be drawn. Your work is kept. If the views do not come back, reload the page.'
      : `Opening ${name}…`;
  });
}
