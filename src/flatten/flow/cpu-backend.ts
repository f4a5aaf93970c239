import { signedAreas } from '../../mesh/geometry.ts';
import { applyConstraints } from '../../optimize/constraints.ts';
import { firstCollapse } from '../../optimize/line-search.ts';
import { addScaled, interleaved } from '../../support/arrays.ts';
import * as wasm from '../wasm/kernels.generated.js';
import type { FlowBackend, FlowProblem, FlowState, GuardedStep } from './backend.ts';
import { KEPT_AREA, MIN_DENSITY } from './backend.ts';

/** What Cholesky and ConjugateGradients have in common. */
export interface SymmetricSolver {
  readonly values: Float64Array;
  factor(): boolean;
  solve(x: Float64Array): void;
}

/** What a step needs of the map that it starts from. */
type Operators = Record<'points' | 'areas' | 'mass' | 'stiffness', Float64Array> & { triangles: Uint32Array };

/** -dt * grad(density) / density. */
function moveDownGradient(operators: Operators, excess: Float64Array, dt: number): Float64Array {
  const move = new Float64Array(operators.points.length);
  wasm.vertexGradients({ ...operators, field: excess, out: move });
  wasm.overDensity({ excess, vectors: move, factor: -dt, leastDensity: MIN_DENSITY });
  return move;
}

/** The flow in f64. A step whose matrix cannot be factored proposes no move. */
export class CpuFlow implements FlowBackend {
  readonly name = 'cpu';
  private kept: FlowState;
  private proposed: FlowState;

  constructor(
    private readonly problem: FlowProblem,
    private readonly solver: SymmetricSolver,
  ) {
    this.kept = this.proposed = problem;
  }

  async paperStep(dt: number): Promise<FlowState> {
    const operators = this.assemble();
    const { points, mass, stiffness } = operators;
    if (!this.factor(mass, dt, stiffness)) return this.propose(points.slice(), this.kept.excess);
    const excess = mass.map((share, v) => share * (this.kept.excess?.[v] ?? 0));
    this.solver.solve(excess);
    const moved = moveDownGradient(operators, excess, dt);
    addScaled(moved, points, 1, moved);
    return this.propose(moved, excess);
  }

  async guardedStep({ dt, smoothing, populationScale }: GuardedStep): Promise<FlowState> {
    const { domain, population } = this.problem;
    const operators = this.assemble();
    const { points, triangles, areas, mass, stiffness } = operators;
    const amounts = wasm.presentAmounts({ population, areas, scale: populationScale });
    /** The population lumped to the vertices: mass times density. */
    const load = wasm.lumpToVertices({ triangles, amounts, vertexCount: mass.length });
    const [moved, excess] = [points.slice(), load.slice()];
    if (!this.factor(mass, dt, stiffness)) return this.propose(moved);
    addScaled(excess, load, -1, mass);
    this.solver.solve(excess);
    const rough = this.constrained(moveDownGradient(operators, excess, dt));
    // With the load as its mass, smoothing reaches less far where the map is crushed and has to open up.
    if (!this.factor(load, smoothing, stiffness)) return this.propose(moved);
    const [xs, ys] = [new Float64Array(load.length), new Float64Array(load.length)];
    wasm.weighAxes({ weights: load, vectors: rough, xs, ys });
    for (const axis of [xs, ys]) this.solver.solve(axis);
    const move = this.constrained(interleaved(xs, ys).fill(0, 2 * domain.firstFixed));
    const reach = Math.min(1, firstCollapse(points, move, triangles, KEPT_AREA));
    if (reach > 0) addScaled(moved, points, reach, move);
    return this.propose(moved);
  }

  keep(): void {
    this.kept = this.proposed;
  }

  dispose(): void {}

  private assemble(): Operators {
    const [{ points }, { pattern }, { triangles }] = [this.kept, this.problem, this.problem.domain];
    const areas = signedAreas(points, triangles);
    const mass = wasm.lumpToVertices({ triangles, amounts: areas, vertexCount: pattern.size });
    const stiffness = new Float64Array(pattern.columns.length);
    wasm.assembleStiffness({ pattern, points, triangles, areas, out: stiffness });
    return { points, triangles, areas, mass, stiffness };
  }

  /** Backward Euler's matrix, mass + time * L. */
  private factor(mass: Float64Array, time: number, stiffness: Float64Array): boolean {
    wasm.eulerMatrix({ ...this.problem.pattern, stiffness, mass, time, values: this.solver.values });
    return this.solver.factor();
  }

  /** No flux passes a fixed outline. */
  private constrained(move: Float64Array): Float64Array {
    const [{ points }, { constraints }] = [this.kept, this.problem.domain];
    if (!constraints) return move;
    addScaled(move, points, 1, move);
    applyConstraints(constraints, points, move);
    addScaled(move, move, -1, points);
    return move;
  }

  private propose(points: Float64Array, excess?: Float64Array): FlowState {
    const { constraints } = this.problem.domain;
    if (constraints) applyConstraints(constraints, this.kept.points, points);
    this.proposed = { points, excess };
    return this.proposed;
  }
}
