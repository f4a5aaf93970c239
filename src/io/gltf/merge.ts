// Fewer draw calls: materials that are alike become one, and so do the primitives of a mesh that then share a material.

import type { Accessor, Primitive, TypedArray } from '@gltf-transform/core';
import { groupBy } from '../../support/arrays.ts';
import { Memo } from '../../support/once.ts';
import type { Asset } from '../asset.ts';

/** What `textures` says of a material already, and its name. */
const IGNORED = ['name', 'index', 'texCoord', 'KHR_texture_transform'];

/** Gives each face the first material that differs from its own in name alone. Variants stay apart. */
export function mergeMaterials(asset: Asset): Asset {
  const variants = new Set(asset.gltf?.parts.flatMap((part) => part.variants));
  const firstAlike = new Memo<number>();
  const describe = (key: string, value: unknown): unknown => {
    if (IGNORED.includes(key)) return undefined;
    if (typeof value !== 'object' || !value || Array.isArray(value)) return value;
    const entries = Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1));
    return key === 'extensions' && entries.every(([name]) => IGNORED.includes(name))
      ? undefined
      : Object.fromEntries(entries);
  };
  const faceMaterials = new Map<number, number>();
  for (const m of new Set(asset.faceMaterials)) {
    const { textures = [], mtlLines = [] } = asset.materials[m] ?? {};
    const own = m < 0 || variants.has(m) ? m : [asset.gltf?.json.materials?.[m], textures, mtlLines.slice(1)];
    const first = firstAlike.get(JSON.stringify(own, describe), () => m);
    faceMaterials.set(m, first);
  }
  return { ...asset, faceMaterials: asset.faceMaterials.map((m) => faceMaterials.get(m) as number) };
}

export const narrowIndices = (indices: ArrayLike<number>, vertexCount: number): TypedArray =>
  vertexCount < 0xffff ? Uint16Array.from(indices) : Uint32Array.from(indices);

function joined(accessors: Accessor[]): Accessor {
  const array = (accessors[0].getArray() as TypedArray).constructor as Float32ArrayConstructor;
  return accessors[0]
    .clone()
    .setArray(array.from(accessors.flatMap((each) => Array.from(each.getArray() as TypedArray))));
}

/** Joins primitives of one mesh, which must be indexed triangles. Those with morph targets or extensions stay apart. */
export function joinPrimitives(primitives: Primitive[]): void {
  const materials = primitives.map((primitive) => primitive.getMaterial());
  const plain = primitives.filter((each) => each.listTargets().length + each.listExtensions().length === 0);
  const groups = groupBy(plain, (primitive) => {
    const names = primitive.listSemantics().sort();
    const layout = names.map((name) => {
      const accessor = primitive.getAttribute(name) as Accessor;
      return [name, accessor.getType(), accessor.getComponentType(), accessor.getNormalized()];
    });
    return String([materials.indexOf(primitive.getMaterial()), layout]);
  });
  for (const group of groups.values()) {
    const [first, ...others] = group;
    if (others.length === 0) continue;
    let vertices = 0;
    const indices = group.flatMap((primitive) => {
      const shifted = Array.from(primitive.getIndices()?.getArray() as Uint32Array, (v) => v + vertices);
      vertices += primitive.getAttribute('POSITION')?.getCount() ?? 0;
      return shifted;
    });
    first.getIndices()?.setArray(narrowIndices(indices, vertices));
    for (const name of first.listSemantics())
      first.setAttribute(name, joined(group.map((primitive) => primitive.getAttribute(name) as Accessor)));
    for (const other of others) other.dispose();
  }
}
