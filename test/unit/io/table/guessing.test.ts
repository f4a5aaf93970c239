import { expect, test } from 'vitest';
import { readWeights } from '../../../../src/io/table/weights.ts';
import { failureOf } from '../../../support/failure.ts';
import { bytesOf } from '../../../support/mesh-files.ts';
import { grid } from '../../../support/meshes.ts';

const read = (header, row) =>
  readWeights(
    bytesOf([header, ...Array.from({ length: 8 }, (_, i) => row(i + 1))].join('\n')),
    'w.csv',
    grid(2),
  );

test.each([
  ['face,weight', (i) => `${i},`, /"weight" is empty/],
  ['face,importance', (i) => `${i},`, /"importance" is empty/],
  ['face,area,weight', (i) => `${i},0.${i},`, /"weight" is empty/],
  ['row,size', (i) => `${i},<${i}`, /"size" holds values such as "<1"/],
  ['face', (i) => i, /no column of numbers/],
  ['face,year', (i) => `${i},2020`, /no column of numbers/],
])('row numbers are never taken for weights: %s', async (header, row, message) => {
  expect(await failureOf(() => read(header, row))).toMatch(message);
});

test('weights that happen to count up are taken: in silence under their name, and with a warning without', async () => {
  const weights = Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8);
  expect(await read('face,weight', (i) => `${i},${i}`)).toEqual({ weights, warnings: [] });
  expect(await read('', (i) => i)).toEqual({
    weights,
    warnings: [expect.stringMatching(/as row numbers do/)],
  });
});
