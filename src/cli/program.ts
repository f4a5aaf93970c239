import { Command } from 'commander';
import { description, version } from '../../package.json';
import { addCartogramCommand } from './commands/cartogram.ts';
import { addFlattenCommand } from './commands/flatten.ts';
import { addRemeshCommand } from './commands/remesh.ts';
import { addSamplesCommand } from './commands/samples.ts';
import { addSphereCommand } from './commands/sphere.ts';
import { addUnwrapCommand } from './commands/unwrap.ts';
import { addViewCommand } from './commands/view.ts';
import { printLine } from './exit.ts';
import { addExamples } from './flags/flags.ts';

const EXIT_CODES = `
Exit codes:
  0    done
  1    bad input, or a file could not be read or written
  2    bad usage
  3    written, but folded or outside the tolerance
  130  interrupted`;

/** Commands load the engine only once they run, so that help and usage errors come at once. */
export function createProgram(): Command {
  const program = new Command('equimap')
    .description(`${description}.`)
    .version(version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', "print a command's flags and examples")
    .configureOutput({ outputError: printLine })
    .exitOverride();
  addFlattenCommand(program);
  addUnwrapCommand(program);
  addSphereCommand(program);
  addRemeshCommand(program);
  addCartogramCommand(program);
  addViewCommand(program);
  addSamplesCommand(program);
  addExamples(program, {
    'write the files that these examples use': 'samples .',
    'give a mesh area-preserving UVs': 'flatten face.obj -o face-uv.obj',
    'pack UVs for a texture, and bake onto them': 'unwrap vase.glb -o even.glb',
    'map a closed surface onto the sphere': 'sphere cortex.surf.gii -o sphere.gii',
    'resample it evenly': 'remesh face.obj -o even.obj --vertices 5000',
    'size regions by a table': 'cartogram states.geojson population.csv -o states.svg',
    'paint weights and watch the map follow': 'view face.obj',
  });
  return program.addHelpText('after', EXIT_CODES);
}
