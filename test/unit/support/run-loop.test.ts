import { expect, test } from 'vitest';

test('small loops never grow their memory, and a large one comes back whole', async () => {
  const memories = [];
  const { Memory } = WebAssembly;
  WebAssembly.Memory = class extends Memory {
    constructor(limits) {
      super(limits);
      memories.push(this);
    }
  };
  const { countingNumbers } = await import('../../../src/mesh/arrays.ts');
  const { groupByKey } = await import('../../../src/mesh/topology.ts');
  countingNumbers(1);
  for (let i = 0; i < 500; i++) groupByKey(countingNumbers(10_000), 10_000);
  expect(memories.map(({ buffer }) => buffer.byteLength)).toEqual([2 ** 24]);

  const { entries } = groupByKey(countingNumbers(8_000_000).reverse(), 8_000_000);
  expect(entries.every((place, key) => place === 7_999_999 - key)).toBe(true);
  expect(memories[0].buffer.byteLength).toBeGreaterThan(96e6);
  expect([...countingNumbers(3)]).toEqual([0, 1, 2]);
});
