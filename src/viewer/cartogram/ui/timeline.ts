import { RotateCcw } from 'lucide';
import { formatError, STAGE_LABELS } from '../../../engine/vocabulary.ts';
import { button, byId } from '../../shell/dom.ts';
import type { Frame } from '../work/messages.ts';

/** A small map is solved faster than the eye can follow, so each frame is shown for at least this long. */
const FRAME_MILLISECONDS = 70;

/** Keeps a run's frames, plays them as they come, and lets the user go back through them. */
export class Timeline {
  private frames: Frame[] = [];
  private index = 0;
  private isPlaying = true;
  private isComplete = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly slider = byId<HTMLInputElement>('timeline');
  private readonly label = byId('step');
  private readonly replay = button({ label: 'Replay', icon: RotateCcw, onClick: () => this.seek(0, true) });

  constructor(private readonly onShow: (frame: Frame) => void) {
    this.slider.addEventListener('input', () =>
      this.seek(this.slider.valueAsNumber, this.slider.value === this.slider.max),
    );
    this.slider.before(this.replay);
  }

  get current(): Frame | undefined {
    return this.frames[this.index];
  }

  /** Starts at the last of `frames`: the first step, and the end too if the iterations were not traced. */
  start(frames: Frame[], isComplete: boolean): void {
    this.frames = frames;
    this.isComplete = isComplete;
    this.seek(frames.length - 1, true);
  }

  /** A frame takes the place of an earlier one of the same step. */
  add(frame: Frame): void {
    const isRepeat = this.frames.length > 1 && this.frames.at(-1)?.step === frame.step;
    if (isRepeat) this.frames.pop();
    this.frames.push(frame);
    if (this.current === frame) this.onShow(frame);
    this.advance();
  }

  complete(): void {
    this.isComplete = true;
    this.advance();
  }

  private seek(index: number, isPlaying: boolean): void {
    clearTimeout(this.timer);
    this.index = index;
    this.isPlaying = isPlaying;
    this.onShow(this.frames[index]);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.advance();
    }, FRAME_MILLISECONDS);
    this.describe();
  }

  private advance(): void {
    const last = this.frames.length - 1;
    if (!this.isPlaying || this.timer !== undefined || this.index === last) this.describe();
    else this.seek(matchMedia('(prefers-reduced-motion: reduce)').matches ? last : this.index + 1, true);
  }

  private describe(): void {
    const { slider, label, frames, index, isComplete } = this;
    const { stage, step, error } = frames[index];
    const isIdle = isComplete && frames.length === 1;
    const name = isComplete && index === frames.length - 1 ? 'Finished' : STAGE_LABELS[stage];
    slider.max = String(frames.length - 1);
    slider.valueAsNumber = index;
    slider.disabled = this.replay.disabled = frames.length === 1;
    label.textContent = isIdle ? '' : `${name} · step ${step} · worst area error ${formatError(error)}`;
    slider.ariaValueText = label.textContent;
  }
}
