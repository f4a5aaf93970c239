/** The library as it is shipped: TypeScript run directly is instrumented, and slower. */
export function loadLibrary(): Promise<typeof import('../../src/index.ts')> {
  return import(new URL('../../dist/lib/index.js', import.meta.url).href);
}
