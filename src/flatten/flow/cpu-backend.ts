import { signedAreas } from '../../mesh/geometry.ts';
import { applyConstraints } from '../../optimize/constraints.ts';
import { firstCollapse } from '../../optimize/first-collapse.ts';
import { addScaled, interleaved } from '../../sparse/vectors.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { FlowBackend, FlowProblem, FlowState, GuardedStep } from './backend.ts';
import { KEPT_AREA, MIN_DENSITY } from './backend.ts';
import { assembleStiffness, lumpToVertices, vertexGradients } from './operators.ts';

/** What Cholesky and ConjugateGradients have in common. */
export interface SymmetricSolver {
  readonly values: Float64Array;
  factor(): boolean;
  solve(x: Float64Array): void;
}

/** The flow in f64. A step whose matrix cannot be factored proposes no move. */
export class CpuFlow implements FlowBackend {
  readonly name = 'cpu';
  private kept: FlowState;
  private proposed: FlowState;
  private readonly areas: Float64Array;
  private readonly stiffness: Float64Array;
  private readonly mass: Float64Array;
  private readonly move: Float64Array;

  constructor(
    private readonly problem: FlowProblem,
    private readonly solver: SymmetricSolver,
  ) {
    const { pattern, population } = problem;
    this.kept = problem;
    this.proposed = problem;
    this.areas = new Float64Array(population.length);
    this.stiffness = new Float64Array(pattern.columns.length);
    this.mass = new Float64Array(pattern.size);
    this.move = new Float64Array(2 * pattern.size);
  }

  async paperStep(dt: number): Promise<FlowState> {
    this.assemble();
    if (!this.factor(this.mass, dt)) return this.propose(0, this.kept.excess);
    const excess = this.mass.map((mass, v) => mass * (this.kept.excess?.[v] ?? 0));
    this.solver.solve(excess);
    this.moveDownGradient(excess, dt);
    return this.propose(1, excess);
  }

  async guardedStep({ dt, smoothing, populationScale }: GuardedStep): Promise<FlowState> {
    const { areas, mass, move } = this;
    const { domain, population } = this.problem;
    this.assemble();
    const [amounts, excess] = [new Float64Array(areas.length), new Float64Array(mass.length)];
    wasm.presentAmounts({ population, areas, amounts, scale: populationScale });
    /** The population lumped to the vertices: mass times density. */
    const load = lumpToVertices(domain.triangles, amounts, new Float64Array(mass.length));
    if (!this.factor(mass, dt)) return this.propose(0);
    addScaled(excess, load, -1, mass);
    this.solver.solve(excess);
    this.moveDownGradient(excess, dt);
    this.constrainMove();
    // With the load as its mass, smoothing reaches less far where the map is crushed and has to open up.
    if (!this.factor(load, smoothing)) return this.propose(0);
    const [xs, ys] = [new Float64Array(load.length), new Float64Array(load.length)];
    wasm.weighAxes({ weights: load, vectors: move, xs, ys });
    for (const axis of [xs, ys]) this.solver.solve(axis);
    move.set(interleaved(xs, ys));
    move.fill(0, 2 * domain.firstFixed);
    this.constrainMove();
    return this.propose(Math.min(1, firstCollapse(this.kept.points, move, domain.triangles, KEPT_AREA)));
  }

  keep(): void {
    this.kept = this.proposed;
  }

  dispose(): void {}

  private assemble(): void {
    const { domain, pattern } = this.problem;
    signedAreas(this.kept.points, domain.triangles, this.areas);
    lumpToVertices(domain.triangles, this.areas, this.mass);
    assembleStiffness(this.kept.points, domain.triangles, this.areas, pattern, this.stiffness);
  }

  /** Backward Euler's matrix, mass + time * L. */
  private factor(mass: Float64Array, time: number): boolean {
    const { stiffness, problem, solver } = this;
    wasm.eulerMatrix({ stiffness, mass, starts: problem.pattern.starts, values: solver.values, time });
    return this.solver.factor();
  }

  /** move = -dt * grad(density) / density. */
  private moveDownGradient(excess: Float64Array, dt: number): void {
    const { move } = this;
    vertexGradients(this.kept.points, this.problem.domain.triangles, this.areas, this.mass, excess, move);
    wasm.overDensity({ excess, vectors: move, factor: -dt, leastDensity: MIN_DENSITY });
  }

  /** No flux passes a fixed outline. */
  private constrainMove(): void {
    const [{ move }, { points }, { constraints }] = [this, this.kept, this.problem.domain];
    if (!constraints) return;
    addScaled(move, points, 1, move);
    applyConstraints(constraints, points, move);
    addScaled(move, move, -1, points);
  }

  private propose(reach: number, excess?: Float64Array): FlowState {
    const points = this.kept.points.slice();
    if (reach > 0) addScaled(points, points, reach, this.move);
    const { constraints } = this.problem.domain;
    if (constraints) applyConstraints(constraints, this.kept.points, points);
    this.proposed = { points, excess };
    return this.proposed;
  }
}
