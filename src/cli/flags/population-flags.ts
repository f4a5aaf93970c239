import { type Command, Option } from 'commander';
import type { Population } from '../../flatten/types.ts';
import type { WeightsOptions } from '../../io/table/weights.ts';
import { addTableFlags, choice, parseDistance } from './flags.ts';

const PRESETS = ['area', 'equal', 'curvature'] as const;

/** Each of the library's population options is the name of a file here. */
export interface PopulationFlags
  extends Partial<Record<keyof Population, string>>,
    Omit<WeightsOptions, 'kind' | 'readResource'> {
  weld?: number;
  preset?: (typeof PRESETS)[number] | 'detail';
}

/** `hasDetail` offers the preset that weighs by textures, which goes with any file of weights. */
export function addPopulationFlags(command: Command, hasDetail = false): Command {
  const sources = [
    new Option(
      '--weights <file>',
      'factors on surface area, one a face or one a vertex: a list, a CSV, a PLY or a GIFTI',
    ),
    new Option('--vertex-weights <file>', 'the same, always one a vertex'),
    new Option('--population <file>', 'absolute amounts, one a face'),
  ];
  const names = sources.map((option) => option.attributeName());
  command
    .optionsGroup('Repair:')
    .option(
      '--weld <distance>',
      'join boundary vertices that are this close (default: only copies that differ by rounding)',
      parseDistance,
    )
    .optionsGroup('Population (surface area unless one is given):');
  for (const [i, option] of sources.entries()) command.addOption(option.conflicts(names.slice(i + 1)));
  const kinds = `by surface area, equal for each face, or more where curved${hasDetail ? '; "detail" puts texels where the textures have it, times any weights' : ''}`;
  command
    .addOption(choice('--preset <name>', kinds, hasDetail ? [...PRESETS, 'detail'] : PRESETS))
    .hook('preAction', () => {
      const given = (option: Option): boolean => command.getOptionValue(option.attributeName()) !== undefined;
      const rival = PRESETS.includes(command.getOptionValue('preset')) && [...sources, value].find(given);
      if (rival) command.error(`error: option '${rival.flags}' cannot be used with option '--preset <name>'`);
    });
  const value = new Option(
    '--value <name>',
    "the file's column or PLY property; alone, a property of the mesh",
  );
  return addTableFlags(command.addOption(value));
}
