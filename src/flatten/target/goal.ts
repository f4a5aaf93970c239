import type { Pin, Target } from '../types.ts';

/** What a map must meet besides its areas, in the numbering of one land. */
export interface Goal {
  target: Target;
  aspect: number;
  /** A rectangle's, anticlockwise from the lower left. */
  corners: number[];
  pins: Pin[];
}

export const renumberedGoal = (goal: Goal, numberOf: (vertex: number) => number): Goal => ({
  ...goal,
  corners: goal.corners.map(numberOf),
  pins: goal.pins.map((pin) => ({ ...pin, vertex: numberOf(pin.vertex) })),
});
