import { readdir, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const SOURCE = new URL('..', import.meta.url);
const FLAGS = [
  '-O3 --enable simd --noAssert --uncheckedBehavior always --use abort=',
  '--runtime stub --importMemory --noExportMemory --initialMemory 1',
].flatMap((flags) => flags.split(' '));

const SOLVER = ['sparse/wasm/index.ts'];
/** A module takes either a shared memory or a plain one, never both. */
const SHARING = '--enable threads --sharedMemory --maximumMemory 65536'.split(' ');

async function compile(entries: string[], flags: string[]): Promise<string> {
  const baseDir = fileURLToPath(SOURCE);
  let binary = '';
  const { error, stderr } = await asc.main([...entries, '--baseDir', baseDir, '-o', 'out.wasm', ...flags], {
    writeFile(_name, contents): void {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`AssemblyScript failed:\n${stderr}`);
  return binary;
}

/** Compiles the wasm/ folders into modules of text, which every bundler and runtime can load unaided. */
export async function generateKernels(): Promise<void> {
  const loops = (await readdir(SOURCE, { recursive: true }))
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('/wasm/loops.ts'));
  const constant = async (name: string, entries: string[], flags: string[]): Promise<string> =>
    `export const ${name}_BASE64: string = '${await compile(entries, flags)}';\n`;
  await writeFile(
    new URL('support/loops.generated.ts', SOURCE),
    await constant('LOOPS', loops.sort(), FLAGS),
  );
  await writeFile(new URL('sparse/kernels.generated.ts', SOURCE), [
    await constant('KERNELS', SOLVER, FLAGS),
    await constant('SHARED_KERNELS', SOLVER, [...FLAGS, ...SHARING]),
  ]);
}
