// The glTF that a mesh was read from, with new UVs and baked textures, and all else as it was.

import type { Accessor, Document, GLTF, PrimitiveTarget, TypedArray } from '@gltf-transform/core';
import { Primitive } from '@gltf-transform/core';
import type { Mesh } from '../../mesh/mesh.ts';
import { entriesOf, splitVertices } from '../../mesh/split-vertices.ts';
import { counted } from '../../messages.ts';
import { countingNumbers, gather, sum } from '../../support/arrays.ts';
import { Memo } from '../../support/once.ts';
import type { Asset, GltfPart, GltfSource, Material } from '../asset.ts';
import { baseColorOf, keyOfPart, largestUses } from '../asset.ts';
import type { Uvs } from '../writing/apply-map.ts';
import { type Warn, warnOfLosses } from '../writing/losses.ts';
import { checkRoundedUvs } from '../writing/single-precision.ts';
import { areTangentsAlike, cornerTangents, flipV } from '../writing/tangents.ts';
import { openDocument, retexture } from './document.ts';
import { joinPrimitives, narrowIndices } from './merge.ts';

/** An accessor's elements as numbers, whatever they are stored as. */
function valuesOf(accessor: Accessor | null, vertices: Uint32Array): Float64Array | undefined {
  if (!accessor) return undefined;
  const size = accessor.getElementSize();
  const values = new Float64Array(size * vertices.length);
  const element: number[] = [];
  for (let i = 0; i < vertices.length; i++) values.set(accessor.getElement(vertices[i], element), size * i);
  return values;
}

function gatherAccessor(accessor: Accessor, sources: Uint32Array): Accessor {
  const array = accessor.getArray() as TypedArray;
  const Type = array.constructor as Float32ArrayConstructor;
  return accessor.clone().setArray(new Type(gather(array, accessor.getElementSize(), sources)));
}

interface RewriteOptions {
  /** The set that gets the new UVs. Past the first, the old textures and tangents stay as they are. */
  uvSet?: number;
  /** The vertices' colours are in the base colour now. */
  bakeColors?: boolean;
  mergeMaterials?: boolean;
}

interface Rewrite extends RewriteOptions {
  /** For each triangle corner, the primitive's vertex and the entry of the new UVs. */
  vertices: Uint32Array;
  uvIndices: Uint32Array;
  uvs: ArrayLike<number>;
  /** Those that it can show. */
  materials: Material[];
  /** Where the UVs that were in the new ones' place go, if they are still needed. */
  spareSet: number;
}

async function tangentsFor(primitive: Primitive, rewrite: Rewrite): Promise<Float32Array | undefined> {
  const { vertices, uvIndices, uvs, materials } = rewrite;
  const read = (name: string): Float64Array | undefined => valuesOf(primitive.getAttribute(name), vertices);
  const normalMap = materials.flatMap(({ textures }) => textures).find(({ kind }) => kind === 'normal');
  const isKept = materials.some(({ keepsTangents }) => keepsTangents);
  const [positions, normals, given] = ['POSITION', 'NORMAL', 'TANGENT'].map(read);
  if (!positions || !normals || !(normalMap || isKept || given)) return undefined;
  if (isKept && given) return Float32Array.from(given);
  const old = isKept ? read('TEXCOORD_0') : undefined;
  return cornerTangents(positions, normals, old ? flipV(old) : gather(uvs, 2, uvIndices));
}

/** What is left of vertex colours once they are baked: their alpha, if it does anything. */
function alphaOf(colors: Accessor | null): Accessor | null {
  if (colors?.getType() !== 'VEC4' || colors.getMinNormalized([])[3] === 1) return null;
  for (let i = 0; i < colors.getCount(); i++) colors.setElement(i, [1, 1, 1, colors.getElement(i, [0])[3]]);
  return colors;
}

/** Many exporters leave a vertex's weights short of 1. Renderers scale them up, but validators refuse them. */
function normalizeWeights(primitive: Primitive): void {
  const names = primitive.listSemantics().filter((name) => name.startsWith('WEIGHTS_'));
  const sets = names.map((name) => primitive.getAttribute(name)?.getArray());
  if (!sets.every((set) => set instanceof Float32Array)) return;
  for (let at = 0; at < sets[0]?.length; at += 4) {
    const total = sum(sets.map((set) => set[at] + set[at + 1] + set[at + 2] + set[at + 3]));
    if (!(total > 0) || Math.abs(total - 1) < 2e-7) continue;
    for (const set of sets) for (let k = at; k < at + 4; k++) set[k] /= total;
  }
}

