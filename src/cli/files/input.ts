import { type FileHandle, open } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { checkByteCount } from '../../io/signatures.ts';
import { EquimapError, explaining } from '../../messages.ts';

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

export const onDisk = <Result>(action: 'read' | 'write', path: string, work: () => Result): Result =>
  explaining(work, (error) => fileError(error, action, path));

/** A pipe does not tell its size, so it is held to the limit as it is read. */
async function readStream(file: FileHandle, path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file.createReadStream({ autoClose: false, highWaterMark: 1 << 20 })) {
    size += chunk.length;
    checkByteCount(size, path);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A whole file. One past the limit is refused before it is read. */
export async function readInput(path: string): Promise<Uint8Array> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    const stats = await file.stat();
    checkByteCount(stats.size, path);
    return stats.isFile() ? await file.readFile() : await readStream(file, path);
  } catch (error) {
    throw fileError(error, 'read', path);
  } finally {
    await file?.close();
  }
}
