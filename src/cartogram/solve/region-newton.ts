// Newton's method under a constraint on each region's area. The Lagrange multipliers of a step are found by conjugate
// gradients on the Schur complement (Nocedal and Wright, 2006).

import { planeDistance, signedAreas } from '../../mesh/geometry.ts';
import { firstCollapse, lineSearch } from '../../optimize/line-search.ts';
import { NewtonSystem } from '../../optimize/newton-system.ts';
import { analyse, meshPattern } from '../../sparse/pattern.ts';
import { addScaled, dot, scale } from '../../support/arrays.ts';
import { type NumberedMesh, spreadOverTriangles, sumOverRegions } from './numbered-mesh.ts';
import { HeldDistortion, setStiffness } from './stiffness.ts';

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
const MOST_CG_ITERATIONS = 60;

export interface Step {
  /** The share of the Newton step that was taken; 0 if none of it helped. */
  reach: number;
  /** The share by which the objective fell. */
  gain: number;
}

interface MultiplierState {
  /** For each region, the Lagrange multiplier of its area: the pull that makes it smaller. */
  multipliers: Float64Array;
  /** The vertices' move under those multipliers. */
  move: Float64Array;
  /** For each region, how much too large that move would leave the log of its area. */
  residual: Float64Array;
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
    this.solveMultipliers(jacobian, compliances, state, accuracy);

    const addPenalty = (total: number, area: number, r: number): number =>
      total + Math.log(area / goals[r]) ** 2 / (2 * compliances[r]);
    const objective = (trial: Float64Array): number =>
      level.regionAreas(trial).reduce(addPenalty, multipliers ? this.distortion.value(trial) : 0);
    const start = { points, energy: objective(points), length: 0 };
    const longest = Math.min(1, SAFE_SHARE * firstCollapse(points, move, level.triangles));
    const best = lineSearch(objective, points, move, undefined, longest, start);
    this.points = best.points;
    this.areas = level.regionAreas(best.points);
    return { reach: best.length, gain: best.length > 0 ? 1 - best.energy / start.energy : 0 };
  }

  /**
   * Conjugate gradients on the multipliers, in place, until no region's residual exceeds `accuracy`. A region couples
   * all its vertices, so putting it in the Hessian would fill the factor in. The Schur complement,
   * G H⁻¹ Gᵀ + diag(compliances), behaves like a mass matrix, as the pressure's does in Stokes flow, so a
   * few iterations do however many regions there are.
   */
  private solveMultipliers(
    jacobian: AreaJacobian,
    compliances: Float64Array,
    { multipliers, move, residual }: MultiplierState,
    accuracy: number,
  ): void {
    const softness = this.softness();
    const precondition = (): Float64Array =>
      residual.map((value, r) => value / (softness[r] + compliances[r]));
    const direction = precondition();
    const response = new Float64Array(move.length);
    const product = new Float64Array(residual.length);
    let progress = dot(residual, direction);
    for (let i = 0; i < MOST_CG_ITERATIONS && residual.some((value) => Math.abs(value) > accuracy); i++) {
      jacobian.force(direction, response);
      this.system.solve(response);
      jacobian.growth(response, product);
      for (let r = 0; r < product.length; r++) product[r] += compliances[r] * direction[r];
      const length = progress / dot(direction, product);
      if (!(length > 0 && length < Infinity)) return;
      addScaled(multipliers, multipliers, length, direction);
      addScaled(move, move, -length, response);
      addScaled(residual, residual, -length, product);
      const preconditioned = precondition();
      const previous = progress;
      progress = dot(residual, preconditioned);
      addScaled(direction, preconditioned, progress / previous, direction);
    }
  }

  /** Estimates the diagonal of G H⁻¹ Gᵀ: how far each region would give if its triangles did not hold one another. */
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

/** The derivative of the log of each region's area with respect to the vertices, applied without forming it. */
export class AreaJacobian {
  private readonly perTriangle: Float64Array;

  constructor(
    private readonly level: NumberedMesh,
    private readonly points: Float64Array,
    private readonly regionAreas: Float64Array,
  ) {
    this.perTriangle = new Float64Array(level.restAreas.length);
  }

  /** Writes the relative growth of each region under a small `move`. */
  growth(move: Float64Array, out: Float64Array): void {
    const { points, perTriangle, regionAreas } = this;
    const { triangles, coverage } = this.level;
    for (let t = 0; t < perTriangle.length; t++) {
      const a = 2 * triangles[3 * t];
      const b = 2 * triangles[3 * t + 1];
      const c = 2 * triangles[3 * t + 2];
      perTriangle[t] =
        (move[b] - move[a]) * (points[c + 1] - points[a + 1]) -
        (move[b + 1] - move[a + 1]) * (points[c] - points[a]) +
        (move[c + 1] - move[a + 1]) * (points[b] - points[a]) -
        (move[c] - move[a]) * (points[b + 1] - points[a + 1]);
    }
    sumOverRegions(coverage, perTriangle, out);
    for (let r = 0; r < out.length; r++) out[r] /= 2 * regionAreas[r];
  }

  /** Writes the outward force on the vertices of a pressure in each region: the transpose of `growth`. */
  force(pressures: Float64Array, out: Float64Array): void {
    const { points, perTriangle, regionAreas } = this;
    const { triangles, coverage } = this.level;
    const perArea = pressures.map((pressure, r) => pressure / (2 * regionAreas[r]));
    spreadOverTriangles(coverage, perArea, perTriangle);
    out.fill(0);
    for (let t = 0; t < perTriangle.length; t++) {
      const pressure = perTriangle[t];
      const a = 2 * triangles[3 * t];
      const b = 2 * triangles[3 * t + 1];
      const c = 2 * triangles[3 * t + 2];
      out[a] += pressure * (points[b + 1] - points[c + 1]);
      out[a + 1] += pressure * (points[c] - points[b]);
      out[b] += pressure * (points[c + 1] - points[a + 1]);
      out[b + 1] += pressure * (points[a] - points[c]);
      out[c] += pressure * (points[a + 1] - points[b + 1]);
      out[c + 1] += pressure * (points[b] - points[a]);
    }
  }
}
