const SOFTWARE_RENDERERS = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i;

export interface FoundAdapter {
  adapter: GPUAdapter;
  /** As much as the browser tells of it. */
  name: string;
  /** True if it runs on the CPU, and so is far slower than the CPU back end. */
  isSoftware: boolean;
}

/** The most powerful WebGPU adapter, if there is any. */
export async function findAdapter(): Promise<FoundAdapter | undefined> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) return undefined;
  // Early browsers have no `info`, and keep the fallback flag on the adapter.
  const info: Partial<GPUAdapterInfo> = adapter.info ?? {};
  const name =
    [info.vendor, info.architecture, info.description].filter(Boolean).join(' ') || 'unnamed adapter';
  const isFallback =
    info.isFallbackAdapter ?? ('isFallbackAdapter' in adapter && adapter.isFallbackAdapter === true);
  return { adapter, name, isSoftware: isFallback || SOFTWARE_RENDERERS.test(name) };
}
