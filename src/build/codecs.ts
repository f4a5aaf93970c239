import { readFile, writeFile } from 'node:fs/promises';

const MODULES = new URL('../../node_modules/', import.meta.url);
const OUTPUT = new URL('../io/', import.meta.url);

interface Codec {
  name: string;
  credit: string;
  script: string;
  binary: string;
  /** Takes out of the script whatever would make it look for files, and defines `create`, which starts it. */
  adapt(script: string): string;
}

/** Node has no ImageData, and the codecs need only its three fields. */
const IMAGE_DATA = 'function ImageData(data, width, height) { return { data, width, height }; }';

const emscripten = (name: string, credit: string, path: string): Codec => ({
  name: `image/${name}`,
  credit: `${credit}, as built by jSquash, Apache-2.0`,
  script: `@jsquash/${path}.js`,
  binary: `@jsquash/${path}.wasm`,
  adapt: (script) =>
    script
      .replace(/new URL\("\w+\.wasm",import\.meta\.url\)\.href/, '""')
      .replace(/const isServiceWorker=.*?self\.location=\{href:""\}\}\}/, '')
      .replace(/function emval_get_global\(\)\{/, '$&return { ImageData, Uint8Array, Uint8ClampedArray };')
      .replaceAll('import.meta.url', '""')
      .replace('export default Module;', `${IMAGE_DATA}\nconst create = Module;`),
});

const WEBP = 'libwebp, Copyright Google Inc., BSD-3-Clause';
const IJG = 'based in part on the work of the Independent JPEG Group, IJG and BSD-3-Clause';

const CODECS: Codec[] = [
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
    name: 'image/png-decoder',
    credit: "Rust's png crate, MIT or Apache-2.0, as built by jSquash, Apache-2.0",
    script: '@jsquash/png/codec/pkg/squoosh_png.js',
    binary: '@jsquash/png/codec/pkg/squoosh_png_bg.wasm',
    adapt: (script) => `${IMAGE_DATA}
      async function create({ wasmBinary }) {
        ${script.slice(0, script.indexOf('function __wbg_init_memory')).replace(/^export /gm, '')}
        wasm = (await WebAssembly.instantiate(wasmBinary, __wbg_get_imports())).instance.exports;
        return { decode };
      }`,
  },
  {
    name: 'image/jpeg-decoder',
    credit: `libjpeg-turbo, ${IJG}, as built by cwasm, MIT`,
    script: '@cwasm/jpeg-turbo/index.js',
    binary: '@cwasm/jpeg-turbo/jpeg-turbo.wasm',
    adapt: (script) => `${IMAGE_DATA}
      async function create({ wasmBinary }) {
        ${script
          .replace(/^const (\w+ = require|code =|wasmModule =).*/gm, '')
          .replace(
            'instance = new WebAssembly.Instance(wasmModule',
            '{ instance } = await WebAssembly.instantiate(wasmBinary',
          )
          .replace('exports.decode =', 'const decode =')}
        return { decode };
      }`,
  },
  emscripten('jpeg-encoder', `MozJPEG, ${IJG}`, 'jpeg/codec/enc/mozjpeg_enc'),
  emscripten('webp-decoder', WEBP, 'webp/codec/dec/webp_dec'),
  emscripten('webp-encoder', WEBP, 'webp/codec/enc/webp_enc'),
];

/** Puts each codec's WebAssembly inside its script, so that it loads in Node, a page and a worker alike. */
export async function generateCodecs(): Promise<void> {
  for (const { name, credit, script, binary, adapt } of CODECS) {
    const source = [
      '// @ts-nocheck',
      `/*! ${credit} */`,
      adapt(await readFile(new URL(script, MODULES), 'utf8')),
      `const BINARY = '${await readFile(new URL(binary, MODULES), 'base64')}';`,
      'let wasmBinary;',
      '/** A new instance, whose memory is freed with it. */',
      'export function load<Codec>(): Promise<Codec> {',
      '  wasmBinary ??= Uint8Array.from(atob(BINARY), (byte) => byte.charCodeAt(0));',
      '  return create({ wasmBinary });',
      '}\n',
    ];
    await writeFile(new URL(`${name}.generated.ts`, OUTPUT), source.join('\n'));
  }
}
