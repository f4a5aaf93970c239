// Reads the signatures of the AssemblyScript kernels, and writes what TypeScript needs to call them: wrappers, their
// declarations, and a declaration map, with which an editor goes from a call straight to the kernel's source.

import { readFileSync } from 'node:fs';
import { encode, type SourceMapMappings } from '@jridgewell/sourcemap-codec';

/** The typed array for each type of support/wasm/arrays.ts. */
const ARRAYS: Record<string, string | undefined> = {
  Reals: 'Float64Array',
  Singles: 'Float32Array',
  Integers: 'Int32Array',
  Indices: 'Uint32Array',
  Bytes: 'Uint8Array',
};
const INDENT = ' '.repeat('export function '.length);

interface Variable {
  name: string;
  type: string;
  way?: 'Out' | 'InOut';
  /** Its own, if it is of a class. */
  fields: Variable[];
}

interface Kernel {
  name: string;
  /** Where its name stands, from the entry's folder and counting from 0. */
  file: string;
  line: number;
  comment: string;
  parameters: Variable[];
  result: Variable;
}

/** The contents of a module's files, by their endings. */
export type Module = Record<string, string>;

/** The parameters or fields in a list. Their classes are sought in `scope`. */
const variablesIn = (list: string, scope: string): Variable[] =>
  Array.from(list.matchAll(/(\w+)!?: (?:(Out|InOut)<)?(\w+)/g), ([, name, way, type]) => {
    const body = new RegExp(`class ${type} \\{([^}]*)`).exec(scope)?.[1] ?? '';
    return { name, type, way, fields: variablesIn(body, scope) } as Variable;
  });

/** The functions that an entry exports from other files. */
export function kernelsOf(entry: URL): Kernel[] {
  const lists = readFileSync(entry, 'utf8').matchAll(/export (\*|\{[^}]*\}) from '(.*)'/g);
  return [...lists].flatMap(([, names, path]) => {
    const file = `${path}.ts`;
    const read = (from: string): string => readFileSync(new URL(from, new URL(file, entry)), 'utf8');
    const text = read('');
    const scope = [
      text,
      ...Array.from(text.matchAll(/ from '(.*)';/g), ([, from]) => read(`${from}.ts`)),
    ].join();
    const listed = names === '*' ? text.matchAll(/(?<=export function )\w+/g) : names.matchAll(/\w+/g);
    return Array.from(listed, ([name]) => {
      const found = new RegExp(`export function ${name}\\(([^)]*)\\): (\\w+)`).exec(text);
      if (!found) throw new Error(`${new URL(file, entry).pathname} has no function ${name}`);
      const [before, [result]] = [text.slice(0, found.index), variablesIn(`result: ${found[2]}`, scope)];
      const comment = before.trimEnd().endsWith('*/') ? before.slice(before.lastIndexOf('/**')) : '';
      const line = before.split('\n').length - 1;
      return { name, file, line, comment, parameters: variablesIn(found[1], scope), result };
    });
  });
}

function typeOf({ type, fields }: Variable, use: 'argument' | 'result'): string {
  if (fields.length > 0) return `{ ${declared(fields, use)} }`;
  if (use === 'argument' && /^(Integers|Indices)$/.test(type)) return 'Int32Array | Uint32Array';
  if (ARRAYS[type]) return use === 'argument' ? ARRAYS[type] : `${ARRAYS[type]}<ArrayBuffer>`;
  if (/^([iu]32|usize|f64)$/.test(type)) return 'number';
  if (type === 'bool' || type === 'void') return type.replace('bool', 'boolean');
  throw new Error(`a kernel's ${use} cannot be of the type ${type}`);
}

const declared = (variables: Variable[], use: 'argument' | 'result'): string =>
  variables.map((each) => `${each.name}: ${typeOf(each, use)}`).join(', ');

