import { expect, test } from 'vitest';
import { MissPool } from '../../../../src/flatten/levels/miss-pool.ts';

test('a hard piece gets what easy ones leave, but not what an unfinished one still misses', () => {
  const pool = new MissPool(0.01, 3000);
  expect(pool.shareFor(0, 1000)).toBeCloseTo(0.01);
  pool.settle(2, 1950, 5);
  expect(pool.shareFor(0, 1000)).toBeCloseTo(25 / 1050);
  pool.claim(0, 400);
  pool.claim(1, 12);
  expect(pool.shareFor(0, 1000)).toBeCloseTo(0.013, 9);
  pool.settle(1, 50, 20);
  expect(pool.shareFor(0, 1000)).toBeCloseTo(0.005, 9);
});
