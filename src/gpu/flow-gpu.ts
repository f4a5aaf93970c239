import type { FlowBackend, FlowProblem, FlowState, GuardedStep } from '../flatten/flow/backend.ts';
import { BEYOND_F32 } from '../flatten/flow/backend.ts';
import { signedAreas } from '../mesh/geometry.ts';
import { grouped } from '../messages.ts';
import { applyConstraints } from '../optimize/constraints.ts';
import { gather } from '../support/arrays.ts';
import { encodeSettings, MOST_ROWS } from './buffers.ts';
import { GpuCg } from './conjugate-gradients.ts';
import type { Gpu } from './device.ts';
import { deviceOrder, inverseOf, renumbered } from './numbering.ts';
import { Workspace } from './workspace.ts';

/** A mesh is beyond f32 if rounding its points changes some triangle's area by more than this share. */
const ROUNDED_AREA_ERROR = 0.25;

function fitsF32({ points, domain: { triangles } }: FlowProblem): boolean {
  const [exact, rounded] = [points, points.map(Math.fround)].map((map) => signedAreas(map, triangles));
  return exact.every((area, t) => Math.abs(rounded[t] / area - 1) <= ROUNDED_AREA_ERROR);
}

/** The flow in f32, step for step as `CpuFlow`. Its state stays on the device; the host gets a copy to judge. */
export class GpuFlow implements FlowBackend {
  readonly name = 'gpu';
  private readonly carriedDensity: GpuCg;
  private readonly trueDensity: GpuCg;
  private readonly smoothing: GpuCg;

  private constructor(
    private readonly workspace: Workspace,
    private readonly problem: FlowProblem,
    /** Each vertex's row on the device. */
    private readonly rows: Uint32Array,
  ) {
    const size = rows.length;
    const guess = problem.isPlainJacobi ? 5 * Math.sqrt(size) : 24 * size ** 0.22;
    this.carriedDensity = new GpuCg(workspace, 'set_up_carried_density', size, guess);
    this.trueDensity = new GpuCg(workspace, 'set_up_true_density', size, guess);
    this.smoothing = new GpuCg(workspace, 'set_up_smoothing', size, guess / 2, 'smoothing_progress');
  }

  static async open(gpu: Gpu, problem: FlowProblem): Promise<GpuFlow> {
    const { size } = problem.pattern;
    if (size > MOST_ROWS)
      throw new Error(
        `with its sea the mesh has ${grouped(size)} vertices, and the GPU's solver holds ${grouped(MOST_ROWS)}`,
      );
    if (!fitsF32(problem)) throw new Error(BEYOND_F32);
    const order = deviceOrder(problem);
    return new GpuFlow(await Workspace.create(gpu, renumbered(problem, order)), problem, inverseOf(order));
  }

  async paperStep(dt: number): Promise<FlowState> {
    const { workspace, carriedDensity: density } = this;
    this.diffuse(density, { dt, smoothing: 0, populationScale: 1 });
    workspace.run(['apply_moves']);
    const [points, excess, record] = await workspace.read('next_points', 'next_excess', density.record);
    if (!density.review(record)) return this.paperStep(dt);
    return { points: this.received(points, 2), excess: this.received(excess, 1) };
  }

  async guardedStep(step: GuardedStep): Promise<FlowState> {
    const { workspace, trueDensity, smoothing } = this;
    this.diffuse(trueDensity, step);
    const { constraints, points: start } = this.problem.domain;
    if (constraints) workspace.run(['constrain_moves']);
    smoothing.queue();
    workspace.run(['take_smoothed_moves', 'find_collapse', 'apply_moves']);
    const [points, ...records] = await workspace.read('next_points', trueDensity.record, smoothing.record);
    const isDone = [trueDensity, smoothing].map((solver, i) => solver.review(records[i]));
    if (isDone.includes(false)) return this.guardedStep(step);
    const moved = this.received(points, 2);
    // f32 leaves the outline a little rough.
    if (constraints) applyConstraints(constraints, start, moved);
    return { points: moved };
  }

  keep(): void {
    this.workspace.copy('next_points', 'points');
    this.workspace.copy('next_excess', 'excess');
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private received(bytes: ArrayBuffer, size: number): Float64Array {
    return gather(new Float32Array(bytes), size, this.rows);
  }

  /** Queues the diffusion of the density, and the moves that follow from it. */
  private diffuse(density: GpuCg, step: GuardedStep): void {
    const { workspace, problem } = this;
    workspace.write('settings', encodeSettings(step, problem.domain.firstFixed, !problem.isPlainJacobi));
    workspace.clear('fastest_collapse');
    workspace.run(['measure_triangles', 'assemble_rows']);
    density.queue();
    workspace.run(['face_gradients', 'move_down_gradient']);
  }
}