async function rewritePrimitive(document: Document, primitive: Primitive, rewrite: Rewrite): Promise<void> {
  const { vertices, uvIndices, uvs, materials, spareSet, uvSet = 0 } = rewrite;
  const tangents = uvSet === 0 ? await tangentsFor(primitive, rewrite) : undefined;
  // Primitives may share one set of vertices, of which each keeps only its own.
  const used = Uint32Array.from(new Set(vertices)).sort();
  const numbers = new Map(Array.from(used, (vertex, i) => [vertex, i]));
  const split = splitVertices(
    vertices.map((v) => numbers.get(v) as number),
    used.length,
    (a, b) => uvIndices[a] === uvIndices[b] && areTangentsAlike(tangents, a, b),
  );
  const sources = entriesOf(split, vertices);
  const accessor = (type: GLTF.AccessorType, array: TypedArray): Accessor =>
    document.createAccessor().setType(type).setArray(array);
  const uses = materials.flatMap(({ textures }) => textures);
  const keepsTangents = uvSet > 0 || materials.some((material) => material.keepsTangents);
  const keepsOldUvs = uvSet > 0 || uses.some((use) => !use.isBaked && use.uvSet === 0);
  const fresh = accessor('VEC2', Float32Array.from(flipV(gather(uvs, 2, entriesOf(split, uvIndices)))));
  for (const owner of [primitive, ...primitive.listTargets()] as (Primitive | PrimitiveTarget)[]) {
    const isTarget = owner !== primitive;
    for (const name of owner.listSemantics())
      owner.setAttribute(name, gatherAccessor(owner.getAttribute(name) as Accessor, sources));
    const old = keepsOldUvs && owner.getAttribute(`TEXCOORD_${uvSet}`);
    owner.setAttribute(`TEXCOORD_${uvSet}`, isTarget ? null : fresh);
    if (old) owner.setAttribute(`TEXCOORD_${spareSet}`, old);
    // Sets must be numbered without gaps.
    for (let set = old ? spareSet : uvSet; set >= 0 && !isTarget; set--)
      if (!owner.getAttribute(`TEXCOORD_${set}`)) owner.setAttribute(`TEXCOORD_${set}`, fresh);
    if (!keepsTangents) owner.setAttribute('TANGENT', null);
    if (rewrite.bakeColors && materials.every((material) => baseColorOf(material)?.isBaked))
      owner.setAttribute('COLOR_0', isTarget ? null : alphaOf(owner.getAttribute('COLOR_0')));
  }
  normalizeWeights(primitive);
  // A target must move something, and cannot go, since weights and animations count on it.
  for (const target of primitive.listTargets())
    if (target.listSemantics().length === 0)
      target.setAttribute('TEXCOORD_0', accessor('VEC2', new Float32Array(2 * sources.length)));
  if (tangents)
    primitive.setAttribute('TANGENT', accessor('VEC4', new Float32Array(gather(tangents, 4, split.corners))));
  primitive.setMode(Primitive.Mode.TRIANGLES);
  primitive.setIndices(accessor('SCALAR', narrowIndices(split.indices, sources.length)));
}

/** `asset` is the mesh's own, baked onto `map`. */
export async function rewriteScene(
  mesh: Mesh,
  asset: Asset,
  source: GltfSource,
  map: Uvs,
  options: RewriteOptions,
  warn: Warn,
): Promise<Uint8Array> {
  const { uvSet = 0 } = options;
  const json = structuredClone(source.json);
  const { materials = [], meshes = [] } = json;
  const uses = largestUses(source.parts);
  const spareSet = Math.max(uvSet + 1, asset.uvSets.length);
  if (uvSet > 0 && asset.uvSets[uvSet])
    warn(`the model had a UV set ${uvSet} already, which is now set ${spareSet}`, 'left-out');
  // Lines, hidden meshes and those of other scenes keep their UVs, and so need their materials as they were.
  const untouched = new Memo<number>();
  meshes.forEach(({ primitives }, m) => {
    for (const [p, primitive] of primitives.entries()) {
      const { material = -1 } = primitive;
      const part = uses.get(keyOfPart({ mesh: m, primitive: p }));
      if (part && asset.faceMaterials[part.firstFace] >= 0 && part.faceCount > 0)
        primitive.material = asset.faceMaterials[part.firstFace];
      else if (!part && asset.materials[material]?.textures.some((use) => use.isBaked || use.uvSet === uvSet))
        primitive.material = untouched.get(
          material,
          () => materials.push(structuredClone(materials[material])) - 1,
        );
    }
  });
  const materialsOf = ({ firstFace, variants }: GltfPart): number[] =>
    [asset.faceMaterials[firstFace], ...variants].filter((m) => m >= 0);
  for (const m of new Set([...uses.values()].flatMap(materialsOf)))
    retexture(json, materials[m], asset.materials[m].textures, asset.images, { from: uvSet, to: spareSet });
  const { document, write } = await openDocument(json, asset, warn);
  checkRoundedUvs({ ...mesh, ...map }, flipV(Float32Array.from(flipV(map.uvs))), 'GLB', warn);
  const morphs = [...uses.values()].flatMap(
    ({ mesh, primitive }) => meshes[mesh].primitives[primitive].targets ?? [],
  );
  const moving = morphs.filter((target) => Object.keys(target).some((name) => name.startsWith('TEXCOORD_')));
  if (moving.length > 0 && uvSet === 0)
    warnOfLosses([`the moving of textures by the UVs of ${counted(moving.length, 'morph target')}`], warn);
  const written = document.getRoot().listMeshes();
  for (const part of uses.values()) {
    if (part.faceCount === 0) continue;
    const corners = countingNumbers(3 * part.faceCount).map(
      (h) => 3 * part.firstFace + (part.determinant < 0 && h % 3 > 0 ? h + 3 - 2 * (h % 3) : h),
    );
    await rewritePrimitive(document, written[part.mesh].listPrimitives()[part.primitive], {
      vertices: corners.map((corner) => mesh.indices[corner] - part.firstVertex),
      uvIndices: corners.map((corner) => map.uvIndices[corner]),
      uvs: map.uvs,
      materials: materialsOf(part).map((m) => asset.materials[m]),
      spareSet,
      ...options,
    });
  }
  if (!options.mergeMaterials) return write();
  for (const [m, each] of written.entries())
    joinPrimitives(
      each.listPrimitives().filter((_, p) => uses.get(keyOfPart({ mesh: m, primitive: p }))?.faceCount),
    );
  for (const material of document.getRoot().listMaterials())
    if (material.listParents().length === 1) material.dispose();
  return write();
}
