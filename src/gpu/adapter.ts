const SOFTWARE_RENDERERS = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i;

export interface FoundAdapter {
  entry: GPU;
  adapter: GPUAdapter;
  /** As much as the browser tells of it. */
  name: string;
  /** What tells it from the machine's other adapters: its name, or for want of one its limits and features. */
  identity: string;
  /** True if it runs on the CPU, and so is far slower than the CPU back end. */
  isSoftware: boolean;
}

/** Named apart from its import, so that bundlers leave it alone. */
const NODE_PACKAGE = 'webgpu';

async function findEntry(): Promise<GPU | undefined> {
  if (globalThis.navigator?.gpu || !('process' in globalThis)) return globalThis.navigator?.gpu;
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ NODE_PACKAGE)).create([]);
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    throw new Error(
      code === 'ERR_MODULE_NOT_FOUND'
        ? `Node has no WebGPU of its own; add it with "npm install ${NODE_PACKAGE}"`
        : `the package ${NODE_PACKAGE} could not be loaded (${message.split('\n')[0]})`,
    );
  }
}

function capabilities({ limits, features }: GPUAdapter): string {
  const described = [...features].sort();
  // The limits are getters of a prototype, which `Object.entries` does not see.
  for (const name in limits) described.push(`${name} ${limits[name as keyof GPUSupportedLimits]}`);
  return described.join(', ');
}

/** The most powerful WebGPU adapter, if there is any. */
export async function findAdapter(): Promise<FoundAdapter | undefined> {
  const entry = await findEntry();
  const adapter = await entry?.requestAdapter({ powerPreference: 'high-performance' });
  if (!entry || !adapter) return undefined;
  // Early browsers have no `info`, and keep the fallback flag on the adapter.
  const info: Partial<GPUAdapterInfo> = adapter.info ?? {};
  const name = [info.vendor, info.architecture, info.description].filter(Boolean).join(' ');
  const isFallback =
    info.isFallbackAdapter ?? ('isFallbackAdapter' in adapter && adapter.isFallbackAdapter === true);
  return {
    entry,
    adapter,
    name: name || 'unnamed adapter',
    identity: name || capabilities(adapter),
    isSoftware: isFallback || SOFTWARE_RENDERERS.test(name),
  };
}
