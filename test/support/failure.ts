import { expect } from 'vitest';
import { EquimapError } from '../../src/messages.ts';

/** The typed, one-line error that `work` must end in, as "CODE message". */
export async function failureOf(work: () => unknown) {
  const error = await (async () => work())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(EquimapError);
  expect(error.message).not.toMatch(/[\r\n]/);
  return `${error.code} ${error.message}`;
}