/** `declare` gives a kernel's line, on which its name stands as far in as in its source. `end` follows them all. */
function declarations(
  stem: string,
  kernels: Kernel[],
  start: string,
  declare: (kernel: Kernel) => string,
  end: string,
): Module {
  let text = start;
  const lines: SourceMapMappings = [];
  kernels.forEach((kernel, i) => {
    text += `${kernel.comment}${declare(kernel)}\n`;
    lines[text.split('\n').length - 2] = [[INDENT.length, i, kernel.line, INDENT.length]];
  });
  const mappings = encode(Array.from(lines, (line) => line ?? []));
  const sources = kernels.map(({ file }) => file);
  return {
    'd.ts': `${text}${end}\n//# sourceMappingURL=${stem}.d.ts.map\n`,
    'd.ts.map': JSON.stringify({ version: 3, file: `${stem}.d.ts`, sources, names: [], mappings }),
  };
}

function argumentOf(owner: string, { name, way, fields }: Variable): string {
  if (fields.length > 0)
    return `{ fields: [${fields.map((field) => argumentOf(`${owner}.${name}`, field))}] }`;
  return way ? `['${way === 'Out' ? 'out' : 'inOut'}', ${owner}.${name}]` : `${owner}.${name}`;
}

const kindOf = ({ type, fields }: Variable): string | undefined =>
  fields.length > 0 ? `{ ${fields.map((field) => `${field.name}: ${kindOf(field)}`)} }` : ARRAYS[type];

/** The body of a wrapper, which takes its arguments by name, as `given`. */
function callOf(caller: string, { name, parameters, result }: Kernel): string {
  const args = parameters.map((parameter) => argumentOf('given', parameter));
  return `${caller}('${name}', [${args}], ${kindOf(result)})${result.type === 'bool' ? ' !== 0' : ''}`;
}

function signatureOf({ name, parameters, result }: Kernel): string {
  const given = parameters.length > 0 ? `given: { ${declared(parameters, 'argument')} }` : '';
  return `${name}(${given}): ${typeOf(result, 'result')};`;
}

/** For kernels whose arrays are copied in and out of the memory that they all share. */
export function wrappersOf(stem: string, kernels: Kernel[]): Module {
  const wrap = (kernel: Kernel): string =>
    `export const ${kernel.name} = (given) => ${callOf('callKernel', kernel)};\n`;
  return {
    js: `import { callKernel } from "../../support/kernels.ts";\n${kernels.map(wrap).join('')}`,
    ...declarations(stem, kernels, '', (kernel) => `export function ${signatureOf(kernel)}`, ''),
  };
}

/** For kernels that keep their state from call to call: a class, each of whose objects has a memory of some bytes. */
export function classOf(stem: string, className: string, kernels: Kernel[]): Module {
  const wrap = (kernel: Kernel): string => {
    const { name, parameters, result } = kernel;
    // These may be called for every texel.
    const isPlain = [...parameters, result].every(({ type }) => /^(i32|f64)$/.test(type));
    const direct = `this.exported.begin(), this.exported.${name}(${parameters.map(({ name }) => `given.${name}`)})`;
    return `  ${name}(given) { return ${isPlain ? direct : callOf('this.call', kernel)}; }\n`;
  };
  const imports =
    'import { Instance } from "../../support/kernels.ts";\nimport { BASE64 } from "./module.generated.js";';
  const start = `export class ${className} {\nconstructor(bytes: number);\n`;
  return {
    js: `${imports}\nexport class ${className} extends Instance {\n  constructor(bytes) { super(BASE64, bytes); }\n${kernels.map(wrap).join('')}}\n`,
    ...declarations(stem, kernels, start, (kernel) => INDENT + signatureOf(kernel), '}'),
  };
}

/** For kernels that work in a memory of the caller's: the `Kernels` that an instance exports. */
export function interfaceOf(stem: string, kernels: Kernel[], constants: string): Module {
  const declare = ({ name, parameters, result }: Kernel): string =>
    `${INDENT}${name}(${declared(parameters, 'argument')}): ${result.type === 'void' ? 'void' : 'number'};`;
  return declarations(stem, kernels, 'export interface Kernels {\n', declare, `}\n${constants}`);
}
