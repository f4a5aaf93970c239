import type { NewtonStep } from './newton-step.ts';

/** A Newton step shorter than this was held back, and its decrement says little. */
export const FULL_STEP = 0.6;

const FIRST_MU = 0.02;
const MU_FALL = 6.5;
/** How far mu may fall below its plan, and by what stages, when the plan does not reach the tolerance. */
const RESERVE = 100;
const RESERVE_FALL = 3;
/** Newton decrements, over the energy, that are good enough for: */
const ENOUGH = {
  /** going on to the next stage; */
  toGoOn: 1,
  /** ending within tolerance, from the initial map and from an earlier answer; */
  toEndCold: 0.15,
  toEndWarm: 0.5,
  /** the latter, measured after the step, which spares painting a step that would only confirm; */
  toEndWarmAfter: 0.3,
  /** concluding that this mu will not reach the tolerance; */
  toLower: 0.02,
  /** concluding that none will. */
  toGiveUp: 0.001,
};
/** A stage is over, too, after this many steps in a row that each gain under `CRAWL` of the energy. */
const MAX_CRAWLING = 12;
const CRAWL = 0.002;

/** Scans meet a tolerance of 0.04 at this mu with some to spare, and their error grows about as mu^(2/3). */
const plannedMu = (tolerance: number): number => Math.min(10, 0.0005 * (tolerance / 0.04) ** 1.5);

/** Lowers mu, the weight on shape against area, by stages: Newton's steps are long only while it is high. */
export class Continuation {
  mu: number;
  private readonly planned: number;
  private crawling = 0;

  constructor(
    tolerance: number,
    private readonly warm: boolean,
  ) {
    this.planned = plannedMu(tolerance);
    this.mu = warm ? this.planned : Math.max(this.planned, FIRST_MU);
  }

  isOverAfter(
    { energy, energyBefore, decrement, decrementAfter, length }: NewtonStep,
    isWithinTolerance: () => boolean,
  ): boolean {
    const { mu, planned } = this;
    // The shape term is counted from its least value, which is mu.
    const scale = energyBefore + mu;
    this.crawling = energyBefore - energy < CRAWL * scale ? this.crawling + 1 : 0;
    const left = length === 0 || this.crawling >= MAX_CRAWLING ? 0 : decrement / scale;
    if (mu > planned) {
      if (left < (length > FULL_STEP ? ENOUGH.toGoOn : ENOUGH.toLower))
        this.lowerTo(Math.max(planned, mu / MU_FALL));
      return false;
    }
    const isSettled = this.warm
      ? left < ENOUGH.toEndWarm || decrementAfter() < ENOUGH.toEndWarmAfter * (energy + mu)
      : left < ENOUGH.toEndCold;
    if (isSettled && isWithinTolerance()) return true;
    if (mu < planned / RESERVE) return left < ENOUGH.toGiveUp;
    if (left < ENOUGH.toLower) this.lowerTo(mu / RESERVE_FALL);
    return false;
  }

  private lowerTo(mu: number): void {
    this.mu = mu;
    this.crawling = 0;
  }
}
