import { readFile, writeFile } from 'node:fs/promises';
import { deflateSync } from 'node:zlib';

const packed = async (path: string): Promise<string> =>
  deflateSync(await readFile(new URL(`../../node_modules/${path}`, import.meta.url)), { level: 9 }).toString(
    'base64',
  );

/** Puts the SVG renderer's WebAssembly and its font into a script, so that they load in Node, a page and a worker alike. */
export async function generateRenderer(): Promise<void> {
  const fonts = ['400Regular', '700Bold'].map((face) =>
    packed(`@expo-google-fonts/arimo/${face}/Arimo_${face}.ttf`),
  );
  const licence = await readFile(
    new URL('../../node_modules/@expo-google-fonts/arimo/LICENSE_FONT', import.meta.url),
  );
  const source = [
    '/*! resvg and resvg-js, MPL-2.0, unchanged. Their source is at https://github.com/yisibl/resvg-js */',
    `export const RENDERER: string = '${await packed('@resvg/resvg-wasm/index_bg.wasm')}';`,
    `/*! ${licence} */`,
    `export const FONTS: string[] = ${JSON.stringify(await Promise.all(fonts))};\n`,
  ];
  await writeFile(new URL('../io/figure/renderer.generated.ts', import.meta.url), source.join('\n'));
}
