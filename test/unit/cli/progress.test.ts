import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Progress } from '../../../src/cli/progress.ts';

let lines = [];
let now = 0;
const filled = (line) => line.match(/#/g)?.length ?? 0;

function useStderr(isTTY) {
  const write = (text) => lines.push(text.replace('\r\x1b[K', '').trim());
  vi.spyOn(process, 'stderr', 'get').mockReturnValue({ isTTY, columns: 80, write });
}

beforeEach(() => {
  lines = [];
  vi.stubEnv('TERM', 'xterm');
  // A second goes by between any two looks at the clock, so no redraw is skipped.
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('the bar grows with the steps, and neither goes back to an earlier stage nor fills up', () => {
  useStderr(true);
  const progress = new Progress(true);
  for (let step = 1; step <= 200; step++) progress.step({ stage: step === 30 ? 'flow' : 'refine', step });
  const lengths = lines.map(filled);
  expect(lengths).toHaveLength(200);
  expect(lengths).toEqual(lengths.toSorted((a, b) => a - b));
  expect(new Set(lengths).size).toBeGreaterThan(10);
  expect(lines.at(-1)).toMatch(/#-+\] refining, step 200$/);
});

test('writing counts whole megabytes, and passes on every chunk', () => {
  useStderr(true);
  const chunks = [600_000, 600_000, 2_000_000].map((length) => new Uint8Array(length));
  const passed = [...new Progress(true).writing(chunks)];
  expect(passed.map((chunk) => chunks.indexOf(chunk))).toEqual([0, 1, 2]);
  expect(lines.map((line) => line.split('] ')[1])).toEqual(['writing, 1 MB', 'writing, 3 MB']);
});

test.each([
  ['off a terminal', false, true],
  ['when it is not wanted', true, false],
])('nothing is drawn %s', (_, isTTY, isWanted) => {
  useStderr(isTTY);
  const progress = new Progress(isWanted);
  progress.step({ stage: 'flow', step: 1 });
  expect([...progress.writing([new Uint8Array(2_000_000)])]).toHaveLength(1);
  progress.clear();
  expect(lines).toEqual([]);
});
