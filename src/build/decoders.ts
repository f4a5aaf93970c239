import { readFile, writeFile } from 'node:fs/promises';

const MODULES = new URL('../../node_modules/', import.meta.url);
const OUTPUT = new URL('../io/', import.meta.url);

interface Decoder {
  name: string;
  credit: string;
  script: string;
  binary: string;
  /** Takes out of the script whatever would make it look for files, and names what it exports. */
  adapt(script: string): string;
}

const DECODERS: Decoder[] = [
  {
    name: 'gltf/draco',
    credit: 'Draco, Copyright The Draco Authors, Apache-2.0',
    script: 'draco3dgltf/draco_decoder_gltf_nodejs.js',
    binary: 'draco3dgltf/draco_decoder_gltf.wasm',
    adapt: (script) =>
      `${script
        .slice(0, script.lastIndexOf('typeof exports==='))
        .replaceAll('globalThis.process', 'undefined')
        .replace(/require\("[\w:]+"\)/g, 'undefined')}\nconst create = DracoDecoderModule;`,
  },
  {
    name: 'image/webp',
    credit: 'libwebp, Copyright Google Inc., BSD-3-Clause, as built by jSquash, Apache-2.0',
    script: '@jsquash/webp/codec/dec/webp_dec.js',
    binary: '@jsquash/webp/codec/dec/webp_dec.wasm',
    adapt: (script) =>
      script
        .replace('new URL("webp_dec.wasm",import.meta.url).href', '""')
        .replace(/if\(import\.meta\.url===undefined\)\{[^}]*\}/, '')
        .replaceAll('import.meta.url', '""')
        .replace('export default Module;', 'const create = Module;'),
  },
];

/** Puts each decoder's WebAssembly inside its script, so that it loads in Node, a page and a worker alike. */
export async function generateDecoders(): Promise<void> {
  for (const { name, credit, script, binary, adapt } of DECODERS) {
    const source = [
      '// @ts-nocheck',
      `/*! ${credit} */`,
      adapt(await readFile(new URL(script, MODULES), 'utf8')),
      `const BINARY = '${await readFile(new URL(binary, MODULES), 'base64')}';`,
      'export const load = (): Promise<unknown> =>',
      '  create({ wasmBinary: Uint8Array.from(atob(BINARY), (byte) => byte.charCodeAt(0)) });\n',
    ];
    await writeFile(new URL(`${name}.generated.ts`, OUTPUT), source.join('\n'));
  }
}
