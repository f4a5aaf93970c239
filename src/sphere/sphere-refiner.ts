import type { Constraints } from '../optimize/constraints.ts';
import { type Springs, withSprings } from '../optimize/energy.ts';
import { isHeldBack, type NewtonStep, NewtonSystem } from '../optimize/newton-system.ts';
import { analyse, meshPattern } from '../sparse/pattern.ts';
import { once } from '../support/once.ts';
import type { SphereLevel } from './levels.ts';
import { SphereDistortion } from './sphere-distortion.ts';

/** Newton's method on one level. No triangle folds, so the sphere stays covered once. */
export class SphereRefiner {
  private readonly analysed = once(() => {
    const pattern = meshPattern(this.level.triangles, this.level.vertices.length);
    return [pattern, analyse(pattern)] as const;
  });
  private system: NewtonSystem | undefined;
  /** While the last factor serves a sketch: where that was made, and the move since. */
  private sketched: { anchors: Float64Array; move: Float64Array } | undefined;
  private energy!: SphereDistortion;
  places!: Float64Array;
  /** Holds the pinned vertices. */
  constraints: Constraints | undefined;

  constructor(readonly level: SphereLevel) {}

  retarget(targets: Float64Array): void {
    this.energy = new SphereDistortion(this.level.shapes, targets, this.level.triangles);
  }

  relax(mu: number, sweeps: number): void {
    this.energy.anchorAt(this.places, mu);
    this.places = this.energy.relaxed(sweeps, this.constraints);
  }

  /** The places of the `springs` are x, y, z. */
  step(mu: number, springs?: Springs): NewtonStep | undefined {
    const { energy } = this;
    this.sketched = undefined;
    energy.anchorAt(this.places, mu);
    const pulled =
      springs &&
      withSprings(energy, { ...springs, places: energy.movesTo(springs.vertices, springs.places) });
    const result = this.newtonSystem().step(pulled ?? energy, this.noMove());
    if (result?.length) this.places = energy.placesAfter(result.points);
    return result;
  }

  /** A step with the last factor, for as long as that serves. */
  sketch(mu: number): void {
    const { energy } = this;
    const { anchors, move } = this.sketched ?? { anchors: this.places, move: this.noMove() };
    energy.anchorAt(anchors, mu);
    if (!this.sketched && !this.newtonSystem().factor(energy, move)) return;
    const { points, length } = this.newtonSystem().staleStep(energy, move);
    this.sketched = isHeldBack(length) ? undefined : { anchors, move: points };
    if (length > 0) this.places = energy.placesAfter(points);
  }

  /** Gives up the factor's memory. It can still take steps. */
  release(): void {
    this.system?.release();
    this.system = this.sketched = undefined;
  }

  private noMove(): Float64Array {
    return new Float64Array(2 * this.level.vertices.length);
  }

  private newtonSystem(): NewtonSystem {
    this.system ??= new NewtonSystem(...this.analysed(), this.level.vertices.length);
    return Object.assign(this.system, { constraints: this.constraints });
  }
}
