import { SRGBToLinear } from 'three/src/math/ColorManagement.js';
import { faceCount } from '../../mesh/mesh.ts';
import { byteText, type NamedBytes, textBytes } from '../../support/bytes.ts';
import { Memo } from '../../support/once.ts';
import type { Asset, Material, TextureUse } from '../asset.ts';
import { baseColorOf, emptyAsset, whiteMaterial } from '../asset.ts';
import { findImage, findResource, hasKeyword, type MeshFile, type ReadOptions } from '../mesh-file.ts';
import { decodeText, narrowText } from '../text/decode.ts';

const TEXTURE_KEYWORD = /^(map_\w+|bump|disp|decal|norm)$/;
const COLOR_KEYWORD = /^(map_k[adse]|decal)$/i;
const NORMAL_KEYWORD = /^(map_)?(norm|bump|kn)/i;
/** The options of a texture's line, and how many values each takes at most. */
const OPTIONS: Record<string, number> = {
  ...{ '-o': 3, '-s': 3, '-t': 3, '-mm': 2, '-bm': 1, '-clamp': 1, '-blendu': 1, '-blendv': 1 },
  ...{ '-boost': 1, '-cc': 1, '-imfchan': 1, '-texres': 1, '-type': 1, '-colorspace': 1 },
};
/** These are baked into a texture. The others say how to read its values, and still hold afterwards. */
const PLACING = ['-o', '-s', '-t', '-clamp', '-texres'];

// Lines have one character for each byte, so that names match and can be written back whatever their encoding.

const readable = (text: string): string => decodeText(textBytes(text.replaceAll('\0', '')), '');
const firstWord = (line: string): string => line.split(/[ \t]/, 1)[0];
const restOf = (line: string): string => line.replace(/^[^ \t]+[ \t]*/, '');
const toNumber = (word: string | undefined): number => Number(word?.replace(',', '.'));

/** The numbers on a material's last line with this keyword, none of them below 0. */
export function numbersOf({ mtlLines = [] }: Material, keyword: string): number[] {
  const words = mtlLines
    .map((line) => line.toLowerCase().split(/[ \t]+/))
    .findLast(([first]) => first === keyword);
  return (words ?? [])
    .map(toNumber)
    .filter(Number.isFinite)
    .map((value) => Math.max(0, value));
}

function settleColor(material: Material): void {
  // Exporters disagree on which way round `Tr` is, so only `d` is trusted.
  const [diffuse, [opacity = 1]] = ['kd', 'd'].map((keyword) => numbersOf(material, keyword));
  // Many write black beside a texture, which they take to replace the colour rather than to multiply it.
  const isReplaced = baseColorOf(material) && diffuse.every((value) => value === 0);
  const [r = 1, g = r, b = r] = isReplaced ? [] : diffuse.map((value) => SRGBToLinear(Math.min(1, value)));
  material.color = [r, g, b, Math.min(1, opacity)];
  material.alphaMode = opacity < 1 ? 'BLEND' : 'OPAQUE';
}

/** `slot` is the keyword with the options that are kept. */
function readTextureLine(line: string): Omit<TextureUse, 'image'> & { path: string } {
  const keyword = firstWord(line);
  const options = new Map<string, string[]>();
  let rest = restOf(line);
  while (Object.hasOwn(OPTIONS, firstWord(rest).toLowerCase())) {
    const name = firstWord(rest).toLowerCase();
    const values: string[] = [];
    for (rest = restOf(rest); values.length < OPTIONS[name]; rest = restOf(rest)) {
      const word = firstWord(rest);
      if (values.length > 0 && (Number.isNaN(toNumber(word)) || word === rest)) break;
      values.push(word);
    }
    options.set(name, values);
  }
  const [[x = 0, y = 0], [u = 1, v = 1], [scale]] = ['-o', '-s', '-bm'].map((name) =>
    (options.get(name) ?? []).map(toNumber).filter(Number.isFinite),
  );
  const wrap = options.get('-clamp')?.[0].toLowerCase() === 'on' ? 'clamp' : 'repeat';
  const kept = [...options].filter(([name]) => !PLACING.includes(name)).flat(2);
  return {
    slot: [keyword, ...kept].join(' '),
    kind: NORMAL_KEYWORD.test(keyword) ? 'normal' : COLOR_KEYWORD.test(keyword) ? 'color' : 'data',
    uvSet: 0,
    transform: [u, 0, x, 0, v, y],
    wrap: [wrap, wrap],
    isNearest: false,
    scale,
    path: readable(rest.replace(/^"(.*)"$/, '$1')),
  };
}

/** The materials of an OBJ, from the libraries that it names. */
export async function readObjAsset(mesh: MeshFile, options: ReadOptions): Promise<Asset> {
  const asset = emptyAsset(faceCount(mesh));
  const { materials, images } = asset;
  const [materialOf, imageOf] = [new Memo<number>(), new Memo<Promise<number>>()];
  const materialNamed = (name: string): number =>
    materialOf.get(
      name,
      () => materials.push({ ...whiteMaterial(readable(name)), mtlLines: [`newmtl ${name}`] }) - 1,
    );
  const imageAt = (path: string): Promise<number> =>
    imageOf.get(path, async () => images.push(await findImage(path, options)) - 1);
  async function readLibrary({ name, bytes }: NamedBytes): Promise<void> {
    let material: Material | undefined;
    for (const padded of byteText(narrowText(bytes)).split(/[\r\n]+/)) {
      const line = padded.replace(/^[ \t]+|[ \t\0]+$|\cZ/g, '');
      const [keyword, ...words] = line.toLowerCase().split(/[ \t]+/);
      if (keyword === 'newmtl') material = materials[materialNamed(restOf(line))];
      else if (!material || !/^[a-z]/.test(keyword)) continue;
      else if (TEXTURE_KEYWORD.test(keyword) && words.length > 0) {
        const { path, ...use } = readTextureLine(line);
        material.textures.push({ ...use, image: await imageAt(name.replace(/[^/]*$/, '') + path) });
      } else material.mtlLines?.push(line);
    }
  }
  const argumentsOf = (keyword: 'mtllib' | 'usemtl'): [face: number, text: string][] =>
    (mesh.statements ?? [])
      .filter((each) => hasKeyword(each, keyword))
      .map(({ face, bytes }) => [face, restOf(byteText(bytes))]);

  for (const names of new Set(argumentsOf('mtllib').map(([, text]) => readable(text).replaceAll('"', '')))) {
    // A space may part two libraries, or be in the name of one.
    const whole = await findResource(names, options);
    for (const name of whole ? [names] : names.split(/(?<=\.mtl)\s+/i)) {
      const library = whole ?? (await findResource(name, options));
      if (library) await readLibrary(library);
      else asset.missing.push(name);
    }
  }
  materials.forEach(settleColor);
  const uses = argumentsOf('usemtl');
  for (const [i, [face, name]] of uses.entries())
    asset.faceMaterials.fill(materialNamed(name), face, uses[i + 1]?.[0]);
  return asset;
}
