import assemble from '../../shaders/assemble.wgsl?raw';
import buffers from '../../shaders/buffers.wgsl?raw';
import conjugateGradients from '../../shaders/conjugate-gradients.wgsl?raw';
import gradient from '../../shaders/gradient.wgsl?raw';
import move from '../../shaders/move.wgsl?raw';
import multilevelJacobi from '../../shaders/multilevel-jacobi.wgsl?raw';
import threads from '../../shaders/threads.wgsl?raw';
import { BLOCK_ROWS, type BufferName, MOST_REGIONS } from './buffers.ts';

const WORKGROUP_SIZE = 64;
/** A software adapter has only a few cores to fill, and pays dearly for each workgroup's barriers. */
const MOST_WORKGROUPS = { hardware: 512, software: 4 };

const AROUND_VERTICES = ['settings', 'starts', 'half_edges', 'lumps'] as const;
const SETTING_UP = ['settings', 'lumps', 'rows', 'solution'] as const;
const ITERATING = ['rows', 'preconditioned', 'blocks', 'curvature_sums', 'progress'] as const;

/** Each entry point, and exactly the buffers that it uses. */
export const KERNEL_BUFFERS = {
  measure_triangles: ['triangles', 'points', 'shapes'],
  assemble_rows: [...AROUND_VERTICES, 'shapes', 'population', 'weights'],
  set_up_carried_density: [...SETTING_UP, 'excess'],
  set_up_true_density: SETTING_UP,
  set_up_smoothing: [...SETTING_UP, 'moves'],
  start_solve: ['settings', 'starts', 'columns', 'weights', 'rows', 'preconditioned', 'blocks'],
  choose_direction: [...ITERATING, 'starts', 'columns', 'weights'],
  advance_solution: [...ITERATING, 'settings', 'solution'],
  face_gradients: ['triangles', 'points', 'shapes', 'solution', 'gradients'],
  move_down_gradient: [...AROUND_VERTICES, 'gradients', 'solution', 'moves', 'next_excess'],
  constrain_moves: ['constraints', 'points', 'moves'],
  take_smoothed_moves: ['settings', 'solution', 'constraints', 'points', 'moves'],
  find_collapse: ['settings', 'triangles', 'points', 'moves', 'fastest_collapse'],
  apply_moves: ['constraints', 'points', 'moves', 'fastest_collapse', 'next_points'],
} as const satisfies Record<string, readonly BufferName[]>;

export type KernelName = keyof typeof KERNEL_BUFFERS;
export type Pipelines = Map<KernelName, GPUComputePipeline>;

/** The binding number of each buffer, as the shaders declare it. */
export const BINDINGS: Record<string, number> = {};
for (const [, binding, name] of buffers.matchAll(/@binding\((\d+)\) var<[^>]+> (\w+)/g))
  BINDINGS[name] = Number(binding);

/** The size of every dispatch for a mesh. */
export function workgroupsFor(vertexCount: number, isSoftware: boolean): number {
  const most = isSoftware ? MOST_WORKGROUPS.software : MOST_WORKGROUPS.hardware;
  return Math.min(most, Math.ceil(vertexCount / BLOCK_ROWS));
}

export async function compileKernels(device: GPUDevice): Promise<Pipelines> {
  const sources = [buffers, threads, assemble, multilevelJacobi, conjugateGradients, gradient, move];
  const constants = `const WORKGROUP_SIZE = ${WORKGROUP_SIZE}u;\nconst MOST_REGIONS = ${MOST_REGIONS}u;`;
  const module = device.createShaderModule({ code: [constants, ...sources].join('\n') });
  const compile = async (entryPoint: KernelName): Promise<[KernelName, GPUComputePipeline]> => [
    entryPoint,
    await device.createComputePipelineAsync({ layout: 'auto', compute: { module, entryPoint } }),
  ];
  return new Map(await Promise.all((Object.keys(KERNEL_BUFFERS) as KernelName[]).map(compile)));
}
