// Runs in the page. The software adapter takes seconds to compile the kernels for a device, so most runs borrow one.

let kept: Promise<GPUDevice> | undefined;

function withKeptPipelines(device: GPUDevice): GPUDevice {
  const compile = device.createComputePipelineAsync.bind(device);
  const pipelines: Record<string, Promise<GPUComputePipeline>> = {};
  device.createComputePipelineAsync = (descriptor) => {
    pipelines[descriptor.compute.entryPoint] ??= compile(descriptor);
    return pipelines[descriptor.compute.entryPoint];
  };
  return device;
}

/** The device that `request` gave the first time. Destroying it ends only this loan, and resolves its `lost`. */
export async function lendDevice(request: () => Promise<GPUDevice>): Promise<GPUDevice> {
  kept ??= request().then(withKeptPipelines);
  const { promise, resolve } = Promise.withResolvers();
  return Object.defineProperties(await kept, {
    lost: { value: promise, configurable: true },
    destroy: { value: () => resolve({ reason: 'destroyed', message: '' }), configurable: true },
  });
}
