import { type Command, Option } from 'commander';
import { DATA_KINDS } from '../../io/mesh-file.ts';

export interface DataFlags {
  mask?: string;
  only?: string[];
  without?: string[];
  cutsFrom?: string;
  data?: string[];
  kind?: (typeof DATA_KINDS)[number];
}

const parseNames = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

export function addMaskFlags(command: Command): Command {
  return command
    .optionsGroup('Mask:')
    .option('--mask <file>', 'keep only the faces of a region, or of some labels')
    .option('--only <labels>', "the mask's labels to keep, by name or number, with commas", parseNames)
    .option('--without <labels>', "the mask's labels to take away", parseNames)
    .option('--cuts-from <flat>', 'take the cuts of an existing flat map of the same vertices');
}

export function addDataFlags(command: Command): Command {
  return command
    .optionsGroup('Data:')
    .option(
      '--data <file>',
      "values or labels: a file, FILE:ARRAY, or one of the mesh's own arrays; may be repeated",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .addOption(
      new Option('--kind <kind>', 'what the data are (default: what the file says)').choices(DATA_KINDS),
    );
}
