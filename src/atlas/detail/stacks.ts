// Artists let the mirrored halves and the repeated parts of a model share their texels. Unwrapped apart, each would get
// a fraction of them.

import { signedArea } from '../../mesh/geometry.ts';
import { faceCount, faceStart } from '../../mesh/mesh.ts';
import { DisjointSets } from '../../mesh/topology.ts';
import { countingNumbers, groupBy, sum } from '../../support/arrays.ts';
import { Memo } from '../../support/once.ts';
import type { Triangles } from '../bake/triangles.ts';
import type { Originals } from '../coincident-layers.ts';

/** UVs that round to the same one of so many steps are the same. */
const STEPS = 2 ** 14;
/** An island is stacked if so much of it has an original. The rest of it becomes scraps, each with its own padding. */
const LEAST_SHARED = 0.7;

interface Face {
  face: number;
  /** The mesh's corners, in the order of their keys. */
  corners: number[];
  /** Faces with the same key show the same. */
  key: string;
  area: number;
  isMirrored: boolean;
}

/** The old islands, with those that fold over a mirror line in two parts. Unmirrored ones come first, then large ones. */
function oldIslands(triangles: Triangles): Face[][] {
  const { mesh, asset } = triangles;
  const { indices, uvIndices = indices, colors = [] } = mesh;
  const sets = new DisjointSets(triangles.faces.length);
  const [firstWith, areas] = [new Memo<number>(), triangles.areas()];
  const hasVariants = new Uint8Array(areas.length);
  for (const { first, end, materials } of triangles.runs)
    hasVariants.fill(Number(materials.length > 0), first, end);
  const kinds = new Memo<number>();
  const kindOf = asset.materials.map(({ textures }, m) => kinds.get(textures, () => m));
  const uvsOf = asset.materials.map(({ textures }) => textures.map((use) => triangles.oldUvs(use)));
  const found: (Face & { t: number })[] = [];
  for (let t = 0, end = 0; t < areas.length; t = end) {
    const face = triangles.faces[t];
    end = t + faceStart(mesh, face + 1) - faceStart(mesh, face) - 2;
    const m = asset.faceMaterials[face];
    const uvArea = uvsOf[m]?.length ? signedArea(uvsOf[m][0], 3 * t, 3 * t + 1, 3 * t + 2) : 0;
    // Faces that show one colour of a palette are alike, but have no shape to share.
    if (!(Math.abs(uvArea) > STEPS ** -2) || hasVariants[t] || areas[t] === 0) continue;
    const places = Array.from({ length: 3 * (end - t) }, (_, i) => 3 * t + i);
    // A copy is often moved by a whole tile, to keep it out of a baker's way.
    const tiles = asset.materials[m].textures.map(({ wrap }, i) =>
      wrap.map((mode, k) => {
        const least = Math.min(...places.map((place) => uvsOf[m][i][2 * place + k]));
        return mode === 'repeat' ? Math.floor(least + 1 / STEPS) : 0;
      }),
    );
    const isMirrored = uvArea < 0;
    const keys: [corner: number, key: string][] = [];
    for (const [corner, place] of new Map(places.map((each) => [triangles.corners[each], each]))) {
      const steps = uvsOf[m].map((uvs, i) =>
        tiles[i].map((shift, k) => Math.round((uvs[2 * place + k] - shift) * STEPS)),
      );
      keys.push([corner, `${steps.join(' ')} ${[0, 1, 2].map((k) => colors[3 * indices[corner] + k])}`]);
      const neighbour = firstWith.get([uvIndices[corner], indices[corner], isMirrored], () => t);
      sets.join(t, neighbour);
    }
    keys.sort(([, a], [, b]) => (a < b ? -1 : 1));
    const [corners, key] = [keys.map(([corner]) => corner), `${kindOf[m]}:${keys.map(([, each]) => each)}`];
    found.push({ t, face, key, corners, area: sum(areas.subarray(t, end)), isMirrored });
  }
  return [...groupBy(found, ({ t }) => sets.find(t)).values()].sort(
    (a, b) => b.length - a.length || Number(a[0].isMirrored) - Number(b[0].isMirrored),
  );
}

/** For each face that shows the same as another, that other. */
export function findStacks(triangles: Triangles): Originals {
  const { mesh } = triangles;
  const stacks = { faces: countingNumbers(faceCount(mesh)), corners: countingNumbers(mesh.indices.length) };
  const originals = new Map<string, Face>();
  const areaOf = (faces: Face[]): number => sum(faces.map(({ area }) => area));
  for (const island of oldIslands(triangles)) {
    const copies = island.filter(({ key }) => originals.has(key));
    for (const { face, corners, key } of areaOf(copies) >= LEAST_SHARED * areaOf(island) ? copies : []) {
      const original = originals.get(key) as Face;
      stacks.faces[face] = original.face;
      for (const [i, corner] of corners.entries()) stacks.corners[corner] = original.corners[i];
    }
    for (const face of island) if (!originals.has(face.key)) originals.set(face.key, face);
  }
  return stacks;
}
