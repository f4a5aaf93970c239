import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const FLAGS = [
  '-O3 --enable simd --noAssert --uncheckedBehavior always --use abort=',
  '--runtime stub --importMemory --noExportMemory --initialMemory 1',
].flatMap((flags) => flags.split(' '));

/** A module takes either a shared memory or a plain one, never both. */
const SHARING = '--enable threads --sharedMemory --maximumMemory 65536'.split(' ');

async function compile(flags: string[]): Promise<string> {
  const baseDir = fileURLToPath(new URL('../sparse/wasm', import.meta.url));
  let binary = '';
  const { error, stderr } = await asc.main(['index.ts', '--baseDir', baseDir, '-o', 'out.wasm', ...flags], {
    writeFile(_name, contents): void {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`AssemblyScript failed:\n${stderr}`);
  return binary;
}

/** Compiles src/sparse/wasm into a module of text, which every bundler and runtime can load unaided. */
export async function generateKernels(): Promise<void> {
  const source = [
    `export const KERNELS_BASE64: string = '${await compile(FLAGS)}';\n`,
    `export const SHARED_KERNELS_BASE64: string = '${await compile([...FLAGS, ...SHARING])}';\n`,
  ];
  await writeFile(new URL('../sparse/kernels.generated.ts', import.meta.url), source.join(''));
}
