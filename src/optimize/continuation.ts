// Continuation in mu, the weight on shape against area. It falls by stages, because Newton's steps are long only while
// it is high, and ends as high as the tolerance allows.

import type { NewtonStep } from './newton-system.ts';

/** A Newton step shorter than this was held back, and its decrement says little. */
export const FULL_STEP = 0.6;

/** An energy under this share of mu is that of an exact map. */
const EXACT = 1e-9;
const FIRST_MU = 0.02;
const MU_FALL = 12;
/** How far mu may fall below its plan, and by what stages, when the plan does not reach the tolerance. */
const RESERVE = 100;
const RESERVE_FALL = 3;
/** Newton decrements, over the energy, that are good enough for: */
const ENOUGH = {
  /** going on to the next stage; */
  toGoOn: 2.5,
  /** ending within tolerance; */
  toEnd: 0.2,
  /** concluding that this mu will just miss the tolerance, and that it will miss it by far; */
  toTrim: 0.15,
  toLower: 0.02,
  /** concluding that none will. */
  toGiveUp: 0.001,
};
/** A stage is over, too, after this many steps in a row that each gain under `CRAWL` of the energy. */
const MAX_CRAWLING = 12;
const CRAWL = 0.002;

/** Scans meet a tolerance of 0.04 at this mu with some to spare, and their error grows about as mu^(2/3). */
const plannedMu = (tolerance: number): number => Math.min(1, 0.0005 * (tolerance / 0.04) ** 1.5);

/** Error over tolerance: what a run aims at, and the least that it may end with if more would lower the stretch. */
const ERROR_RATIO = { aim: 0.9, least: 0.72 };
const MOST_MU = 10;
const MOST_RAISES = 4;
/** A shape term under this share of mu is a stretch of 1.05, which no allowance is needed for. */
const UNSTRETCHED = 1e-3;
/** Under this share it is 1.0006. */
const UNROLLED = 2e-7;

/** The mu that would bring an error over tolerance of `ratio` to the aim. Errors lag behind a falling mu. */
export const aimedMu = (mu: number, ratio: number): number =>
  mu * Math.min(10, (ERROR_RATIO.aim / ratio) ** (ratio > 1 ? 3 : 1.5));

export class Continuation {
  mu: number;
  private planned: number;
  private crawling = 0;
  private raises = 0;

  constructor(tolerance: number) {
    this.planned = plannedMu(tolerance);
    this.mu = Math.max(this.planned, FIRST_MU);
  }

  get isInReserve(): boolean {
    return this.mu < this.planned / RESERVE_FALL;
  }

  /** Takes Newton steps until the map is done. After each it yields whether mu is down to about where it will end. */
  *run(
    step: (mu: number) => NewtonStep | undefined,
    errorOverTolerance: () => number,
    mostSteps: number,
  ): Generator<boolean, void> {
    for (let steps = 0; steps < mostSteps; steps++) {
      const isLate = this.mu <= this.planned;
      const result = step(this.mu);
      if (!result) return;
      const isOver = result.energy < EXACT * this.mu || this.isOverAfter(result, errorOverTolerance);
      yield isLate || isOver;
      if (isOver) return;
    }
  }

  private isOverAfter(
    { energy, energyBefore, decrement, length }: NewtonStep,
    errorOverTolerance: () => number,
  ): boolean {
    const { mu, planned } = this;
    // The shape term is counted from its least value, which is mu.
    const scale = energyBefore + mu;
    this.crawling = energyBefore - energy < CRAWL * scale ? this.crawling + 1 : 0;
    const left = length === 0 || this.crawling >= MAX_CRAWLING ? 0 : decrement / scale;
    if (mu > planned) {
      if (left >= (length > FULL_STEP ? ENOUGH.toGoOn : ENOUGH.toLower)) return false;
      const ratio = errorOverTolerance();
      if (ratio <= 1 && ratio >= ERROR_RATIO.least && left < ENOUGH.toEnd) return true;
      this.planned = Math.min(mu, Math.max(planned, aimedMu(mu, ratio)));
      this.moveTo(Math.max(this.planned, mu / MU_FALL));
      return false;
    }
    if (left >= ENOUGH.toEnd) return false;
    // A developable surface is only a step or two from exact.
    if (energy < UNSTRETCHED * mu && energy > UNROLLED * mu && decrement > energy) return false;
    const ratio = errorOverTolerance();
    if (ratio <= 1) {
      const isContent =
        ratio >= ERROR_RATIO.least || energy < UNSTRETCHED * mu || mu >= MOST_MU || mu < planned;
      if (isContent || this.raises++ >= MOST_RAISES) return true;
      this.planned = Math.min(MOST_MU, aimedMu(mu, ratio));
      this.moveTo(this.planned);
      return false;
    }
    if (mu < planned / RESERVE) return left < ENOUGH.toGiveUp;
    if (left < (ratio < 1.5 ? ENOUGH.toTrim : ENOUGH.toLower))
      this.moveTo(Math.max(mu / RESERVE_FALL, aimedMu(mu, ratio)));
    return false;
  }

  private moveTo(mu: number): void {
    if (mu !== this.mu) this.crawling = 0;
    this.mu = mu;
  }
}
