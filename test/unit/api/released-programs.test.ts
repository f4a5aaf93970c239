import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/manual.ts';

const PROGRAMS = join(ROOT, 'test/fixtures/programs');

test('a program written against each release still compiles', async () => {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const result = await promisify(execFile)(process.execPath, [tsc, '-p', PROGRAMS]).catch((error) => error);
  expect(result).toEqual({ stdout: '', stderr: '' });
});

// Each program throws if what it counts on is no longer so.
test.each(readdirSync(PROGRAMS).filter((name) => name.endsWith('.ts')))('%s still runs', async (name) => {
  await expect(import(join(PROGRAMS, name))).resolves.toBeDefined();
});
