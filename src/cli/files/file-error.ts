import { getSystemErrorMap } from 'node:util';
import { EquimapError } from '../../errors.ts';

/** Turns what the file system threw into a message about `path`. Anything else is passed on as it is. */
export function fileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const plainer: Record<string, string> = {
    EISDIR: 'it is a folder',
    ENOENT: action === 'read' ? 'no such file' : 'its folder does not exist',
  };
  const cause = plainer[code ?? ''] ?? getSystemErrorMap().get(errno)?.[1] ?? code;
  return new EquimapError('IO', `${path}: cannot ${action}: ${cause}`, { cause: error });
}
