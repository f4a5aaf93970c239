import { dirname, join } from 'node:path';
import type { BakedTexture } from '../atlas/types.ts';
import { invalidOption, quoteAll, within } from '../messages.ts';
import type { NamedBytes } from '../support/bytes.ts';
import { asFlags, EXIT, printLine } from './exit.ts';
import { onDisk, readInput } from './files/input.ts';
import { type Contents, isWhole, Output } from './files/output.ts';
import { Progress } from './progress.ts';

/** The flags of every command that writes a file; see `addOutputFlags`. */
export interface JobFlags {
  output: string;
  json?: boolean;
  quiet?: boolean;
}

export interface Outcome {
  /** None for a series, whose files are all companions. */
  contents?: Contents;
  /** Files that belong beside the output, such as its textures. */
  companions?: NamedBytes[];
  /** What `--json` prints. */
  report: { converged: boolean; warnings: string[]; textures?: BakedTexture[] };
  /** Advice, which `--quiet` leaves out. */
  notes?: string[];
  /** A few words on the result, for the closing line. */
  summary: string;
}

/** An outcome before its command has summed it up. */
export type Written = Omit<Outcome, 'summary'>;

/** What a command's work can call on. */
export interface Job {
  progress: Progress;
  /** Reads an input, which the output may then not replace. */
  read(path: string): Promise<Uint8Array>;
  /** Adds to the report's warnings. They are printed at the end, so that a failure stays one line. */
  warn(...warnings: string[]): void;
}

/** Names a file in the errors of `work`, unless they are about an option. */
export const concerning = <Result>(
  file: string,
  work: () => Promise<Result>,
  values = file,
): Promise<Result> =>
  within((code) => code !== 'INVALID_OPTION' && (code === 'INVALID_VALUES' ? values : file), work);

/** Writes the output and its companions, all or none. Those may not replace the `inputs` either. */
async function writeFiles(job: Job, output: Output, outcome: Outcome, inputs: string[]): Promise<void> {
  const { contents, companions = [] } = outcome;
  const names = quoteAll(companions.map(({ name }) => name));
  if (names && !output.isFile)
    job.warn(`${output.path}: left out ${names}, since only a file can have others beside it`);
  const beside = output.isFile
    ? companions.map(({ name }) => new Output(join(dirname(output.path), name)))
    : [];
  for (const file of beside) for (const input of inputs) file.protect(input);
  const writeFrom = async (i: number): Promise<void> =>
    beside[i]?.write(companions[i].bytes, () => writeFrom(i + 1));
  process.setMaxListeners(0);
  if (contents === undefined) return writeFrom(0);
  // Anything but a file may lead to the terminal, where the bar would land among the contents.
  const watched = output.isFile && !isWhole(contents) ? job.progress.writing(contents) : contents;
  return output.write(watched, () => writeFrom(0));
}

function printOutcome(flags: JobFlags, { report, notes = [], summary }: Outcome, earlier: string[]): void {
  const warnings = [...new Set([...earlier, ...report.warnings])].map(asFlags);
  for (const warning of warnings) printLine(`warning: ${warning}`);
  const errors = (report.textures ?? []).map(({ name, psnr }) => `, ${name} ${psnr.toFixed(1)} dB`);
  const closing = `${flags.output}: ${summary}${errors.join('')}, ${process.uptime().toFixed(1)} s`;
  for (const line of flags.quiet ? [] : [...notes.map((note) => `note: ${note}`), closing]) printLine(line);
  if (flags.json) process.stdout.write(`${JSON.stringify({ ...report, warnings })}\n`);
}

/** Checks the output, does the work, writes the result, reports on it and sets the exit code. */
export async function runJob(flags: JobFlags, work: (job: Job) => Promise<Outcome>): Promise<void> {
  const output = new Output(flags.output);
  if (flags.json && output.isStdout)
    throw invalidOption('--json needs stdout for itself; write the output to a file');
  const progress = new Progress(!flags.quiet);
  const [warnings, inputs]: string[][] = [[], []];
  const read = (path: string): Promise<Uint8Array> => {
    progress.show('reading');
    onDisk('read', path, () => output.protect(path));
    inputs.push(path);
    return readInput(path);
  };
  const job: Job = { progress, read, warn: (...more) => warnings.push(...more) };
  try {
    const outcome = await work(job);
    progress.show('writing', 1);
    if (output.isStdout) progress.clear();
    await writeFiles(job, output, outcome, inputs);
    progress.clear();
    printOutcome(flags, outcome, warnings);
    process.exitCode = outcome.report.converged ? EXIT.done : EXIT.inexact;
  } finally {
    progress.clear();
  }
}
