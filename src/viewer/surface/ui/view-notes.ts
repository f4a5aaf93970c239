import { computed, effect, signal } from '@preact/signals-core';
import { X } from 'lucide';
import { button, byId, element } from '../../shell/dom.ts';
import type { ColorScale } from '../scene/color-scales.ts';
import type { Viewport } from '../scene/viewport.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { sentence } from './labels.ts';

// What is written over the two views: the legend, the first hint, warnings and the wait for a file.

const RAMP_STOPS = 16;

function legendParts({ title, ramp, ticks }: ColorScale): HTMLElement[] {
  const bar = element('div', { className: 'ramp' });
  const stops = Array.from({ length: RAMP_STOPS + 1 }, (_, i) => ramp(i / RAMP_STOPS));
  bar.style.background = `linear-gradient(to right, ${stops.join(', ')})`;
  const labels = element('div', { className: 'ticks' }, ...ticks.map((tick) => element('span', {}, tick)));
  return [element('span', {}, title), bar, labels];
}

function mountLegend(app: App): void {
  const scale = computed(() => app.session.value?.coloration.value?.scale);
  effect(() => {
    byId('legend').hidden = !scale.value;
    if (scale.value) byId('legend').replaceChildren(...legendParts(scale.value));
  });
}

function mountHint(app: App): void {
  const hasPainted = signal(false);
  app.watch(({ draft }) => {
    if (draft.value) hasPainted.value = true;
  });
  effect(() => {
    const show = (lead: string, rest: string): void =>
      byId('hint').replaceChildren(element('strong', {}, lead), ` ${rest}`);
    byId('hint').hidden = false;
    if (app.tool.value === 'outline') show('Click a blue loop', 'to make it the outline of the map.');
    else if (app.tool.value === 'seam')
      show('Click an edge', 'to mark or clear a seam. Shift+click goes on from the last.');
    else if (app.tool.value === 'pin') show('Click to pin a landmark,', 'then drag it on the flat map.');
    else if (!hasPainted.value) show('Drag on the surface to paint', 'or beside it to turn.');
    else byId('hint').hidden = true;
  });
}

function problemsOf({ flattening, remeshing, warnings }: Session): [message: string, kind: string][] {
  const run = flattening.run.value;
  const failures = [run?.failure.value, remeshing.failure.value].filter((failure) => failure !== undefined);
  const all = [
    ...(run?.outcome.value?.warnings ?? run?.timeline.snapshots.value.at(-1)?.warnings ?? []),
    ...(remeshing.result.value?.report.warnings ?? []),
    ...warnings,
  ];
  return [
    ...failures.map((failure): [string, string] => [failure, 'error']),
    ...[...new Set(all)].map((warning): [string, string] => [warning, 'warning']),
  ];
}

/** The library's advice names its options. */
const inViewerWords = (message: string): string =>
  message
    .replace('set seams to "auto", and so do', 'choose Unwrap, and so do')
    .replace(
      'flatten it, and set target to "disk" for a fixed outline',
      'choose another target, such as the disk',
    )
    .replace(
      'unwrap or flatten it, which cuts it open',
      'choose the free target or Unwrap, which cut it open',
    );

function mountProblems(app: App): void {
  app.forEachSession((session) => {
    const dismissed = signal<string[]>([]);
    const dismiss = (message: string): void => {
      dismissed.value = [...dismissed.value, message];
    };
    return effect(() => {
      const shown = problemsOf(session).filter(
        ([message, kind]) => kind === 'error' || !dismissed.value.includes(message),
      );
      byId('problems').replaceChildren(
        ...shown.map(([message, kind]) => {
          const notice = element(
            'div',
            { className: `notice ${kind}` },
            element('p', {}, sentence(inViewerWords(message))),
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

export function mountViewNotes(app: App, viewports: Viewport[]): void {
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
