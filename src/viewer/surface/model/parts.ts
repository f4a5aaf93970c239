import type { WritableMesh } from '../../../engine/vocabulary.ts';
import { faceCount } from '../../../mesh/mesh.ts';

/** A way of dividing a mesh's faces. */
export interface Parts {
  names: string[];
  /** For each face, its part or -1. */
  ofFace: Int32Array;
}

function partsBy(mesh: WritableMesh, keyword: RegExp): Parts {
  const ofFace = new Int32Array(faceCount(mesh)).fill(-1);
  const numbers = new Map<string, number>();
  const marks = (mesh.statements ?? []).flatMap(({ face, bytes }) => {
    const name = keyword.exec(new TextDecoder().decode(bytes))?.[1].trim();
    return name ? { face, name } : [];
  });
  marks.forEach(({ face, name }, i) => {
    const end = marks[i + 1]?.face ?? ofFace.length;
    if (end > face && !numbers.has(name)) numbers.set(name, numbers.size);
    ofFace.fill(numbers.get(name) ?? -1, face, end);
  });
  return { names: [...numbers.keys()], ofFace };
}

export function partsOf(mesh: WritableMesh): Record<'Material' | 'Group', Parts> {
  const { asset } = mesh;
  return {
    Material: asset?.materials.length
      ? {
          names: asset.materials.map(({ name }, i) => name || `number ${i + 1}`),
          ofFace: asset.faceMaterials,
        }
      : partsBy(mesh, /^usemtl\s(.*)/i),
    Group: partsBy(mesh, /^[og]\s(.*)/i),
  };
}
