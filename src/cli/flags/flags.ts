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

export const choice = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, description).choices(choices);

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
  return command
    .option('--encoding <name>', "the table's encoding if not Unicode, such as windows-1250")
    .addOption(choice('--decimal <mark>', "the table's decimal mark, if in doubt", DECIMAL_MARKS));
}

/** One flag for each of the library's `Settings`, whose defaults apply. */
export function addSolverFlags(command: Command, usualTolerance?: string): Command {
  command
    .optionsGroup('Solver (the first choice is the default):')
    .addOption(choice('--method <name>', 'only "paper" can fold', METHODS));
  return addToleranceFlag(command, usualTolerance)
    .addOption(choice('--init <map>', 'the map to start from; "paper" starts from "authalic"', INITIAL_MAPS))
    .option(
      '--outer-vertex <n>',
      'a vertex, counted from 0, on the boundary that becomes the outline (default: the longest)',
      parseCount,
    )
    .addOption(choice('--backend <name>', 'where the flow runs', BACKENDS))
    .addOption(choice('--linear-solver <name>', "the flow's solver", LINEAR_SOLVERS));
}

/** Ends a command's help with examples, each a command line and what it does. */
export function addExamples(command: Command, examples: [line: string, purpose: string][]): Command {
  const lines = examples.map(([line, purpose]) => `  # ${purpose}\n  equimap ${line}`);
  return command.addHelpText('after', `\nExamples:\n${lines.join('\n\n')}`);
}

/** The flags that are settings as they stand. Others share a name with a library option, but hold a file's name. */
export function settingsOf(flags: Omit<Settings, 'target' | 'pins'>): Settings {
  const { method, init, tolerance, backend, linearSolver, outerVertex, aspect, corners, turn } = flags;
  return { method, init, tolerance, backend, linearSolver, outerVertex, aspect, corners, turn };
}

export function addSeamFlags(command: Command, usual: SeamMode): Command {
  const seams = `"auto" cuts until the stretch is low, "keep" takes the file's own UV seams (default: ${usual})`;
  return command
    .optionsGroup('Seams:')
    .addOption(choice('--seams <mode>', seams, SEAM_MODES))
    .option(
      '--stretch <ratio>',
      `what 95% of the area must stay under, with "auto" (default: ${USABLE_STRETCH}, and unwrap aims for ${UNWRAP_DEFAULTS.stretch})`,
      numberParser('a number above 1, such as 1.5', (x) => x > 1),
    );
}

const parseQuality = (text: string): number =>
  /^(100|[1-9]\d?)$/.test(text) ? Number(text) : refuseValue('a whole number from 1 to 100');

export function addTextureFlags(command: Command): Command {
  return command
    .optionsGroup('Texture:')
    .option(
      '--size <texels>',
      `the side of the baked textures, or "auto" for as many texels as before (default: ${UNWRAP_DEFAULTS.size})`,
      (text) => (text === 'auto' ? text : parseCount(text)),
    )
    .option(
      '--padding <texels>',
      `the least distance between islands (default: ${UNWRAP_DEFAULTS.padding})`,
      parseCount,
    )
    .addOption(
      choice(
        '--texture-format <name>',
        'by default their own in a GLB, and png when baked beside an OBJ',
        TEXTURE_FORMATS,
      ),
    )
    .option(
      '--texture-quality <1-100>',
      'of JPEG and WebP, which is lossless at 100 (default: 90)',
      parseQuality,
    )
    .option('--merge-materials', 'make one of materials that end up alike, for fewer draw calls');
}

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

export function addTargetFlags(command: Command, targets: readonly string[]): Command {
  return command
    .optionsGroup('Target:')
    .addOption(choice('--target <shape>', 'what the map fills (default: free)', targets))
    .option(
      '--aspect <ratio>',
      "the rectangle's width over its height (default: 1); gives a tube one width all along",
      parseAspect,
    )
    .option(
      '--corners <a,b,c,d>',
      "the rectangle's corners from the lower left: vertices, counted from 0 (default: the least stretched)",
      parseCorners,
    )
    .option('--pins <file>', 'a table of vertex, u and v: landmarks to hold at those places');
}

export function addToleranceFlag(command: Command, usual = String(DEFAULT_TOLERANCE)): Command {
  return command.option(
    '--tolerance <error>',
    `area error allowed to 99% of faces; more gives less stretch (default: ${usual})`,
    parseFraction,
  );
}

export const MESH_FILE = 'an OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer file';
