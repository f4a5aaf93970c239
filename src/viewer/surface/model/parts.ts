import { keyOfPart, largestUses, type WritableMesh } from '../../../engine/vocabulary.ts';
import { faceCount } from '../../../mesh/mesh.ts';

/** A way of dividing a mesh's faces. */
interface Parts {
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

/** Calls `visit` with each face of a scene's meshes, and the same face in the largest use of its mesh. */
export function forEachUse({ asset }: WritableMesh, visit: (face: number, original: number) => void): void {
  const parts = asset?.gltf?.parts ?? [];
  const largest = largestUses(parts);
  for (const part of parts) {
    const { firstFace } = largest.get(keyOfPart(part)) ?? part;
    for (let i = 0; i < part.faceCount; i++) visit(part.firstFace + i, firstFace + i);
  }
}

/** `after`, with each change from `before` repeated on every other use of the same mesh. */
export function paintedOnAllUses(
  mesh: WritableMesh,
  before: Float64Array,
  after: Float64Array,
): Float64Array {
  const [changes, painted] = [new Map<number, number>(), after.slice()];
  forEachUse(mesh, (face, original) => after[face] !== before[face] && changes.set(original, after[face]));
  forEachUse(mesh, (face, original) => {
    painted[face] = changes.get(original) ?? after[face];
  });
  return painted;
}
