import type { Asset } from '../../io/asset.ts';
import { hasKeyword, type Statement, type WritableMesh } from '../../io/mesh-file.ts';
import { describeStatements } from '../../io/writing/losses.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { quoteAll } from '../../messages.ts';
import type { TriangleMesh } from '../types.ts';

/** For each face, the first of the `usemtl` statements that name its material, by its place among all; or -1. */
function statedMaterials(mesh: WritableMesh): Int32Array {
  const labels = new Int32Array(faceCount(mesh)).fill(-1);
  const firstOf = new Map<string, number>();
  const uses = [...(mesh.statements ?? []).entries()].filter(([, statement]) =>
    hasKeyword(statement, 'usemtl'),
  );
  for (const [k, [i, { face, bytes }]] of uses.entries()) {
    const name = bytes.join();
    firstOf.set(name, firstOf.get(name) ?? i);
    labels.fill(firstOf.get(name) ?? i, face, uses[k + 1]?.[1].face);
  }
  return labels;
}

/** A number for each face that is the same where the material is. */
export const materialLabels = (mesh: WritableMesh): Int32Array =>
  mesh.asset?.faceMaterials ?? statedMaterials(mesh);

function carryStatements(old: WritableMesh, faces: Uint32Array): Statement[] {
  const { statements = [] } = old;
  const labels = statedMaterials(old);
  const carried = statements
    .filter((statement) => hasKeyword(statement, 'mtllib'))
    .map(({ bytes }) => ({ face: 0, bytes }));
  for (const [face, from] of faces.entries())
    if (labels[from] >= 0 && labels[from] !== labels[faces[face - 1]])
      carried.push({ face, bytes: statements[labels[from]].bytes });
  return carried;
}

/** What becomes of the old mesh's UVs. Only its first set can be kept, but all can be baked from. */
type OldUvs = 'kept' | 'baked' | 'lost';

function carryAsset(asset: Asset, faces: Uint32Array, uvs: OldUvs, warnings: string[]): Asset {
  const lost = new Set<string>();
  const materials = asset.materials.map((material) => {
    const textures = material.textures.filter(
      ({ uvSet }) => uvs === 'baked' || (uvs === 'kept' && uvSet === 0),
    );
    for (const use of material.textures) if (!textures.includes(use)) lost.add(asset.images[use.image].name);
    return { ...material, textures };
  });
  if (lost.size > 0)
    warnings.push(
      `left out the textures ${quoteAll([...lost])}, whose UVs the new mesh does not have; use unwrap to bake them`,
    );
  return {
    materials,
    faceMaterials: Int32Array.from(faces, (face) => asset.faceMaterials[face]),
    images: asset.images,
    uvSets: [],
    missing: asset.missing,
    gltf: asset.gltf && { json: asset.gltf.json, buffers: [], parts: [] },
  };
}

/** What a new mesh takes over from the old one's file. `faces` holds the old face under each new one. */
export function carryMaterials(
  old: WritableMesh,
  faces: Uint32Array,
  uvs: OldUvs,
  warnings: string[],
): Partial<TriangleMesh> {
  const { asset, anatomy, imaging } = old;
  const statements = carryStatements(old, faces);
  const contents = [...(old.contents ?? []), ...describeStatements(old, { withMaterials: false })];
  return {
    ...(statements.length > 0 && { statements }),
    ...(asset && { asset: carryAsset(asset, faces, uvs, warnings) }),
    ...(contents.length > 0 && { contents }),
    ...(anatomy !== undefined && { anatomy }),
    ...(imaging && { imaging }),
  };
}
