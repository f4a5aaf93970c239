import type { GLTF } from '@gltf-transform/core';
import { LinearToSRGB } from 'three/src/math/ColorManagement.js';
import { quoteAll } from '../../messages.ts';
import { byteText, fromUtf8, type NamedBytes, textBytes, toUtf8 } from '../../support/bytes.ts';
import { Memo } from '../../support/once.ts';
import { type Asset, COMMON_SLOTS, type Material, PLAIN_MATERIAL, type TextureUse } from '../asset.ts';
import { readHeader } from '../image/raster.ts';
import { fileNameOf, hasKeyword, namesMaterials, type Statement, type WritableMesh } from '../mesh-file.ts';
import { extensionOf } from '../signatures.ts';
import { type Warn, warnOfLosses } from '../writing/losses.ts';

const utf8 = (text: string): string => byteText(toUtf8(text));

/** Gives names that start with `stem`, each once, and never one that the mesh's own files have. */
function namer(stem: string, { statements = [] }: WritableMesh, asset: Asset): (ending: string) => string {
  const libraries = statements
    .filter((each) => hasKeyword(each, 'mtllib'))
    .map(({ bytes }) => fromUtf8(bytes).slice('mtllib'.length).trim());
  const images = asset.images.map(({ name }) => name);
  const own = [...libraries, ...libraries.flatMap((names) => names.split(/\s+/)), ...images];
  const taken = new Set(own.map((name) => fileNameOf(name).toLowerCase()));
  return (ending) => {
    let name = stem + ending;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem}-${count}${ending}`;
    taken.add(name.toLowerCase());
    return name;
  };
}

function placing({ transform: [u, , x, , v, y], wrap, isBaked }: TextureUse): string {
  const options = [
    u !== 1 || v !== 1 ? `-s ${u} ${v} 1 ` : '',
    x !== 0 || y !== 0 ? `-o ${x} ${y} 0 ` : '',
    wrap[0] === 'clamp' && !isBaked ? '-clamp on ' : '',
  ];
  return options.join('');
}

/** An MTL's lines for a material that did not come from one. */
function linesOf({ name, color, alphaMode }: Material, json?: GLTF.IMaterial): string[] {
  const { emissiveFactor = [], pbrMetallicRoughness: surface = {} } = json ?? {};
  const { roughnessFactor = 1, metallicFactor = 1, metallicRoughnessTexture } = surface;
  const srgb = (light: number[]): string => light.map((value) => LinearToSRGB(value).toFixed(6)).join(' ');
  return [
    `newmtl ${utf8(name.replace(/[\s\p{Cc}]+/gu, '_'))}`,
    `Kd ${srgb(color.slice(0, 3))}`,
    `d ${alphaMode === 'OPAQUE' ? 1 : color[3]}`,
    ...(emissiveFactor.some((value) => value > 0) ? [`Ke ${srgb(emissiveFactor)}`] : []),
    // Without the texture that they multiply, these would make everything a rough metal.
    ...(json?.pbrMetallicRoughness && !metallicRoughnessTexture
      ? [`Pr ${roughnessFactor}`, `Pm ${metallicFactor}`]
      : []),
  ];
}

/** The MTL and the images of an OBJ whose name starts with `stem`, and its statements, which name them. */
export function encodeMtl(
  mesh: WritableMesh,
  asset: Asset,
  stem: string,
  warn: Warn,
): { statements: Statement[]; files: NamedBytes[] } {
  // Many readers end a name at a space.
  const freeName = namer(stem.replace(/[\s#"]+/g, '_'), mesh, asset);
  const library = freeName('.mtl');
  const files: NamedBytes[] = [];
  const [fileOf, lost] = [new Memo<string>(), new Set<string>()];
  const textureLine = (use: TextureUse): string[] => {
    const { name, bytes } = asset.images[use.image];
    const slot = asset.gltf ? COMMON_SLOTS.find(({ pattern }) => pattern.test(use.slot))?.mtl : use.slot;
    if (!slot) lost.add(use.slot.replace(/^.*\//, ''));
    if (!slot || !bytes) return [];
    const type = readHeader(bytes, name)?.format.replace('jpeg', 'jpg') ?? (extensionOf(name) || 'webp');
    const title = fileNameOf(name).replace(/\.\w+$/, '');
    const ending = `-${title.replace(/[^\p{L}\d-]+/gu, '_')}.${type}`;
    const file = fileOf.get(use.image, () => files[files.push({ name: freeName(ending), bytes }) - 1].name);
    const scale = asset.gltf && use.scale !== undefined ? `-bm ${use.scale} ` : '';
    return [`${slot} ${scale}${placing(use)}${utf8(file)}`];
  };
  const used = [...new Set(asset.faceMaterials)];
  const headers = new Map<number, string>();
  const lines = used.flatMap((m) => {
    const material = asset.materials[m] ?? PLAIN_MATERIAL;
    const { textures, mtlLines = linesOf(material, asset.gltf?.json.materials?.[m]) } = material;
    const [given, ...rest] = mtlLines;
    const header = [...headers.values()].includes(given) ? `${given}.${m}` : given;
    headers.set(m, header);
    const isClear = asset.gltf && material.alphaMode !== 'OPAQUE';
    const maps = textures.flatMap(textureLine);
    const opacity = maps.filter((line) => isClear && /^map_Kd .*(?<!\.jpg)$/.test(line));
    return [header, ...rest, ...maps, ...opacity.map((line) => line.replace('map_Kd', 'map_d')), ''];
  });
  if (lost.size > 0)
    warnOfLosses([`the textures ${quoteAll([...lost])}, which an MTL has no place for`], warn);
  const changes: Statement[] = [];
  asset.faceMaterials.forEach((m, face) => {
    if (m !== asset.faceMaterials[face - 1])
      changes.push({ face, bytes: textBytes((headers.get(m) as string).replace('newmtl', 'usemtl')) });
  });
  const others = (mesh.statements ?? []).filter((each) => !namesMaterials(each));
  return {
    statements: [
      { face: 0, bytes: textBytes(`mtllib ${utf8(library)}`) },
      ...[...others, ...changes].sort((a, b) => a.face - b.face),
    ],
    files: [{ name: library, bytes: textBytes(lines.join('\n')) }, ...files],
  };
}
