import { readdir, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const FLAGS = [
  '-O3 --enable simd --noAssert --uncheckedBehavior always --use abort=',
  '--runtime stub --importMemory --noExportMemory --initialMemory 1',
].flatMap((flags) => flags.split(' '));

const SOLVER = ['sparse/wasm/index.ts'];
/** A module takes either a shared memory or a plain one, never both. */
const SHARING = '--enable threads --sharedMemory --maximumMemory 65536'.split(' ');

async function compile(entries: string[], flags: string[]): Promise<string> {
  const baseDir = fileURLToPath(new URL('..', import.meta.url));
  let binary = '';
  const { error, stderr } = await asc.main([...entries, '--baseDir', baseDir, '-o', 'out.wasm', ...flags], {
    writeFile(_name, contents): void {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`AssemblyScript failed:\n${stderr}`);
  return binary;
}

/** Compiles the wasm/ folders into a module of text, which every bundler and runtime can load unaided. */
export async function generateKernels(): Promise<void> {
  const loops = ['sparse/wasm/pattern.ts', 'sparse/wasm/write-fronts.ts'];
  for (const folder of ['optimize/wasm', 'flatten/wasm', 'sphere/wasm'])
    for (const name of await readdir(new URL(`../${folder}`, import.meta.url)))
      loops.push(`${folder}/${name}`);
  const source = [
    `export const KERNELS_BASE64: string = '${await compile(SOLVER, FLAGS)}';\n`,
    `export const SHARED_KERNELS_BASE64: string = '${await compile(SOLVER, [...FLAGS, ...SHARING])}';\n`,
    `export const LOOPS_BASE64: string = '${await compile(loops, FLAGS)}';\n`,
  ];
  await writeFile(new URL('../sparse/kernels.generated.ts', import.meta.url), source.join(''));
}
