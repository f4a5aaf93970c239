import { expect, test } from 'vitest';
import { OutlierBudget } from '../../../../src/flatten/levels/pieces.ts';

test('a hard piece gets the outliers that easy ones leave, but not those that an unfinished one still has', () => {
  const budget = new OutlierBudget(0.01, 3000);
  expect(budget.shareFor(0, 1000)).toBeCloseTo(0.01);
  budget.settle(2, 1950, 5);
  expect(budget.shareFor(0, 1000)).toBeCloseTo(25 / 1050);
  budget.claim(0, 400);
  budget.claim(1, 12);
  expect(budget.shareFor(0, 1000)).toBeCloseTo(0.013, 9);
  budget.settle(1, 50, 20);
  expect(budget.shareFor(0, 1000)).toBeCloseTo(0.005, 9);
});
