import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';

test('small loops never grow their memory, and a large one comes back whole', async () => {
  const memories = [];
  const { Memory } = WebAssembly;
  // Other test files may have loaded the kernels already.
  vi.resetModules();
  onTestFinished(() => {
    WebAssembly.Memory = Memory;
  });
  WebAssembly.Memory = class extends Memory {
    constructor(limits) {
      super(limits);
      memories.push(this);
    }
  };
  const { countingNumbers } = await import('../../../src/support/arrays.ts');
  const { groupByKey } = await import('../../../src/mesh/topology.ts');
  groupByKey([0], 1);
  for (let i = 0; i < 500; i++) groupByKey(countingNumbers(10_000), 10_000);
  expect(memories.map(({ buffer }) => buffer.byteLength)).toEqual([2 ** 24]);

  const { entries } = groupByKey(countingNumbers(8_000_000).reverse(), 8_000_000);
  expect(entries.every((place, key) => place === 7_999_999 - key)).toBe(true);
  expect(memories[0].buffer.byteLength).toBeGreaterThan(96e6);
  expect([...groupByKey([0, 1, 2], 3).entries]).toEqual([0, 1, 2]);
});

test('the unit tests check bounds, and a trap is not reported as a lack of memory', async () => {
  const { signedAreas } = await import('../../../src/mesh/geometry.ts');
  const { groupByKey } = await import('../../../src/mesh/topology.ts');
  const points = Float64Array.of(0, 0, 1, 0, 0, 1);
  expect(() => signedAreas(points, Uint32Array.of(0, 1, 3))).toThrow(
    new WebAssembly.RuntimeError('the kernel signedAreas failed: Index out of range'),
  );
  expect(() => groupByKey([], -2)).toThrow(/groupByKey failed: Invalid length/);
  expect(() => groupByKey([], 2 ** 30)).toThrow(new RangeError('WebAssembly could not allocate more memory'));
  expect([...signedAreas(points, Uint32Array.of(0, 1, 2))]).toEqual([0.5]);
});

test('each declaration of a wrapper is mapped to its kernel', () => {
  const folder = new URL('../../../src/flatten/wasm/', import.meta.url);
  const read = (name) => readFileSync(new URL(name, folder), 'utf8');
  const map = new SourceMap(JSON.parse(read('kernels.generated.d.ts.map')));
  const lines = [...read('kernels.generated.d.ts').split('\n').entries()];
  const declared = lines.filter(([, text]) => text.startsWith('export function '));
  expect(declared.length).toBeGreaterThan(20);
  for (const [line, text] of declared) {
    const { originalSource, originalLine, originalColumn } = map.findEntry(line, 16);
    const there = read(originalSource).split('\n')[originalLine].slice(originalColumn);
    expect(there.split('(')[0]).toBe(text.slice(16).split('(')[0]);
  }
});
