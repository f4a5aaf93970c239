import { type Command, InvalidArgumentError, Option } from 'commander';
import { SEAM_MODES, type SeamMode, UNWRAP_DEFAULTS, USABLE_STRETCH } from '../../atlas/types.ts';
import { DEFAULT_TOLERANCE } from '../../flatten/settings.ts';
import { BACKENDS, INITIAL_MAPS, LINEAR_SOLVERS, METHODS, type Settings } from '../../flatten/types.ts';
import { TEXTURE_FORMATS } from '../../io/image/raster.ts';
import { DECIMAL_MARKS } from '../../io/text/numerals.ts';
import { extensionsOf } from '../files/output.ts';

export function refuseValue(expected: string): never {
  throw new InvalidArgumentError(`It must be ${expected}.`);
}

/** Unlike `Number`, this does not take an empty text for 0. */
export const toNumber = (text: string): number => Number(text.trim() || Number.NaN);

export const numberParser =
  (expected: string, isValid: (value: number) => boolean) =>
  (text: string): number =>
    isValid(toNumber(text)) ? toNumber(text) : refuseValue(expected);

/** Takes 5000, 5,000, 5_000 and 5e3. */
export function parseCount(text: string): number {
  const count = toNumber(/^\d{1,3}([,_]\d{3})+$/.test(text) ? text.replace(/[,_]/g, '') : text);
  return Number.isSafeInteger(count) && count >= 0 ? count : refuseValue('a whole number');
}

/** Takes 0.01 and 1%. */
export function parseFraction(text: string): number {
  const fraction = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (fraction > 0 && fraction < 1) return fraction;
  return refuseValue('between 0 and 1, such as 0.01, or a percentage, such as 1%');
}

export const parseDistance = numberParser(
  "a distance in the mesh's units, such as 0.001",
  (x) => x >= 0 && x < Infinity,
);

export function parseAngle(text: string): number {
  const angle = toNumber(text.replace(/°$/, ''));
  return Number.isFinite(angle) ? angle : refuseValue('an angle in degrees, such as 90 or -15');
}

const parseQuality = (text: string): number =>
  /^(100|[1-9]\d?)$/.test(text) ? Number(text) : refuseValue('a whole number from 1 to 100');

/** Takes 2, 16:9 and 4/3. */
function parseAspect(text: string): number {
  const [width, height = 1, ...more] = text.split(/[:/x]/).map(Number);
  const isValid = width > 0 && height > 0 && more.length === 0;
  return isValid ? width / height : refuseValue('a width over a height, such as 2 or 16:9');
}

function parseCorners(text: string): number[] {
  if (/^\s*\d+(\s*,\s*\d+){3}\s*$/.test(text)) return text.split(',').map(Number);
  return refuseValue('four vertex numbers, such as 0,12,168,156');
}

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
  const values = { ...choices, tolerance: parseFraction, 'outer-vertex': parseCount };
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
  const values = { seams: SEAM_MODES, stretch: numberParser('a number above 1, such as 1.5', (x) => x > 1) };
  return addFlags(command.optionsGroup('Seams:'), values, {
    '--seams <mode>': `"auto" cuts until the stretch is low, "keep" takes the file's own UV seams (default: ${usual})`,
    '--stretch <ratio>': `what 95% of the area must stay under, with "auto" (default: ${USABLE_STRETCH}, and unwrap aims for ${UNWRAP_DEFAULTS.stretch})`,
  });
}

export function addTextureFlags(command: Command): Command {
  const size = (text: string): string | number => (text === 'auto' ? text : parseCount(text));
  const values = {
    size,
    padding: parseCount,
    'texture-format': TEXTURE_FORMATS,
    'texture-quality': parseQuality,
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
  const values = { target: targets, aspect: parseAspect, corners: parseCorners };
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
  command.option('--tolerance <error>', toleranceHelp(usual), parseFraction);

export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export const MESH_FILE = 'an OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer file';
