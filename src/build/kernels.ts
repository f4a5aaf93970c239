// Compiles the wasm/ folders into modules of text, which every bundler and runtime can load unaided.

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { classOf, interfaceOf, kernelsOf, type Module, wrappersOf } from './wrappers.ts';

const SOURCE = new URL('..', import.meta.url);
const FLAGS = '-O3 --enable simd --runtime stub --importMemory --noExportMemory --initialMemory 1';
const UNCHECKED = `${FLAGS} --noAssert --uncheckedBehavior always --use abort=`;
/** A module takes either a shared memory or a plain one, never both. */
const SHARED = `${UNCHECKED} --enable threads --sharedMemory --maximumMemory 65536`;
const SOLVER = 'sparse/wasm/solver.ts';
/** These keep arrays from call to call, so each has a memory to itself, and a collector. */
const CLASSES = { Remesher: 'remesh/wasm/remesher.ts', Fitter: 'atlas/wasm/fitter.ts' };

const at = (path: string): URL => new URL(path, SOURCE);
const entries = (): string[] =>
  readdirSync(SOURCE)
    .map((part) => `${part}/wasm/kernels.ts`)
    .filter((path) => existsSync(at(path)))
    .sort();

/** A digest of the flags, the compiler's version, and every file that the entries reach. */
function digestOf(paths: string[], flags: string[]): string {
  const hash = createHash('sha256').update(flags.join());
  hash.update(readFileSync(at('../node_modules/assemblyscript/package.json')));
  const files = new Set(paths.map((path) => at(path).href));
  for (const file of files) {
    const text = readFileSync(new URL(file), 'utf8');
    hash.update(text);
    for (const [, path] of text.matchAll(/ from '(\..*)';/g)) files.add(new URL(`${path}.ts`, file).href);
  }
  return hash.digest('hex');
}

async function compile(paths: string[], flags: string): Promise<string> {
  const { default: asc } = await import('assemblyscript/asc');
  const args = [...paths, '--baseDir', fileURLToPath(SOURCE), '-o', 'out.wasm', ...flags.split(' ')];
  let binary = '';
  const { error, stderr } = await asc.main(args, {
    writeFile(_name, contents): void {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`AssemblyScript failed:\n${stderr}`);
  return binary;
}

/** Writes a constant for each of the `builds`, unless nothing that goes into them has changed. */
async function build(output: string, paths: string[], builds: Record<string, string>): Promise<void> {
  let text = `// ${digestOf(paths, Object.entries(builds).flat())}\n`;
  if (existsSync(at(output)) && readFileSync(at(output), 'utf8').startsWith(text)) return;
  for (const [name, flags] of Object.entries(builds))
    text += `export const ${name} = '${await compile(paths, flags)}';\n`;
  writeFileSync(at(output), text);
}

function write(entry: string, module: Module): void {
  for (const [ending, text] of Object.entries(module))
    writeFileSync(at(entry.replace(/ts$/, `generated.${ending}`)), text);
}

/** Compiles all but the solver, which has no arrays to check, only addresses. */
async function buildKernels(stem: string, flags: string): Promise<void> {
  await build(`support/wasm/${stem}.generated.js`, entries(), { BASE64: flags });
  for (const entry of Object.values(CLASSES)) {
    const output = entry.replace(/\w+\.ts$/, `${stem}.generated.js`);
    await build(output, [entry, 'support/wasm/collecting.ts'], { BASE64: flags.replace('stub', 'minimal') });
  }
}

export async function generateKernels(): Promise<void> {
  for (const entry of entries()) {
    const kernels = kernelsOf(at(entry));
    if (kernels.length > 0) write(entry, wrappersOf('kernels.generated', kernels));
  }
  write('support/wasm/module.ts', { 'd.ts': 'export const BASE64: string;\n' });
  const constants = 'export const BASE64: string, SHARED_BASE64: string;';
  write(SOLVER, interfaceOf('solver.generated', kernelsOf(at(SOLVER)), constants));
  for (const [name, entry] of Object.entries(CLASSES))
    write(entry, classOf(`${name.toLowerCase()}.generated`, name, kernelsOf(at(entry))));
  await buildKernels('module', UNCHECKED);
  await build('sparse/wasm/solver.generated.js', [SOLVER], { BASE64: UNCHECKED, SHARED_BASE64: SHARED });
}

/** The same kernels with bounds checks, for the unit tests. */
export const generateCheckedKernels = (): Promise<void> => buildKernels('checked', FLAGS);
