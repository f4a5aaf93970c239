import { effect } from '@preact/signals-core';
import { Droplets, Pause, Play, RotateCcw, StepBack, StepForward } from 'lucide';
import { grouped } from '../../../support/messages.ts';
import { button, byId, element } from '../../shell/dom.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { App } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { SPEEDS } from '../state/settings.ts';
import { STAGES } from './labels.ts';
import { flip, toggle } from './widgets.ts';

const isAtEnd = ({ flattening, player }: Session): boolean =>
  Boolean(flattening.run.value?.ended.value) && player.ahead.value.length === 0;

const isPlaying = (session: Session): boolean => session.player.playing.value && !isAtEnd(session);

/** Pauses or plays; at the end, plays the run again. */
export function togglePlay(session: Session): void {
  const { player } = session;
  if (isAtEnd(session)) player.seek(0);
  player.playing.value = !player.playing.value;
}

/** Colours the track by the stage that leads to each iteration. */
function stageStripes(snapshots: readonly Snapshot[]): string {
  const place = (index: number): string => `${(100 * index) / (snapshots.length - 1)}%`;
  const stops = snapshots
    .slice(1)
    .map(({ stage }, i) => `${STAGES[stage].color} ${place(i)} ${place(i + 1)}`);
  return `linear-gradient(to right, ${stops.join(', ') || 'var(--control) 0 100%'})`;
}

/** It speaks of the step that is shown, which need not be the last. */
function statusOf({ flattening, remeshing, draft, player }: Session): [text: string, tone: string] {
  const [run, shown] = [flattening.run.value, player.snapshot.value];
  if (draft.value) return ['Painting', 'busy'];
  if (run?.failure.value) return ['Failed', 'poor'];
  if (player.ahead.value.length > 0 || (!run?.outcome.value && !player.playing.value))
    return [player.playing.value ? 'Playing' : 'Paused', 'plain'];
  if (!run?.outcome.value || !shown) return ['Solving…', 'busy'];
  if (remeshing.pending.value) return ['Remeshing…', 'busy'];
  const [{ converged }, { kind }] = [run.outcome.value, run.request.recipe];
  if (shown.quality.flips > 0) return ['Folded', 'poor'];
  if (converged === undefined) return ['Done', 'plain'];
  // The flows promise no tolerance.
  if (kind === 'paper' || kind === 'diffusion' || kind === 'slow')
    return ['Flow ended', converged ? 'plain' : 'poor'];
  return converged ? ['Converged', 'good'] : ['Not converged', 'poor'];
}

function speedList({ settings: { speed } }: App): HTMLSelectElement {
  const options = SPEEDS.map((each) => element('option', { value: String(each) }, `${each}×`));
  const list = element('select', { ariaLabel: 'Speed', title: 'The speed of playback' }, ...options);
  list.addEventListener('change', () => {
    speed.value = SPEEDS[list.selectedIndex];
  });
  effect(() => {
    list.value = String(speed.value);
  });
  return list;
}

function watchButton({ session }: App): HTMLButtonElement {
  const hint = "The paper's flow in small steps, with the density and the velocities over land and sea (G)";
  const onClick = (): void => session.value && flip(session.value.watching);
  return toggle(
    { label: 'Watch the diffusion', icon: Droplets, hint, onClick },
    () => session.value?.watching.value ?? false,
  );
}

/** The play buttons and the timeline. */
export function mountTransport(app: App): void {
  const control = (
    label: string,
    icon: typeof Play,
    hint: string,
    act: (session: Session) => void,
  ): HTMLButtonElement =>
    button({ label, icon, hint, iconOnly: true, onClick: () => app.session.value && act(app.session.value) });
  const play = control('Play', Play, 'Play (Space)', togglePlay);
  const pause = control('Pause', Pause, 'Pause (Space)', togglePlay);
  const back = control('Step back', StepBack, 'Step back (Left)', ({ player }) => player.stepBy(-1));
  const forward = control('Step forward', StepForward, 'Step forward (Right)', ({ player }) =>
    player.stepBy(1),
  );
  const reset = control('Reset', RotateCcw, 'Reset to the initial map (R)', ({ flattening }) =>
    flattening.reset(),
  );
  const scrubber = element('input', {
    type: 'range',
    className: 'scrubber',
    ariaLabel: 'Timeline',
    min: '0',
    max: '0',
  });
  const stage = element('span', { id: 'stage', className: 'key' });
  const line = element('span', { id: 'stage-line', className: 'muted' });
  const status = element('span', { id: 'status', role: 'status' });
  scrubber.addEventListener('input', () => app.session.value?.player.seek(scrubber.valueAsNumber));
  pause.hidden = true;
  byId('transport').append(reset, back, play, pause, forward, scrubber, speedList(app), watchButton(app));
  byId('narration').append(stage, line, status);

  app.watch((session) => {
    const hadFocus = document.activeElement === play || document.activeElement === pause;
    play.hidden = isPlaying(session);
    pause.hidden = !play.hidden;
    if (hadFocus) (play.hidden ? pause : play).focus();
  });
  app.watch(({ player }) => {
    const snapshots = player.timeline.value.snapshots.value;
    const index = player.behind.value.length;
    scrubber.max = String(Math.max(0, snapshots.length - 1));
    scrubber.valueAsNumber = index;
    scrubber.style.setProperty('--stages', stageStripes(snapshots));
    const shown = player.snapshot.value;
    if (!shown) return;
    const { label, color, line: words } = STAGES[shown.stage];
    const isStep = snapshots.length > 1 && shown.stage !== 'sketch';
    stage.textContent = isStep
      ? `${label} · ${grouped(shown.step)} of ${grouped(Math.max(shown.step, snapshots[snapshots.length - 1].step))}`
      : label;
    line.textContent = line.title = words;
    stage.style.setProperty('--key', color);
    scrubber.ariaValueText = stage.textContent;
  });
  app.watch((session) => {
    const [text, tone] = statusOf(session);
    if (status.textContent !== text) status.textContent = text;
    status.dataset.tone = tone;
  });
}
