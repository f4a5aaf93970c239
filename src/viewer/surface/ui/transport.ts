import { effect } from '@preact/signals-core';
import { Droplets, Pause, Play, RotateCcw, StepBack, StepForward } from 'lucide';
import { grouped } from '../../../support/messages.ts';
import { button, byId, element } from '../../shell/dom.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import type { App } from '../state/app.ts';
import { STEPS } from '../state/remeshing.ts';
import type { Session } from '../state/session.ts';
import { SPEEDS } from '../state/settings.ts';
import { STAGES, STEP_LABELS } from './labels.ts';
import { enabledWhen, toggle } from './widgets.ts';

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
function statusOf({ flattening, remeshing, baked, draft, player }: Session): [text: string, tone: string] {
  const [run, shown] = [flattening.run.value, player.snapshot.value];
  if (draft.value) return ['Painting', 'busy'];
  if (run?.failure.value || remeshing.finished.failure.value) return ['Failed', 'poor'];
  if (player.ahead.value.length > 0 || (!run?.outcome.value && !player.playing.value))
    return [player.playing.value ? 'Playing' : 'Paused', 'plain'];
  const progress = run?.progress.value;
  const soFar =
    progress &&
    ('share' in progress ? `${Math.round(100 * progress.share)}%` : `step ${progress.stepsTaken}`);
  if (!run?.outcome.value || !shown) return [`Solving… ${soFar ?? ''}`.trim(), 'busy'];
  if (baked.pending.value) return ['Baking…', 'busy'];
  const pending = remeshing.all().find((each) => each.pending.value);
  if (pending) return [`Remeshing… ${Math.round(100 * pending.progress.value)}%`, 'busy'];
  const report = remeshing.finished.current.value?.report;
  if (report) return report.converged ? ['Done', 'good'] : ['Done, with faults', 'poor'];
  const [{ converged }, { kind }] = [run.outcome.value, run.request.recipe];
  if (shown.quality.flips > 0) return ['Folded', 'poor'];
  if (converged === undefined) return ['Done', 'plain'];
  // The flows promise no tolerance.
  if (kind === 'paper' || kind === 'diffusion') return ['Flow ended', converged ? 'plain' : 'poor'];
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
  const hint =
    'Plays the density evening out in small steps, with its velocities, up to the map that you have (G)';
  const made = button({
    label: 'Watch the diffusion',
    icon: Droplets,
    hint,
    onClick: () => session.value?.watch(),
  });
  made.dataset.part = 'watch';
  // A tube is refined from its initial map, without a flow.
  return enabledWhen(made, () => session.value?.recipe.value.settings.target !== 'tube');
}

/** Goes to the step of remeshing before or after the one shown. */
export function stepStory({ remeshing: { story, hasSteps } }: Session, by: number): void {
  const step = STEPS[STEPS.indexOf(story.step.peek()) + by];
  if (step && hasSteps.peek()) story.show(step);
}

/** Stops the steps, or plays them on from the one shown; at the last, from the first. */
export function toggleStory({ remeshing: { story, hasSteps } }: Session): void {
  if (story.playing.peek()) story.show(story.step.peek());
  else if (hasSteps.peek()) story.show(...STEPS.slice(STEPS.indexOf(story.step.peek()) % (STEPS.length - 1)));
}

function mountSteps({ session }: App): void {
  const remeshing = (): Session['remeshing'] | undefined => session.value?.remeshing;
  const steps = STEPS.map((step) =>
    toggle(
      {
        label: STEP_LABELS[step].label,
        hint: STEP_LABELS[step].line,
        onClick: () => remeshing()?.story.show(step),
      },
      () => remeshing()?.story.step.value === step,
    ),
  );
  const play = toggle(
    {
      label: 'Play the steps',
      icon: Play,
      hint: 'Play the steps (Space)',
      onClick: () => session.value && toggleStory(session.value),
    },
    () => remeshing()?.story.playing.value ?? false,
  );
  for (const each of [play, ...steps.slice(0, -1)]) enabledWhen(each, () => remeshing()?.hasSteps.value);
  byId('steps').append(play, element('fieldset', { className: 'segments', ariaLabel: 'Steps' }, ...steps));
}

/** The name, the colour and one sentence for what is on show. */
function narration(
  { settings }: App,
  { player, remeshing, recipe }: Session,
): { label: string; color: string; line: string } | undefined {
  const [shown, snapshots] = [player.snapshot.value, player.timeline.value.snapshots.value];
  if (settings.task.value === 'remesh') {
    const step = remeshing.story.step.value;
    const { label, line } = STEP_LABELS[step];
    const [basis, isLattice] = [settings.remeshBy.value, settings.lattice.value];
    const own = !remeshing.hasSteps.value
      ? 'Edges are collapsed while the mesh stays within the deviation. No lattice is needed.'
      : (['grid', 'tube', 'sphere'].includes(basis) || isLattice) &&
        'The lattice on the surface is the new mesh.';
    return {
      label: label.replace(/^\d/, 'Step $& of 3 ·'),
      color: STAGES.result.color,
      line: (step === 'finished' && own) || line,
    };
  }
  if (!shown) return undefined;
  const { label, color, line } = STAGES[shown.stage];
  const isCut = shown.cut.seams.length > 0 && recipe.value.kind !== 'unwrap';
  const last = Math.max(shown.step, snapshots.at(-1)?.step ?? 0);
  const where = shown.backend === 'gpu' ? ' It runs on the GPU, in WGSL kernels.' : ' It runs on the CPU.';
  return {
    label:
      snapshots.length > 1 && shown.stage !== 'sketch'
        ? `${label} · ${grouped(shown.step)} of ${grouped(last)}`
        : label,
    color,
    line:
      line +
      (shown.stage === 'flow' && shown.diffused
        ? where
        : isCut
          ? ' The surface was cut along the orange seams.'
          : ''),
  };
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
  mountSteps(app);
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
  });
  app.watch((session) => {
    const { label = '', color = 'transparent', line: words = '' } = narration(app, session) ?? {};
    stage.textContent = label;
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
