import type { FlowBackend, FlowProblem, FlowState, GuardedStep } from '../flatten/flow/backend.ts';
import { signedArea } from '../mesh/geometry.ts';
import { encodeSettings } from './buffers.ts';
import { BEYOND_F32, GpuCg } from './conjugate-gradients.ts';
import type { Gpu } from './device.ts';
import { Workspace } from './workspace.ts';

/** A mesh is beyond f32 if rounding its points changes some triangle's area by more than this share. */
const ROUNDED_AREA_ERROR = 0.25;

const widen = (bytes: ArrayBuffer): Float64Array => new Float64Array(new Float32Array(bytes));

function fitsF32({ points, domain: { triangles } }: FlowProblem): boolean {
  const rounded = points.map(Math.fround);
  for (let h = 0; h < triangles.length; h += 3) {
    const exact = signedArea(points, triangles[h], triangles[h + 1], triangles[h + 2]);
    const ratio = signedArea(rounded, triangles[h], triangles[h + 1], triangles[h + 2]) / exact;
    if (!(Math.abs(ratio - 1) <= ROUNDED_AREA_ERROR)) return false;
  }
  return true;
}

/** The flow in f32, step for step as `CpuFlow`. Its state stays on the device; the host gets a copy to judge. */
export class GpuFlow implements FlowBackend {
  readonly name = 'gpu';
  private readonly firstFixed: number;
  private readonly carriedDensity: GpuCg;
  private readonly trueDensity: GpuCg;
  private readonly smoothing: GpuCg;

  private constructor(
    private readonly workspace: Workspace,
    { domain, pattern }: FlowProblem,
  ) {
    this.firstFixed = domain.firstFixed;
    this.carriedDensity = new GpuCg(workspace, 'pose_carried_density', pattern.size);
    this.trueDensity = new GpuCg(workspace, 'pose_true_density', pattern.size);
    this.smoothing = new GpuCg(workspace, 'pose_smoothing', pattern.size);
  }

  static async open(gpu: Gpu, problem: FlowProblem): Promise<GpuFlow> {
    if (!fitsF32(problem)) throw new Error(BEYOND_F32);
    return new GpuFlow(await Workspace.create(gpu, problem), problem);
  }

  async paperStep(dt: number): Promise<FlowState> {
    await this.diffuse(this.carriedDensity, { dt, smoothing: 0, populationScale: 1 });
    this.workspace.run(['apply_moves']);
    const [points, excess] = (await this.workspace.read('next_points', 'next_excess')).map(widen);
    return { points, excess };
  }

  async guardedStep(step: GuardedStep): Promise<FlowState> {
    await this.diffuse(this.trueDensity, step);
    await this.smoothing.solve();
    this.workspace.run(['take_smoothed_moves', 'find_collapse', 'apply_moves']);
    const [points] = (await this.workspace.read('next_points')).map(widen);
    return { points };
  }

  keep(): void {
    this.workspace.copy('next_points', 'points');
    this.workspace.copy('next_excess', 'excess');
  }

  dispose(): void {
    this.workspace.dispose();
  }

  /** Diffuses the density, and queues the moves that follow from it. */
  private async diffuse(density: GpuCg, step: GuardedStep): Promise<void> {
    const { workspace } = this;
    workspace.write('settings', encodeSettings(step, this.firstFixed));
    workspace.clear('fastest_collapse');
    workspace.run(['measure_triangles', 'assemble_rows']);
    await density.solve();
    workspace.run(['face_gradients', 'move_down_gradient']);
  }
}
