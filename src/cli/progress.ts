import type { Frame, Stage } from '../flatten/types.ts';

const BAR_WIDTH = 20;
const REDRAW_MILLISECONDS = 60;
const MEGABYTE = 1e6;
const ERASE_LINE = '\r\x1b[K';
/** The number of steps is not known ahead, so each one covers this share of what is left of its stage. */
const STEP_SHARE = 0.07;
const STAGES: Record<Stage, { label: string; from: number; to: number }> = {
  initial: { label: 'initial map', from: 0.05, to: 0.1 },
  flow: { label: 'diffusing', from: 0.1, to: 0.3 },
  refine: { label: 'refining', from: 0.2, to: 0.95 },
};

/** One line on stderr that is redrawn in place. It draws nothing unless that is a terminal. */
export class Progress {
  private readonly isShown: boolean;
  /** The share of the bar that flattening takes. */
  flattenShare = 1;
  private fraction = 0;
  private label = '';
  private drawnAt = 0;

  constructor(isWanted: boolean) {
    this.isShown = isWanted && process.stderr.isTTY === true && process.env.TERM !== 'dumb';
  }

  /** Says what is going on. The bar never moves back. */
  show(label: string, fraction: number = this.fraction, detail = ''): void {
    this.fraction = Math.min(1, Math.max(this.fraction, fraction));
    const now = performance.now();
    if (!this.isShown || (label === this.label && now - this.drawnAt < REDRAW_MILLISECONDS)) return;
    [this.label, this.drawnAt] = [label, now];
    const bar = '#'.repeat(Math.round(BAR_WIDTH * this.fraction)).padEnd(BAR_WIDTH, '-');
    // A line that wraps cannot be erased.
    const line = `[${bar}] ${label}${detail} `.slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(ERASE_LINE + line);
  }

  step({ stage, step }: Pick<Frame, 'stage' | 'step'>): void {
    const { label, from, to } = STAGES[stage];
    const reached = Math.max(this.fraction, this.flattenShare * from);
    const fraction = reached + STEP_SHARE * (this.flattenShare * to - reached);
    this.show(label, fraction, `, step ${step}`);
  }

  /** Passes on a file's chunks, and counts them: its size is not known until the last. */
  *writing(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
    let bytes = 0;
    for (const chunk of chunks) {
      yield chunk;
      bytes += chunk.length;
      if (bytes >= MEGABYTE) this.show('writing', 1, `, ${Math.floor(bytes / MEGABYTE)} MB`);
    }
  }

  clear(): void {
    if (this.label) process.stderr.write(ERASE_LINE);
    this.label = '';
  }
}
