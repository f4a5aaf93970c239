import type { FlowProblem } from '../flatten/flow/backend.ts';
import { type BufferName, type Contents, initialContents } from './buffers.ts';
import type { Gpu } from './device.ts';
import { BINDINGS, KERNEL_BUFFERS, type KernelName, workgroupsFor } from './kernels.ts';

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

/** One flow's buffers on the device. Commands are queued, and go out in one submit with the next `read`. */
export class Workspace {
  private readonly buffers = {} as Record<BufferName, GPUBuffer>;
  private readonly readable = new Map<BufferName, GPUBuffer>();
  private readonly kernels = new Map<KernelName, { pipeline: GPUComputePipeline; bindings: GPUBindGroup }>();
  private readonly queued: ((encoder: GPUCommandEncoder) => void)[] = [];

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
    this.queued.push((encoder) => copyWhole(encoder, this.buffers[from], this.buffers[to]));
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

  /** Submits what is queued, and returns the buffers' contents after it. */
  read(...names: BufferName[]): Promise<ArrayBuffer[]> {
    const { device } = this.gpu;
    return this.gpu.checked(() => {
      const encoder = device.createCommandEncoder();
      for (const record of this.queued.splice(0)) record(encoder);
      const copies = names.map((name) => {
        const { size } = this.buffers[name];
        const copy =
          this.readable.get(name) ??
          device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
        this.readable.set(name, copy);
        copyWhole(encoder, this.buffers[name], copy);
        return copy;
      });
      device.queue.submit([encoder.finish()]);
      return Promise.all(copies.map(download));
    });
  }

  dispose(): void {
    for (const buffer of [...Object.values(this.buffers), ...this.readable.values()]) buffer.destroy();
  }

  private allocate(contents: Record<BufferName, Contents>): void {
    const { device, pipelines } = this.gpu;
    const { UNIFORM, STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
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
      const bindings = device.createBindGroup({
        label: name,
        layout: pipeline.getBindGroupLayout(0),
        entries,
      });
      this.kernels.set(name, { pipeline, bindings });
    }
  }
}

function copyWhole(encoder: GPUCommandEncoder, from: GPUBuffer, to: GPUBuffer): void {
  encoder.copyBufferToBuffer(from, 0, to, 0, from.size);
}

async function download(buffer: GPUBuffer): Promise<ArrayBuffer> {
  await buffer.mapAsync(GPUMapMode.READ);
  const bytes = buffer.getMappedRange().slice(0);
  buffer.unmap();
  return bytes;
}
