import { computed, signal } from '@preact/signals-core';
import { X } from 'lucide';
import { button, byId, element, iconButton } from '../../shell/dom.ts';
import { dismissNotices } from '../../shell/notices.ts';
import { openSample } from '../files/opener.ts';
import { SIDES, views } from '../scene/viewport.ts';
import { app, settings, type Tool } from '../state/app.ts';
import { type ColorScale, DIFFUSED_SCALE } from '../state/coloration.ts';
import { isRegular } from '../state/remeshing.ts';
import { follow } from '../state/scope.ts';
import { forEachSession, type Session, watch } from '../state/session.ts';
import { currentTask } from '../tasks/tasks.ts';
import { inPageWords, mapTitle } from './labels.ts';
import { set } from './widgets.ts';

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
  const name = element('span', {}, title);
  if (!ticks) return [name, element('span', { className: 'muted' }, 'Point at a region for its name')];
  const bar = element('div', { className: 'ramp' });
  const stops = Array.from({ length: RAMP_STOPS + 1 }, (_, i) => ramp(i / RAMP_STOPS));
  bar.style.background = `linear-gradient(to right, ${stops.join(', ')})`;
  const labels = element('div', { className: 'ticks' }, ...ticks.map((tick) => element('span', {}, tick)));
  return [name, bar, labels];
}

function showLegend({ coloration, player }: Session): void {
  const scale = computed(() => (player.isDiffusing.value ? DIFFUSED_SCALE : coloration.value?.scale));
  follow(() => {
    byId('legend').hidden = !scale.value?.title || !player.hasMap.value;
    if (scale.value) byId('legend').replaceChildren(...legendParts(scale.value));
  });
}

function mountHint(): void {
  const hasPainted = signal(false);
  watch(({ draft }) => draft.value && set(hasPainted, true));
  follow(() => {
    const first = hasPainted.value ? [] : ['Drag on the surface to paint', 'or beside it to turn.'];
    const [lead, rest] = TOOL_HINTS[app.tool.value] ?? first;
    byId('hint').hidden = !lead;
    byId('hint').replaceChildren(element('strong', {}, lead), ` ${rest}`);
  });
}

function warningsOf({ flattening, remeshing, baked, opened, symmetry, source }: Session): string[] {
  // Relaxing on the surface undoes what the map did to shapes, so then only the new mesh is judged.
  const isRelaxed = settings.task.value === 'remesh' && !settings.lattice.value && !isRegular();
  const sources = [
    isRelaxed ? undefined : flattening.map.value,
    flattening.run.value?.timeline.snapshots.value.at(-1),
    remeshing.finished.current.value?.report,
    baked.current.value,
  ];
  const all = sources.flatMap((each) => each?.warnings ?? []);
  if ((symmetry.value?.misfit ?? 0) > ASYMMETRIC)
    all.push(`${source.name} is not symmetric, so the brush is mirrored in the plane that fits best.`);
  return [...new Set([...all, ...opened.warnings])];
}

/** What is wrong with what is on show now. A map that could not be made says so in its own place. */
function showProblems(session: Session): void {
  const dismissed = signal<string[]>([]);
  const notice = (kind: string, message: string, ...buttons: HTMLElement[]): HTMLElement =>
    element('div', { className: `notice ${kind}` }, element('p', {}, inPageWords(message)), ...buttons);
  const warning = (message: string): HTMLElement => {
    const onClick = (): void => set(dismissed, [...dismissed.value, message]);
    return notice('warning', message, iconButton('Dismiss', X, onClick));
  };
  follow(() => {
    const failures = [...session.remeshing.all, session.baked].flatMap(({ failure }) => failure.value ?? []);
    const warnings = warningsOf(session).filter((message) => !dismissed.value.includes(message));
    const errors = failures.map((failure) => notice('error', failure));
    byId('problems').replaceChildren(...errors, ...warnings.map(warning));
  });
}

/** Stands where the map would be: how far it has come, or why there is none. */
function mountPlaceholder(): void {
  const [words, bar] = [byId('no-map-words'), byId<HTMLProgressElement>('progress')];
  const onClick = (): unknown => openSample(currentTask().sample, settings.task.peek());
  const sample = byId('no-map').appendChild(button({ label: "Open this task's sample", onClick }));
  sample.className = 'primary';
  watch(({ flattening, player, recipe, source, remeshing, baked }) => {
    const [failure, progress] = [flattening.failure.value, flattening.run.value?.progress.value];
    const isAwaited = [remeshing.conformal, baked].some(({ pending, last }) => pending.value && !last.value);
    byId('no-map').hidden = player.hasMap.value && !failure && !isAwaited;
    byId('no-map').role = failure ? 'alert' : 'status';
    if (failure) words.textContent = `${inPageWords(failure)}.`;
    else if (isAwaited) words.textContent = baked.pending.value ? 'Baking…' : 'Remeshing…';
    else words.textContent = `${mapTitle(recipe.value)}: working…`;
    bar.hidden = failure !== undefined;
    // A bar without a value is animated, and where the browser draws in software that slows the solver.
    if (progress && 'share' in progress && !isAwaited) bar.value = progress.share;
    else bar.value = baked.pending.value ? baked.progress.value : 0;
    sample.hidden = !failure || source.sample === currentTask().sample;
  });
}

/** What was said of an earlier map or export goes when the work moves on. */
function dropOldNotices({ history, recipe }: Session): void {
  let before: unknown[] | undefined;
  follow(() => {
    if (before) dismissNotices();
    before = [history.painting.value, settings.task.value, recipe.value];
  });
}

export function mountViewNotes(): void {
  mountPlaceholder();
  mountHint();
  for (const show of [dropOldNotices, showLegend, showProblems]) forEachSession(show);
  follow(() => {
    const [name, isLost] = [app.opening.value, SIDES.some((side) => views[side]().isLost.value)];
    byId('waiting').hidden = name === undefined && !isLost;
    byId('waiting').textContent = isLost
      ? 'The browser has taken WebGL away, so nothing can be drawn. Your work is kept. If the views do not come back, reload the page.'
      : `Opening ${name}…`;
  });
}
