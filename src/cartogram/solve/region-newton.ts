import { planeDistance, signedAreas } from '../../mesh/geometry.ts';
import { firstCollapse } from '../../optimize/first-collapse.ts';
import { lineSearch } from '../../optimize/line-search.ts';
import { NewtonSystem } from '../../optimize/newton-system.ts';
import { analyse } from '../../sparse/analyse.ts';
import { meshPattern } from '../../sparse/pattern.ts';
import { addScaled, scale } from '../../sparse/vectors.ts';
import { AreaJacobian } from './area-jacobian.ts';
import { sumOverRegions } from './coverage.ts';
import { HeldDistortion } from './islands/island-hold.ts';
import { solveMultipliers } from './multipliers.ts';
import type { NumberedMesh } from './numbered-mesh.ts';
import { setStiffness } from './stiffness.ts';

interface StepKind {
  /** How hard a region's log area error is penalized, for its weight. */
  penalty: number;
  /** The most that one step asks of the log of a region's area. */
  mostLogChange: number;
}

const RELAX: StepKind = { penalty: 60, mostLogChange: 1.3 };
const FIT: StepKind = { penalty: 1e7, mostLogChange: 0.5 };
/** Under this misfit a step moves so little that the last factor will do. */
const CLOSE = 0.1;
/** A step goes at most this share of the way to the first collapse of a triangle. */
const SAFE_SHARE = 0.8;

export interface Step {
  /** The share of the Newton step that was taken; 0 if none of it helped. */
  reach: number;
  /** The share by which the objective fell. */
  gain: number;
}

const STUCK: Step = { reach: 0, gain: 0 };

/** The largest |log(area / target)|. */
export const misfitOf = (areas: Float64Array, targets: Float64Array): number =>
  areas.reduce((most, area, r) => Math.max(most, Math.abs(Math.log(area / targets[r]))), 0);

/**
 * Newton's method for  distortion + Σ penalty / 2 * log²(area / target)  over the regions. With H the
 * distortion's Hessian and G the regions' Jacobian, a step solves
 *
 *     H move + Gᵀ multiplier = -gradient,     G move - multiplier / penalty = -log(area / target).
 */
export class RegionNewton {
  /** x, y for each vertex, in the level's order. Replaced at each step, never changed. */
  points: Float64Array;
  areas: Float64Array;
  targets: Float64Array;
  private regionWeights: Float64Array;
  private isFactored = false;
  private readonly distortion: HeldDistortion;
  private readonly system: NewtonSystem;

  /** `multipliers` has a Lagrange multiplier for each region, and carries the last step's answer over to the next. */
  constructor(
    readonly level: NumberedMesh,
    points: Float64Array,
    private readonly multipliers: Float64Array,
    private readonly isFree: Float64Array,
  ) {
    const pattern = meshPattern(level.triangles, points.length / 2);
    this.points = points;
    this.areas = level.regionAreas(points);
    this.targets = this.areas;
    this.regionWeights = this.areas;
    this.distortion = new HeldDistortion(level.triangles, level.restPoints);
    this.system = new NewtonSystem(pattern, analyse(pattern), level.firstFixed);
  }

  aimAt(targets: Float64Array): void {
    this.targets = targets;
    this.regionWeights = setStiffness(this.distortion, this.level, this.points, targets, this.isFree);
  }

  get misfit(): number {
    return misfitOf(this.areas, this.targets);
  }

  /** A step that trades area against shape. */
  relax(): Step {
    if (!this.factor()) return STUCK;
    return this.step(RELAX, Math.min(0.05, 0.3 * this.misfit), this.multipliers);
  }

  /** A step towards exact areas, by the move that distorts least. */
  fit(): Step {
    if (!(this.isFactored && this.misfit < CLOSE) && !this.factor()) return STUCK;
    return this.step(FIT, 0.02 * Math.min(1, this.misfit));
  }

  private factor(): boolean {
    this.isFactored = this.system.factor(this.distortion, this.points);
    return this.isFactored;
  }

  /** Takes a step whose objective is the penalty, and the distortion too if there are `multipliers` to start from. */
  private step({ penalty, mostLogChange }: StepKind, accuracy: number, multipliers?: Float64Array): Step {
    const { points, areas, targets, system, level } = this;
    const most = Math.exp(mostLogChange);
    const goals = areas.map((area, r) => Math.min(area * most, Math.max(area / most, targets[r])));
    const compliances = this.regionWeights.map((weight) => 1 / (penalty * weight));
    const jacobian = new AreaJacobian(level, points, areas);
    const move = new Float64Array(points.length);
    const residual = new Float64Array(areas.length);
    if (multipliers) {
      jacobian.force(multipliers, move);
      addScaled(move, move, 1, system.gradient);
      system.solve(scale(move, -1));
      jacobian.growth(move, residual);
      for (let r = 0; r < areas.length; r++) residual[r] -= compliances[r] * multipliers[r];
    }
    for (let r = 0; r < areas.length; r++) residual[r] += Math.log(areas[r] / goals[r]);
    const state = { move, residual, multipliers: multipliers ?? new Float64Array(areas.length) };
    solveMultipliers({ system, jacobian, compliances, softness: this.softness() }, state, accuracy);

    const objective = (trial: Float64Array): number =>
      level
        .regionAreas(trial)
        .reduce(
          (total, area, r) => total + Math.log(area / goals[r]) ** 2 / (2 * compliances[r]),
          multipliers ? this.distortion.value(trial) : 0,
        );
    const start = { points, energy: objective(points), length: 0 };
    const longest = Math.min(1, SAFE_SHARE * firstCollapse(points, move, level.triangles));
    const best = lineSearch(objective, points, move, undefined, longest, start);
    this.points = best.points;
    this.areas = level.regionAreas(best.points);
    return { reach: best.length, gain: best.length > 0 ? 1 - best.energy / start.energy : 0 };
  }

  /** How far each region would give under a unit multiplier if its triangles did not hold one another. */
  private softness(): Float64Array {
    const { points } = this;
    const { triangles, coverage } = this.level;
    const { areaWeights, shapeWeights } = this.distortion;
    const give = signedAreas(points, triangles).map((area, t) => {
      const apex = triangles[3 * t];
      const legs =
        planeDistance(points, apex, triangles[3 * t + 1]) ** 2 +
        planeDistance(points, apex, triangles[3 * t + 2]) ** 2;
      return (area * area) / (2 * areaWeights[t] + (shapeWeights[t] * legs) / (4 * area));
    });
    const squared = { ...coverage, shares: coverage.shares.map((share) => share * share) };
    return sumOverRegions(squared, give).map((total, r) => total / this.areas[r] ** 2);
  }
}
