import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createProgram } from '../../../../src/cli/program.ts';

const OUTPUT = '-o|--output= --json -q|--quiet';
const TABLE = '--encoding= --decimal=point,comma';
const POPULATION = `--weld= --weights= --vertex-weights= --population= --preset=area,equal,curvature --value= ${TABLE}`;
const DATA = '--mask= --only= --without= --cuts-from= --data= --kind=values,labels';
const TEXTURE = '--size= --padding= --texture-format=png,jpeg,webp --texture-quality= --merge-materials';
const FIGURE =
  '--palette= --range= --threshold= --units= --mesh-units= --underlay= --outlines= --no-names --title= --width= --font=';
const SEAMS = '--seams=auto,keep,none --stretch=';
const TARGET = '--target=free,disk,rectangle,tube --aspect= --corners= --pins=';
const SOLVER =
  '--method=refined,diffusion,paper --tolerance= --init=mean-value,authalic,tutte --outer-vertex= ' +
  '--backend=auto,gpu,cpu --linear-solver=cholesky,cg,jacobi-cg';

// Scripts depend on these: add to them, but never rename or remove one.
const PINNED = {
  flatten: `<mesh> ${OUTPUT} --format= --unit-square --turn= --flat --keep-vertices --no-keep-vertices ${DATA} ${FIGURE} ${SEAMS} ${TARGET} ${POPULATION} ${SOLVER}`,
  unwrap: `<model> ${OUTPUT} --format= ${SEAMS} --tolerance= ${TEXTURE} --bake-colors --uv-set= ${POPULATION.replace('curvature', 'curvature,detail')}`,
  sphere: `<mesh> ${OUTPUT} --format= --radius= --pins= ${POPULATION} --tolerance=`,
  remesh:
    `<mesh> ${OUTPUT} --format= --vertices= --triangles= --edge-length= --deviation= --grid= --like= --keep-boundary --lattice --unwrap ${DATA} ${TEXTURE} ` +
    `--target=free,disk,rectangle,tube,sphere --aspect= --corners= --pins= ${POPULATION} ${SOLVER}`,
  cartogram:
    `<map> [table] ${OUTPUT} --degrees --property= --key= --value= --density --where= --missing=keep,drop,zero ` +
    `--sheet= --series= --years= ${TABLE} --object= --layers= --overlay= --projection=auto,none,screen,azimuthal,albers,equal-earth ` +
    '--tolerance= --title= --credit= --color= --palette= --breaks= --label= --no-labels --no-insets --width= --font=',
  view: '[file] --port=',
  samples: '<folder>',
};

const manual = readFileSync(new URL('../../../../docs/cli.md', import.meta.url), 'utf8');
const { commands } = createProgram();

function signature({ registeredArguments, options }) {
  const operands = registeredArguments.map((operand) =>
    operand.required ? `<${operand.name()}>` : `[${operand.name()}]`,
  );
  const flags = options.map(
    ({ short, long, required, argChoices = [] }) =>
      `${short ? `${short}|` : ''}${long}${required ? `=${argChoices}` : ''}`,
  );
  return [...operands, ...flags].join(' ');
}

/** Parses a command line as the program would, and stops short of the work. */
function parse(line: string) {
  const program = createProgram();
  let ran = '';
  for (const command of program.commands) {
    command.action(() => {
      ran = command.name();
    });
  }
  program.parse(line.match(/"[^"]*"|\S+/g) ?? [], { from: 'user' });
  return ran;
}

const examplesIn = (text: string) =>
  [...text.matchAll(/^ *equimap ([a-z][^#|>\n]*)/gm)].map((match) => match[1]);

it('has exactly the pinned commands, arguments, flags and choices', () => {
  expect(Object.fromEntries(commands.map((command) => [command.name(), signature(command)]))).toEqual(PINNED);
});

describe.each(Object.keys(PINNED))('%s', (name) => {
  const command = commands.find((candidate) => candidate.name() === name);

  it('has every flag and choice in the manual', () => {
    const words = command.options.flatMap(({ long, argChoices = [] }) => [long, ...argChoices]);
    expect(words.filter((word) => !new RegExp(`[\` ]${word}[\` ]`).test(manual))).toEqual([]);
  });

  it('accepts the flags of its examples', () => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    for (const text of [help, manual]) {
      const examples = examplesIn(text).filter((line) => line.startsWith(name));
      expect(examples.length).toBeGreaterThan(0);
      for (const line of examples) expect(parse(line)).toBe(name);
    }
  });
});
