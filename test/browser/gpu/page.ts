// Runs in the page: whole flattenings, watched through WebGPU's own prototypes.
import { flattenSteps } from '../../../src/api/flatten.ts';
import { describeAdapter, rememberTiming } from '../../../src/engine/accelerator.ts';
import { createAccelerator } from '../../../src/gpu/accelerator.ts';
import { bump, disk, diskWithHoles, torus } from '../../support/meshes.ts';
import { flowProblem } from './kernel-errors.ts';
import { lendDevice } from './lent-device.ts';

export { breakdowns, iterationCounts, kernelErrors, stepErrors } from './kernel-errors.ts';

const MESHES = {
  hill: () => disk(701, { height: bump }),
  holes: () => diskWithHoles(601, { height: bump }),
  torus: () => torus(23, 11),
};

const devices: GPUDevice[] = [];
const calls = { submit: 0, mapAsync: 0, dispatchWorkgroups: 0 };
let spoilDevice: ((device: GPUDevice) => void) | undefined;
let needsOwnDevice = false;
let onNextRead: (() => void) | undefined;

function watch(prototype, name: string, after: (result) => void): void {
  const original = prototype[name];
  prototype[name] = function (...parameters) {
    const result = original.apply(this, parameters);
    after(result);
    return result;
  };
}

if (navigator.gpu) {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = function (descriptor) {
    const request = () => requestDevice.call(this, descriptor);
    return needsOwnDevice ? request() : lendDevice(request);
  };
  watch(GPUAdapter.prototype, 'requestDevice', async (request) => {
    devices.push(await request);
    spoilDevice?.(devices.at(-1));
  });
  watch(GPUQueue.prototype, 'submit', () => calls.submit++);
  watch(GPUBuffer.prototype, 'mapAsync', () => {
    calls.mapAsync++;
    onNextRead?.();
    onNextRead = undefined;
  });
  watch(GPUComputePassEncoder.prototype, 'dispatchWorkgroups', () => calls.dispatchWorkgroups++);
}

/** A run with any of these has a device of its own. */
const FAULTS = {
  none: {},
  destroyBetweenSteps: { atStep: 2, act: () => devices.at(-1).destroy() },
  destroyDuringStep: {
    atStep: 2,
    act: () => {
      onNextRead = () => devices.at(-1).destroy();
    },
  },
  smallLimit: {
    onDevice: (device) =>
      Object.defineProperty(device, 'limits', {
        value: { maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 1024 },
      }),
  },
  invalidCommands: {
    onDevice: (device) => {
      const create = device.createBuffer.bind(device);
      device.createBuffer = (descriptor) =>
        create({ ...descriptor, size: descriptor.label === 'rows' ? 4 : descriptor.size });
    },
  },
};

export async function run(mesh, options, faultName?: keyof typeof FAULTS) {
  const fault = FAULTS[faultName];
  [spoilDevice, needsOwnDevice] = [fault?.onDevice, fault !== undefined];
  Object.assign(calls, { submit: 0, mapAsync: 0, dispatchWorkgroups: 0 });
  const firstDevice = devices.length;
  const flow: { backend: string; error: number }[] = [];
  const steps = flattenSteps(MESHES[mesh]?.() ?? mesh, options);
  let next = await steps.next();
  for (; !next.done; next = await steps.next()) {
    const { stage, backend, error } = next.value;
    if (stage === 'flow' && flow.push({ backend, error }) === fault?.atStep) fault.act();
  }
  [spoilDevice, needsOwnDevice] = [undefined, false];
  // This would hang if a run left its device open.
  await Promise.all(devices.slice(firstDevice).map((device) => device.lost));
  return { report: next.value.report, flow, calls, devices: devices.length - firstDevice };
}

/** Opens flows on one accelerator, and tells how many devices it had asked for after each. */
export async function devicesAcrossFlows(): Promise<number[]> {
  const accelerator = createAccelerator();
  const firstDevice = devices.length;
  const counts: number[] = [];
  needsOwnDevice = true;
  for (const loseFirst of [false, false, true]) {
    if (loseFirst) devices.at(-1).destroy();
    if (loseFirst) await devices.at(-1).lost;
    const flow = await accelerator.open(flowProblem(37));
    await flow.paperStep(0.1);
    flow.dispose();
    counts.push(devices.length - firstDevice);
  }
  needsOwnDevice = false;
  accelerator.dispose();
  return counts;
}

/** The first request for a device is refused. Tells how each of two flows then fared. */
export async function flowsAfterRefusal(): Promise<string[]> {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = () => {
    GPUAdapter.prototype.requestDevice = requestDevice;
    return Promise.reject(new Error('busy'));
  };
  const accelerator = createAccelerator();
  const open = () =>
    accelerator.open(flowProblem(37)).then(
      ({ name }) => name,
      ({ message }) => message,
    );
  const outcomes = [await open(), await open()];
  accelerator.dispose();
  return outcomes;
}

/** The refusal of a problem that claims this many vertices. */
export async function refusalOf(size: number): Promise<string> {
  const [accelerator, problem] = [createAccelerator(), flowProblem(37)];
  const refusal = await accelerator
    .open({ ...problem, pattern: { ...problem.pattern, size } })
    .catch(({ message }) => message);
  accelerator.dispose();
  return refusal;
}

/** Runs `work` while the browser's own adapter describes itself as told. */
async function asAdapter({ vendor = '', isFallbackAdapter = false, feature = 'none' }, work) {
  const { requestAdapter } = GPU.prototype;
  GPU.prototype.requestAdapter = async function (options) {
    return Object.defineProperties(await requestAdapter.call(this, options), {
      info: { value: { vendor, architecture: '', description: '', isFallbackAdapter } },
      features: { value: new Set([feature]) },
    });
  };
  return work().finally(() => {
    GPU.prototype.requestAdapter = requestAdapter;
  });
}

/** A default run on one described adapter, after a timing of another, or of the same. */
export async function runDescribed(adapter, timed, timing) {
  await caches.delete('equimap');
  if (timed) await asAdapter(timed, async () => rememberTiming(await describeAdapter(), timing));
  return asAdapter(adapter, () => run('hill', {}));
}
