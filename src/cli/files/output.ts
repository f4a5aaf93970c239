import * as fs from 'node:fs';
import { open, rename, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { extensionOf } from '../../io/signatures.ts';
import { errorAt, invalidOption } from '../../messages.ts';
import { STOP_SIGNALS } from '../exit.ts';
import { fileError, onDisk } from './input.ts';

export type Contents = string | Uint8Array | Iterable<Uint8Array>;

export const isWhole = (contents: Contents): contents is string | Uint8Array =>
  typeof contents === 'string' || contents instanceof Uint8Array;

const BATCH_BYTES = 1 << 20;
const STDOUT = '-';

const statsOf = (path: string): fs.BigIntStats | undefined =>
  fs.statSync(path, { bigint: true, throwIfNoEntry: false });

const isSameFile = (a?: fs.BigIntStats, b?: fs.BigIntStats): boolean =>
  !!a && !!b && a.dev === b.dev && a.ino === b.ino;

/** FreeSurfer names a surface by its hemisphere and its kind, such as lh.sphere. */
const FREESURFER = /(^|[/\\])[lr]h\.[^/\\]+$|\.(white|pial|inflated|sphere|orig|smoothwm|surf|flat|reg)$/i;

export const extensionsOf = (formats: readonly string[]): string =>
  formats.map((format) => (format === 'freesurfer' ? 'lh.*' : `.${format}`)).join(', ');

/** The format that an output's name asks for. A name without an extension, such as /dev/null, gets the first. */
export function outputFormat<Format extends string>(path: string, formats: readonly Format[]): Format {
  const name = extensionOf(path) ? path.toLowerCase() : `.${formats[0]}`;
  const [format] = formats.filter((known) => name.endsWith(`.${known}`)).sort((a, b) => b.length - a.length);
  const isOtherFormat = /\.(annot|label|mg[hz]|gz|txt|svg|png|pdf|jpe?g|gltf|vtu)$/.test(name);
  const found =
    format ?? formats.find((known) => known === 'freesurfer' && FREESURFER.test(name) && !isOtherFormat);
  if (found) return found;
  throw invalidOption(`${path}: cannot write this format; end the name in one of ${extensionsOf(formats)}`);
}

export function makeFolder(path: string): void {
  onDisk('write', path, () => fs.mkdirSync(path, { recursive: true }));
}

/** Where a chain of symbolic links ends, whether or not there is a file there yet. */
function followLinks(path: string): string {
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path))) : path;
}

/** Joins small pieces, because each write is a trip to another thread. */
function* batches(contents: Contents): Generator<string | Uint8Array> {
  if (isWhole(contents)) return yield contents;
  let batch: Uint8Array[] = [];
  let size = 0;
  for (const chunk of contents) {
    batch.push(chunk);
    size += chunk.length;
    if (size < BATCH_BYTES) continue;
    yield Buffer.concat(batch);
    [batch, size] = [[], 0];
  }
  yield Buffer.concat(batch);
}

/** Runs `work`, and removes `path` afterwards, also if a signal ends the process meanwhile. */
async function withTemporary(path: string, work: () => Promise<void>): Promise<void> {
  const cleanUp = (): void => {
    fs.rmSync(path, { force: true });
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    await work();
  } finally {
    cleanUp();
  }
}

/** A file to be written: checked now, so that no work is wasted, and later written whole or not at all. */
export class Output {
  /** Also under a name such as /dev/stdout. It is added to, never replaced: the shell may be appending. */
  readonly isStdout: boolean;
  private readonly existing: fs.BigIntStats | undefined;
  /** The file to replace; undefined for a device or a pipe, which is written in place. */
  private readonly target: string | undefined;

  constructor(readonly path: string) {
    try {
      const stdout = fs.fstatSync(1, { bigint: true });
      this.existing = path === STDOUT ? stdout : statsOf(path);
      this.isStdout = path === STDOUT || (isSameFile(this.existing, stdout) && !stdout.isCharacterDevice());
      if (this.isStdout) return;
      if (this.existing?.isDirectory() || /(^|[/\\])$/.test(path))
        throw errorAt(path || '""', 'cannot write: it is a folder; give the name of a file', 'IO');
      if (this.existing) fs.accessSync(path, fs.constants.W_OK);
      this.target = this.existing?.isFile() === false ? undefined : followLinks(path);
      if (this.target) fs.accessSync(dirname(this.target), fs.constants.W_OK | fs.constants.X_OK);
    } catch (error) {
      throw fileError(error, 'write', path);
    }
  }

  /** Whether it is a file in a folder, which can have others beside it. */
  get isFile(): boolean {
    return this.target !== undefined;
  }

  /** Throws if writing would destroy `input`, under whatever name or link it is reached. */
  protect(input: string): void {
    const { existing, path } = this;
    if (existing?.isFile() && isSameFile(existing, statsOf(input)))
      throw errorAt(path, `will not overwrite the input ${input}; choose another output`, 'IO');
  }

  /** `meanwhile` runs once the contents are on disk and before they take their name, so its failure leaves nothing. */
  async write(contents: Contents, meanwhile?: () => Promise<void>): Promise<void> {
    const { target } = this;
    try {
      if (this.isStdout) return await pipeline(batches(contents), process.stdout, { end: false });
      if (target === undefined) return await this.fill(this.path, 'w', contents);
      // The name need not be secret, since 'wx' opens no file that is there, and node:crypto is slow to load.
      const temporary = join(
        dirname(target),
        `.equimap-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`,
      );
      await withTemporary(temporary, async () => {
        await this.fill(temporary, 'wx', contents);
        await meanwhile?.();
        await rename(temporary, target);
      });
    } catch (error) {
      // A reader that has seen enough, such as `head`, is no failure.
      if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileError(error, 'write', this.path);
    }
  }

  private async fill(path: string, flags: 'w' | 'wx', contents: Contents): Promise<void> {
    const { existing } = this;
    const file = await open(path, flags);
    try {
      // Some file systems have no permissions to set.
      if (existing?.isFile()) await file.chmod(Number(existing.mode) & 0o777).catch(() => {});
      await writeFile(file, batches(contents));
      // Without this, a crash could leave the new name on an empty file and the old contents gone.
      if (existing?.isFile()) await file.datasync();
    } finally {
      await file.close();
    }
  }
}
