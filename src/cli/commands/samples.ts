import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { counted, errorAt } from '../../messages.ts';
import { printLine } from '../exit.ts';
import { makeFolder, Output } from '../files/output.ts';
import { addExamples } from '../flags/flags.ts';

async function writeSamples(folder: string): Promise<void> {
  makeFolder(folder);
  const { sampleFiles } = await import('../files/sample-files.ts');
  const files = Object.entries(await sampleFiles()).map(([name, contents]) => ({
    output: new Output(join(folder, name)),
    bytes: Buffer.from(contents),
  }));
  // Names such as face.obj may well be those of the user's own files.
  for (const { output, bytes } of files)
    if (existsSync(output.path) && !bytes.equals(readFileSync(output.path)))
      throw errorAt(output.path, 'will not overwrite it with a sample; choose another folder', 'IO');
  for (const { output, bytes } of files) await output.write(bytes);
  printLine(`${folder}: ${counted(files.length, 'file')}, which about-the-samples.txt describes`);
}

export function addSamplesCommand(program: Command): void {
  const command = program
    .command('samples')
    .summary('write the files that the examples use')
    .description(
      'Write a face, a textured vase, a folded surface and a map, with their data. No file of yours is replaced.',
    )
    .argument('<folder>', 'where to put them; it is made if need be')
    .action(writeSamples);
  addExamples(command, {
    'then run any example in the folder "try"': 'samples try',
  });
}
