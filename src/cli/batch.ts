// Several inputs and a folder to write them to. Each gets a process of its own, which is this command again: so all
// cores work, memory is given back after each, and not even a crash stops the rest.

import { type ChildProcess, execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import type { Command } from 'commander';
import { extensionOf } from '../io/signatures.ts';
import { counted, invalidOption, oneOf } from '../messages.ts';
import { EXIT, printLine, STOP_SIGNALS } from './exit.ts';
import { makeFolder, Output } from './files/output.ts';
import { addOutputFlags } from './flags/flags.ts';
import type { PopulationFlags } from './flags/population-flags.ts';
import { type Job, type JobFlags, type Outcome, runJob } from './job.ts';

/** The variable that tells such a process which input and output are its own. */
const TASK = 'EQUIMAP_BATCH_TASK';
const MESH_ENDING = /\.(obj|off|ply|stl|gltf|glb|gii|gii\.gz|vt[kpu])$/i;

interface Task {
  input: string;
  output: string;
}

/** The flags that every command on meshes has. All but unwrap take `pins`. */
export type MeshFlags = JobFlags & PopulationFlags & { pins?: string };

interface BatchFlags extends JobFlags {
  format?: string;
}

const isWritten = (code: unknown): boolean => code === EXIT.done || code === EXIT.inexact;

/** An output keeps its input's name, and its format if that can be written. */
function planTasks(inputs: string[], flags: BatchFlags, formats: readonly string[]): Task[] {
  const { output: folder, format } = flags;
  if (format !== undefined) oneOf('--format', format, formats);
  const taken = new Map<string, string>();
  return inputs.map((input) => {
    const own = formats.find((known) => known === extensionOf(input).replace('gltf', 'glb'));
    const output = join(folder, `${basename(input).replace(MESH_ENDING, '')}.${format ?? own ?? formats[0]}`);
    // Many file systems do not tell upper case from lower.
    const rival = taken.get(output.toLowerCase());
    if (rival !== undefined)
      throw invalidOption(`${rival} and ${input} would both be written to ${output}; run them apart`);
    taken.set(output.toLowerCase(), input);
    return { input, output };
  });
}

/** Runs one task, passes on what it prints, and gives its exit code. */
async function runTask(task: Task, { json }: BatchFlags, running: Set<ChildProcess>): Promise<number> {
  const args = [...process.execArgv, ...process.argv.slice(1)];
  const options = { env: { ...process.env, [TASK]: JSON.stringify(task) }, maxBuffer: Infinity };
  const [code, stdout, stderr] = await new Promise<[unknown, string, string]>((resolve) => {
    const child = execFile(process.execPath, args, options, (error, ...printed) => {
      running.delete(child);
      resolve([error ? (error.signal ?? error.code) : EXIT.done, ...printed]);
    });
    running.add(child);
  });
  const isCrash = !Object.values<unknown>(EXIT).includes(code);
  const lines = isCrash
    ? [`error: ended by ${code}, perhaps for lack of memory`]
    : stderr.split('\n').filter(Boolean);
  for (const line of lines) {
    const isNamed = line.includes(task.input) || line.includes(task.output);
    printLine(isNamed ? line : line.replace(/^(\w+: )?/, (kind) => `${kind}${task.input}: `));
  }
  const error = lines.findLast((line) => line.startsWith('error: '))?.slice('error: '.length);
  const report = isWritten(code) && json ? { ...task, ...JSON.parse(stdout) } : { input: task.input, error };
  if (json) process.stdout.write(`${JSON.stringify(report)}\n`);
  return isCrash ? EXIT.failed : (code as number);
}

async function runBatch(inputs: string[], flags: BatchFlags, formats: readonly string[]): Promise<void> {
  const tasks = planTasks(inputs, flags, formats);
  makeFolder(flags.output);
  const running = new Set<ChildProcess>();
  for (const signal of STOP_SIGNALS) {
    process.once(signal, () => {
      for (const child of running) child.kill(signal);
      process.kill(process.pid, signal);
    });
  }
  const [waiting, codes] = [tasks.values(), [] as number[]];
  const work = async (): Promise<void> => {
    for (const task of waiting) codes.push(await runTask(task, flags, running));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  const written = `${codes.filter(isWritten).length} of ${counted(tasks.length, 'file')}`;
  if (!flags.quiet) printLine(`${flags.output}: wrote ${written}, ${process.uptime().toFixed(1)} s`);
  process.exitCode =
    [EXIT.failed, EXIT.usage, EXIT.inexact].find((code) => codes.includes(code)) ?? EXIT.done;
}

/** Gives a command its list of inputs, the flags of its output, and its action. */
export function addMeshAction<Flags extends JobFlags>(
  command: Command,
  formats: readonly string[],
  work: (job: Job, path: string, flags: Flags) => Promise<Outcome>,
  [argument, inputHelp] = ['<mesh...>', 'an OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer file'],
): Command {
  addOutputFlags(command.argument(argument, inputHelp), formats);
  const help = "with -o FOLDER/, the format to write there, such as glb (default: each input's own)";
  return command.option('--format <ending>', help).action((inputs: string[], flags: Flags & BatchFlags) => {
    const task: Task | undefined = JSON.parse(process.env[TASK] ?? 'null') ?? undefined;
    if (!task && /[/\\]$/.test(flags.output)) return runBatch(inputs, flags, formats);
    if (!task && inputs.length > 1)
      throw invalidOption(
        `${counted(inputs.length, 'input')} were given; for several, give -o a folder that ends in /`,
      );
    if (!task && flags.format)
      throw invalidOption("--format is for -o FOLDER/; a file's name gives its format");
    const { input, output } = task ?? { input: inputs[0], output: flags.output };
    // An output may be a link to another of the inputs.
    for (const other of task ? inputs : [])
      if (statSync(other, { throwIfNoEntry: false })) new Output(output).protect(other);
    return runJob({ ...flags, output }, (job) => work(job, input, { ...flags, output }));
  });
}
