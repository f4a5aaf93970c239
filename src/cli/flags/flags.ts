import { type Command, Option } from 'commander';
import { SEAM_MODES, type SeamMode, UNWRAP_DEFAULTS, USABLE_STRETCH } from '../../atlas/types.ts';
import { DEFAULT_TOLERANCE } from '../../flatten/settings.ts';
import { BACKENDS, INITIAL_MAPS, LINEAR_SOLVERS, METHODS, type Settings } from '../../flatten/types.ts';
import { TEXTURE_FORMATS } from '../../io/image/raster.ts';
import { DECIMAL_MARKS } from '../../io/text/numerals.ts';
import { extensionsOf } from '../files/output.ts';
import * as parsers from './values.ts';

/** By their long names, what the values of some flags may be: choices, or whatever a parser takes. */
export type Values = Record<string, readonly string[] | ((text: string, earlier: never) => unknown)>;

/** Adds flags with their help, to the group that was opened last. */
export function addFlags(command: Command, values: Values, help: Record<string, string>): Command {
  for (const [flags, description] of Object.entries(help)) {
    const option = new Option(flags, description);
    const allowed = values[option.name()];
    if (typeof allowed === 'function') option.argParser(allowed as (text: string) => unknown);
    else if (allowed) option.choices(allowed);
    command.addOption(option);
  }
  return command;
}

export function allowOneOf(command: Command, names: readonly string[]): Command {
  for (const option of command.options.filter((each) => names.includes(each.attributeName())))
    option.conflicts(names.filter((name) => name !== option.attributeName()));
  return command;
}

/** The flags that `runJob` acts on. */
export function addOutputFlags(command: Command, formats: readonly string[]): Command {
  const help = `the file to write (${extensionsOf(formats)}), or - for stdout`;
  // Commander checks its own required flags first, so a mistyped one would get no suggestion.
  command.hook('preAction', () => {
    if (command.getOptionValue('output') === undefined)
      command.error(`error: option '-o, --output <file>' is required: ${help}`);
  });
  return command
    .optionsGroup('Output:')
    .option('-o, --output <file>', help)
    .option('--json', 'print the report on stdout')
    .option('-q, --quiet', 'print only warnings and errors on stderr');
}

/** For reading a table; they join whichever group of the help was opened last. */
export function addTableFlags(command: Command): Command {
  const values = { decimal: DECIMAL_MARKS };
  return addFlags(command, values, {
    '--encoding <name>': "the table's encoding if not Unicode, such as windows-1250",
    '--decimal <mark>': "the table's decimal mark, if in doubt",
  });
}

/** One flag for each of the library's `Settings`, whose defaults apply. */
export function addSolverFlags(command: Command, usualTolerance?: string): Command {
  const choices = { method: METHODS, init: INITIAL_MAPS, backend: BACKENDS, 'linear-solver': LINEAR_SOLVERS };
  const values = { ...choices, tolerance: parsers.parseFraction, 'outer-vertex': parsers.parseCount };
  return addFlags(command.optionsGroup('Solver (the first choice is the default):'), values, {
    '--method <name>': 'only "paper" can fold',
    '--tolerance <error>': toleranceHelp(usualTolerance),
    '--init <map>': 'the map to start from; "paper" starts from "authalic"',
    '--outer-vertex <n>':
      'a vertex, counted from 0, on the boundary that becomes the outline (default: the longest)',
    '--backend <name>': 'where the flow runs',
    '--linear-solver <name>': "the flow's solver",
  });
}

/** Ends a command's help with examples: command lines, by what they do. */
export function addExamples(command: Command, examples: Record<string, string>): Command {
  const lines = Object.entries(examples).map(([purpose, line]) => `  # ${purpose}\n  equimap ${line}`);
  return command.addHelpText('after', `\nExamples:\n${lines.join('\n\n')}`);
}

/** The flags that are settings as they stand. Others share a name with a library option, but hold a file's name. */
export function settingsOf(flags: Omit<Settings, 'target' | 'pins'>): Settings {
  const { method, init, tolerance, backend, linearSolver, outerVertex, aspect, corners, turn } = flags;
  return { method, init, tolerance, backend, linearSolver, outerVertex, aspect, corners, turn };
}

export function addSeamFlags(command: Command, usual: SeamMode): Command {
  const values = {
    seams: SEAM_MODES,
    stretch: parsers.numberParser('a number above 1, such as 1.5', (x) => x > 1),
  };
  return addFlags(command.optionsGroup('Seams:'), values, {
    '--seams <mode>': `"auto" cuts until the stretch is low, "keep" takes the file's own UV seams (default: ${usual})`,
    '--stretch <ratio>': `what 95% of the area must stay under, with "auto" (default: ${USABLE_STRETCH}, and unwrap aims for ${UNWRAP_DEFAULTS.stretch})`,
  });
}

export function addTextureFlags(command: Command): Command {
  const size = (text: string): string | number => (text === 'auto' ? text : parsers.parseCount(text));
  const values = {
    size,
    padding: parsers.parseCount,
    'texture-format': TEXTURE_FORMATS,
    'texture-quality': parsers.parseQuality,
  };
  return addFlags(command.optionsGroup('Texture:'), values, {
    '--size <texels>': `the side of the baked textures, or "auto" for as many texels as before (default: ${UNWRAP_DEFAULTS.size})`,
    '--padding <texels>': `the least distance between islands (default: ${UNWRAP_DEFAULTS.padding})`,
    '--texture-format <name>': 'by default their own in a GLB, and png when baked beside an OBJ',
    '--texture-quality <1-100>': 'of JPEG and WebP, which is lossless at 100 (default: 90)',
    '--merge-materials': 'make one of materials that end up alike, for fewer draw calls',
  });
}

export function addTargetFlags(command: Command, targets: readonly string[]): Command {
  const values = { target: targets, aspect: parsers.parseAspect, corners: parsers.parseCorners };
  return addFlags(command.optionsGroup('Target:'), values, {
    '--target <shape>': 'what the map fills (default: free)',
    '--aspect <ratio>':
      "the rectangle's width over its height (default: 1); gives a tube one width all along",
    '--corners <a,b,c,d>':
      "the rectangle's corners from the lower left: vertices, counted from 0 (default: the least stretched)",
    '--pins <file>': 'a table of vertex, u and v: landmarks to hold at those places',
  });
}

const toleranceHelp = (usual = String(DEFAULT_TOLERANCE)): string =>
  `area error allowed to 99% of faces; more gives less stretch (default: ${usual})`;

export const addToleranceFlag = (command: Command, usual?: string): Command =>
  command.option('--tolerance <error>', toleranceHelp(usual), parsers.parseFraction);
