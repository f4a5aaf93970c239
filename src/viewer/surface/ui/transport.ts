import { Droplets, Pause, Play, RotateCcw, StepBack, StepForward } from 'lucide';
import { grouped } from '../../../messages.ts';
import { button, byId } from '../../shell/dom.ts';
import type { Snapshot } from '../playback/snapshot.ts';
import { settings } from '../state/app.ts';
import { isRegular, STEPS } from '../state/remeshing.ts';
import { openSession, type Session, watch } from '../state/session.ts';
import { SPEEDS } from '../state/settings.ts';
import { GREEN, type Narration, STAGES, STEP_LABELS } from './labels.ts';
import { action, bind, byLabel, fillList, onSession, segments, toggle } from './widgets.ts';

const isAtEnd = ({ flattening, player }: Session): boolean =>
  Boolean(flattening.run.value?.ended.value) && player.ahead.value.length === 0;

/** Pauses or plays; at the end, plays the run again. */
export function togglePlay(session: Session): void {
  const { player } = session;
  if (isAtEnd(session)) player.seek(0);
  player.playing.value = !player.playing.value;
}

/** Colours the track by the stage that leads to each iteration. */
function stageStripes(snapshots: readonly Snapshot[]): string {
  const place = (index: number): string => `${(100 * index) / (snapshots.length - 1)}%`;
  const stops = snapshots.slice(1).map(({ stage }, i) => {
    const [, color] = STAGES[stage];
    return `${color} ${place(i)} ${place(i + 1)}`;
  });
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
  const pending = remeshing.all.find((each) => each.pending.value);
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

function watchButton(): HTMLButtonElement {
  const hint =
    'Plays the density evening out in small steps, with its velocities, up to the map that you have (G)';
  const onClick = onSession((session) => session.watch());
  const made = button({ label: 'Watch the diffusion', icon: Droplets, hint, onClick });
  made.dataset.part = 'watch';
  // A tube is refined from its initial map, without a flow.
  return bind(made, () => ({ disabled: openSession.value?.recipe.value.settings.target === 'tube' }));
}

function mountSteps(): void {
  const story = (): Session['remeshing']['story'] | undefined => openSession.value?.remeshing.story;
  const steps = STEPS.map((step) => {
    const [label, hint] = STEP_LABELS[step];
    return toggle({ label, hint, onClick: () => story()?.show(step) }, () => story()?.step.value === step);
  });
  const playing = { label: 'Play the steps', icon: Play, hint: 'Play the steps (Space)' };
  const play = toggle({ ...playing, onClick: () => story()?.togglePlay() }, () => story()?.playing.value);
  for (const each of [play, ...steps.slice(0, -1)])
    bind(each, () => ({ disabled: !story()?.hasSteps.value }));
  byId('steps').append(play, segments('Steps', steps));
}

function remeshNarration({ remeshing: { story } }: Session): Narration {
  const [name, line] = STEP_LABELS[story.step.value];
  const label = name.replace(/^\d/, 'Step $& of 3 ·');
  const isLattice = isRegular() || settings.lattice.value;
  const instead = story.hasSteps.value
    ? isLattice && 'The lattice on the surface is the new mesh.'
    : 'Edges are collapsed while the mesh stays within the deviation. No lattice is needed.';
  return [label, GREEN, (story.step.value === 'finished' && instead) || line];
}

function mapNarration({ player, recipe }: Session): Narration {
  const [shown, snapshots] = [player.snapshot.value, player.timeline.value.snapshots.value];
  if (!shown) return ['', 'transparent', ''];
  const [name, color, line] = STAGES[shown.stage];
  const last = Math.max(shown.step, snapshots.at(-1)?.step ?? 0);
  const isStep = snapshots.length > 1 && shown.stage !== 'sketch';
  const label = isStep ? `${name} · ${grouped(shown.step)} of ${grouped(last)}` : name;
  const where = shown.backend === 'gpu' ? 'the GPU, in WGSL kernels' : 'the CPU';
  if (shown.stage === 'flow' && shown.diffused) return [label, color, `${line} It runs on ${where}.`];
  const isCut = shown.cut.seams.length > 0 && recipe.value.kind !== 'unwrap';
  return [label, color, isCut ? `${line} The surface was cut along the orange seams.` : line];
}

/** The play buttons and the timeline. */
export function mountTransport(): void {
  const play = action('Play', Play, 'Play (Space)', togglePlay);
  const pause = action('Pause', Pause, 'Pause (Space)', togglePlay);
  const scrubber = byId<HTMLInputElement>('scrubber');
  const [stage, line, status] = ['stage', 'stage-line', 'status'].map(byId);
  scrubber.addEventListener('input', () => openSession.value?.player.seek(scrubber.valueAsNumber));
  pause.hidden = true;
  scrubber.before(
    action('Reset', RotateCcw, 'Reset to the initial map (R)', ({ flattening }) => flattening.reset()),
    action('Step back', StepBack, 'Step back (Left)', ({ player }) => player.stepBy(-1)),
    play,
    pause,
    action('Step forward', StepForward, 'Step forward (Right)', ({ player }) => player.stepBy(1)),
  );
  const speeds = byLabel(SPEEDS, (speed) => `${speed}×`);
  fillList('speed', settings.speed, speeds);
  byId('transport').append(watchButton());
  mountSteps();

  watch((session) => {
    const hadFocus = document.activeElement === play || document.activeElement === pause;
    play.hidden = session.player.playing.value && !isAtEnd(session);
    pause.hidden = !play.hidden;
    if (hadFocus) (play.hidden ? pause : play).focus();
  });
  watch(({ player }) => {
    const snapshots = player.timeline.value.snapshots.value;
    scrubber.max = String(Math.max(0, snapshots.length - 1));
    scrubber.valueAsNumber = player.behind.value.length;
    scrubber.style.setProperty('--stages', stageStripes(snapshots));
  });
  watch((session) => {
    const narrate = settings.task.value === 'remesh' ? remeshNarration : mapNarration;
    const [label, color, words] = narrate(session);
    stage.textContent = scrubber.ariaValueText = label;
    line.textContent = line.title = words;
    stage.style.setProperty('--key', color);
  });
  watch((session) => {
    const [text, tone] = statusOf(session);
    if (status.textContent !== text) status.textContent = text;
    status.dataset.tone = tone;
  });
}
