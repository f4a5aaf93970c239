import type { FlowProblem } from '../flatten/flow/backend.ts';
import { type BufferName, type Contents, initialContents } from './buffers.ts';
import type { Gpu } from './device.ts';
import { BINDINGS, KERNEL_BUFFERS, type KernelName, workgroupsFor } from './kernels.ts';

// Node has these names only if a program makes them global.
const USAGE = { MAP_READ: 1, COPY_SRC: 4, COPY_DST: 8, UNIFORM: 64, STORAGE: 128 };
const MAP_FOR_READING = 1;
const MEBIBYTE = 2 ** 20;

const byteSize = (contents: Contents): number =>
  typeof contents === 'number' ? 4 * contents : contents.byteLength;

function checkLimits({ limits }: GPUDevice, contents: Contents[]): void {
  const needed = Math.max(...contents.map(byteSize));
  const allowed = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
  if (needed <= allowed) return;
  throw new Error(
    `the mesh needs a buffer of ${Math.ceil(needed / MEBIBYTE)} MiB, ` +
      `and the GPU's limit is ${Math.floor(allowed / MEBIBYTE)} MiB`,
  );
}

/** One flow's buffers on the device. Commands are queued, and go out with the next `read`. */
export class Workspace {
  private readonly buffers = {} as Record<BufferName, GPUBuffer>;
  private readable: GPUBuffer | undefined;
  private readonly kernels = new Map<KernelName, { pipeline: GPUComputePipeline; bindings: GPUBindGroup }>();
  /** Undefined ends a submit. */
  private readonly queued: (((encoder: GPUCommandEncoder) => void) | undefined)[] = [];

  private constructor(
    private readonly gpu: Gpu,
    private readonly workgroups: number,
  ) {}

  static async create(gpu: Gpu, problem: FlowProblem): Promise<Workspace> {
    const workspace = new Workspace(gpu, workgroupsFor(problem.pattern.size, gpu.isSoftware));
    const contents = initialContents(problem, workspace.workgroups);
    checkLimits(gpu.device, Object.values(contents));
    try {
      await gpu.checked(() => workspace.allocate(contents));
    } catch (error) {
      workspace.dispose();
      throw error;
    }
    return workspace;
  }

  /** Takes effect before any command that is still queued. */
  write(name: BufferName, data: Float32Array | Uint32Array): void {
    this.gpu.device.queue.writeBuffer(this.buffers[name], 0, data.buffer, data.byteOffset, data.byteLength);
  }

  clear(name: BufferName): void {
    this.queued.push((encoder) => encoder.clearBuffer(this.buffers[name]));
  }

  copy(from: BufferName, to: BufferName): void {
    this.queued.push((encoder) =>
      encoder.copyBufferToBuffer(this.buffers[from], 0, this.buffers[to], 0, this.buffers[from].size),
    );
  }

  run(names: KernelName[], rounds = 1): void {
    const kernels = names.flatMap((name) => this.kernels.get(name) ?? []);
    this.queued.push((encoder) => {
      const pass = encoder.beginComputePass();
      for (let round = 0; round < rounds; round++) {
        for (const { pipeline, bindings } of kernels) {
          pass.setPipeline(pipeline);
          pass.setBindGroup(0, bindings);
          pass.dispatchWorkgroups(this.workgroups);
        }
      }
      pass.end();
    });
  }

  endSubmit(): void {
    this.queued.push(undefined);
  }

  /** Submits what is queued, and returns the buffers' contents after it, in one readback. */
  read(...names: BufferName[]): Promise<ArrayBuffer[]> {
    const { device } = this.gpu;
    return this.gpu.checked(async () => {
      let encoder = device.createCommandEncoder();
      for (const record of this.queued.splice(0)) {
        record?.(encoder);
        if (record) continue;
        device.queue.submit([encoder.finish()]);
        encoder = device.createCommandEncoder();
      }
      const ends = [0];
      for (const name of names) ends.push(ends[ends.length - 1] + this.buffers[name].size);
      const size = ends[names.length];
      if (this.readable?.size !== size) {
        this.readable?.destroy();
        this.readable = device.createBuffer({ size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
      }
      const { readable } = this;
      for (const [i, name] of names.entries())
        encoder.copyBufferToBuffer(this.buffers[name], 0, readable, ends[i], ends[i + 1] - ends[i]);
      device.queue.submit([encoder.finish()]);
      await readable.mapAsync(MAP_FOR_READING);
      const bytes = readable.getMappedRange();
      const contents = names.map((_, i) => bytes.slice(ends[i], ends[i + 1]));
      readable.unmap();
      return contents;
    });
  }

  dispose(): void {
    for (const buffer of [...Object.values(this.buffers), this.readable]) buffer?.destroy();
  }

  private allocate(contents: Record<BufferName, Contents>): void {
    const { device, pipelines } = this.gpu;
    const { UNIFORM, STORAGE, COPY_SRC, COPY_DST } = USAGE;
    for (const [name, data] of Object.entries(contents) as [BufferName, Contents][]) {
      const usage = (name === 'settings' ? UNIFORM : STORAGE) | COPY_SRC | COPY_DST;
      this.buffers[name] = device.createBuffer({ label: name, size: byteSize(data), usage });
      if (typeof data !== 'number') this.write(name, data);
    }
    for (const [name, pipeline] of pipelines) {
      const entries = KERNEL_BUFFERS[name].map((buffer) => ({
        binding: BINDINGS[buffer],
        resource: { buffer: this.buffers[buffer] },
      }));
      const layout = pipeline.getBindGroupLayout(0);
      this.kernels.set(name, {
        pipeline,
        bindings: device.createBindGroup({ label: name, layout, entries }),
      });
    }
  }
}
