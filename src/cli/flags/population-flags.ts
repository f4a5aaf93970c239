import type { Command, Option } from 'commander';
import type { Population } from '../../flatten/types.ts';
import type { WeightsOptions } from '../../io/table/weights.ts';
import { addFlags, addTableFlags, allowOneOf } from './flags.ts';
import { parseDistance } from './values.ts';

export const FILE_KINDS = ['weights', 'vertexWeights', 'population'] as const;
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
  const values = { weld: parseDistance, preset: hasDetail ? [...PRESETS, 'detail'] : PRESETS };
  addFlags(command.optionsGroup('Repair:'), values, {
    '--weld <distance>':
      'join boundary vertices that are this close (default: only copies that differ by rounding)',
  });
  addFlags(command.optionsGroup('Population (surface area unless one is given):'), values, {
    '--weights <file>':
      'factors on surface area, one a face or one a vertex: a list, a CSV, a PLY or a GIFTI',
    '--vertex-weights <file>': 'the same, always one a vertex',
    '--population <file>': 'absolute amounts, one a face',
    '--preset <name>': `by surface area, equal for each face, or more where curved${hasDetail ? '; "detail" puts texels where the textures have it, times any weights' : ''}`,
    '--value <name>': "the file's column or PLY property; alone, a property of the mesh",
  });
  const rivals = command.options.filter((option) =>
    [...FILE_KINDS, 'value'].includes(option.attributeName()),
  );
  command.hook('preAction', () => {
    const given = (option: Option): boolean => command.getOptionValue(option.attributeName()) !== undefined;
    const rival = PRESETS.includes(command.getOptionValue('preset')) && rivals.find(given);
    if (rival) command.error(`error: option '${rival.flags}' cannot be used with option '--preset <name>'`);
  });
  return addTableFlags(allowOneOf(command, FILE_KINDS));
}
