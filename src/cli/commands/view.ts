import { join } from 'node:path';
import type { Command } from 'commander';
import { printLine } from '../exit.ts';
import { addExamples } from '../flags/flags.ts';
import { parseCount, refuseValue } from '../flags/values.ts';

const parsePort = (text: string): number =>
  parseCount(text) > 65535 ? refuseValue('at most 65535') : parseCount(text);

export function addViewCommand(program: Command): void {
  const command = program
    .command('view')
    .summary('paint, watch and remesh in a browser')
    .description('Serve the viewer on this machine only, and print its address. Ctrl-C stops it.')
    .argument('[file]', 'a mesh or a saved .equimap project to open')
    .option(
      '--port <n>',
      'the port; 0 takes any free one (default: 4710, or the next that is free)',
      parsePort,
    )
    .action(async (file: string | undefined, { port }: { port?: number }) => {
      const { startViewServer } = await import('./view-server.ts');
      // This module is part of dist/cli/main.js, whereas the one just imported is a chunk in a folder below.
      const { url } = await startViewServer(join(import.meta.dirname, '../../viewer'), file, port);
      process.stdout.write(`${url}\n`);
      if (process.stderr.isTTY) printLine('Open that address in a browser. Ctrl-C stops the viewer.');
    });
  addExamples(command, {
    'start with the sample face, or with your last work': 'view',
    'open a mesh': 'view scan.ply',
  });
}
