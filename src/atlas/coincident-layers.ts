// The faces that need texels of their own, as one surface. A mesh that a scene uses twice is there once. Faces that
// lie on others but do not look like them, such as backs and decals, are coincident layers, each unwrapped by itself.

import type { Population } from '../flatten/types.ts';
import { type GltfPart, keyOfPart, largestUses } from '../io/asset.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import { faceCount } from '../mesh/mesh.ts';
import { repairSurface } from '../mesh/prepare.ts';
import { countDistinct, type Repaired } from '../mesh/repair/repair.ts';
import { cornersOfFaces, submesh } from '../mesh/submesh.ts';
import { connectedPieces } from '../mesh/topology.ts';
import { concatenated, countingNumbers, gather, sum } from '../support/arrays.ts';

/** After this many repairs, whatever still lies on another face shares its texels. */
const MOST_REPAIRS = 18;

/** For each face and each corner of a mesh, the one whose texels it shares: itself, unless it is a copy. */
export interface Originals {
  faces: Uint32Array;
  corners: Uint32Array;
}

/** The original of a mesh that is used more than once is its largest use. */
function findUses(mesh: WritableMesh, stacks?: Originals): Originals {
  const [faces, corners] = [countingNumbers(faceCount(mesh)), countingNumbers(mesh.indices.length)];
  const parts = mesh.asset?.gltf?.parts ?? [];
  const uses = largestUses(parts);
  for (const part of parts) {
    const largest = uses.get(keyOfPart(part)) as GltfPart;
    // A mirrored triangle has its last two corners exchanged.
    const isMirrored = part.determinant < 0 !== largest.determinant < 0;
    for (let i = 0; part !== largest && i < part.faceCount; i++) {
      faces[part.firstFace + i] = largest.firstFace + i;
      for (let k = 0; k < 3; k++)
        corners[3 * (part.firstFace + i) + k] = 3 * (largest.firstFace + i) + (isMirrored ? (3 - k) % 3 : k);
    }
  }
  if (!stacks) return { faces, corners };
  return {
    faces: faces.map((face) => stacks.faces[face]),
    corners: corners.map((corner) => stacks.corners[corner]),
  };
}

/** Paint on any use of a mesh counts for all, since they share their texels. The heaviest paint wins. */
export function sharedPopulation(mesh: WritableMesh, given: Population, stacks?: Originals): Population {
  const uses = findUses(mesh, stacks);
  const share = (values: Population['weights'], perVertex: boolean): Population['weights'] => {
    if (!mesh.asset || values?.length !== (perVertex ? mesh.positions.length / 3 : uses.faces.length))
      return values;
    const shared = Float64Array.from(values);
    (perVertex ? uses.corners : uses.faces).forEach((original, copy) => {
      const [to, from] = perVertex ? [mesh.indices[original], mesh.indices[copy]] : [original, copy];
      shared[to] = Math.max(shared[to], values[from]);
    });
    return shared;
  };
  return {
    weights: share(given.weights, false),
    population: share(given.population, false),
    vertexWeights: share(given.vertexWeights, true),
  };
}

/** With the mesh's number for each of its faces and corners. */
type Layer = Repaired & Record<'faces' | 'corners', Uint32Array>;

/** Whether two faces on the same vertices, and the same way round, could show different texels. */
function mayLookDifferent(mesh: WritableMesh, a: number, b: number): boolean {
  const { asset, uvs, indices, uvIndices = indices } = mesh;
  if (!asset) return false;
  const uvsOf = (face: number): string => {
    const entries = cornersOfFaces(mesh, [face]).corners.map((corner) => uvIndices[corner]);
    return String(gather(uvs ?? [], 2, entries).sort());
  };
  return asset.faceMaterials[a] !== asset.faceMaterials[b] || uvsOf(a) !== uvsOf(b);
}

function peelLayers(mesh: WritableMesh, all: Uint32Array): Layer[] {
  const layers: Layer[] = [];
  for (let left = all, tries = 0; left.length > 0; ) {
    const deferred: number[] = [];
    for (let faces = left; ; ) {
      const { mesh: part, corners } = submesh(mesh, faces);
      const repaired = repairSurface(part);
      const { backFaces, reversedFaces, original } = repaired.sides;
      // A scene's faces are culled by their winding, so it must stay as it is.
      const misfits = new Set([...backFaces, ...(mesh.asset?.gltf ? reversedFaces : [])]);
      for (const [i, owner] of original.entries())
        if (owner !== i && mayLookDifferent(mesh, faces[owner], faces[i])) misfits.add(i);
      if (misfits.size === 0 || ++tries > MOST_REPAIRS || !hasAreaAmong(repaired, misfits)) {
        layers.push({ ...repaired, faces, corners });
        break;
      }
      for (const i of misfits) deferred.push(faces[i]);
      faces = faces.filter((_, i) => !misfits.has(i));
    }
    left = Uint32Array.from(deferred).sort();
  }
  return layers;
}

/** Whether any of the faces has an area, without which they would be no layer. */
function hasAreaAmong({ surface, sides }: Repaired, faces: Set<number>): boolean {
  const owners = new Set(Array.from(faces, (face) => sides.original[face]));
  return surface.sourceFace.some((face, t) => surface.areas[t] > 0 && owners.has(face));
}

/** Faces that `stacks` gives an original are left out, like the further uses of a mesh. */
export function repairLayers(mesh: WritableMesh, stacks?: Originals): Repaired {
  const uses = findUses(mesh, stacks);
  const ownFaces = uses.faces.filter((original, face) => original === face);
  const layers = peelLayers(mesh, ownFaces);
  const joined = <Items extends Float64Array | Uint32Array | Int32Array>(
    of: (layer: Layer, vertices: number, halfEdges: number) => Items,
  ): Items => {
    let [vertices, halfEdges] = [0, 0];
    const parts = layers.map((layer) => {
      const part = of(layer, vertices, halfEdges);
      vertices += layer.surface.positions.length / 3;
      halfEdges += layer.surface.triangles.length;
      return part;
    });
    return concatenated(parts);
  };
  const positions = joined(({ surface }) => surface.positions);
  const triangles = joined(({ surface }, first) => surface.triangles.map((v) => v + first));
  const original = uses.faces.slice();
  for (const { faces, sides } of layers)
    for (const [i, face] of faces.entries()) original[face] = faces[sides.original[i]];
  const cornerVertex = (): Uint32Array => {
    const vertices = new Uint32Array(mesh.indices.length);
    let first = 0;
    for (const { surface, corners, cornerVertex: ofLayer } of layers) {
      surface.triangles.set(triangles.subarray(first, first + surface.triangles.length));
      first += surface.triangles.length;
      for (const [i, vertex] of ofLayer().entries()) vertices[corners[i]] = vertex;
    }
    return uses.corners.map((corner) => vertices[corner]);
  };
  const unusedVertices = mesh.positions.length / 3 - countDistinct(mesh.indices, mesh.positions.length / 3);
  const counts = Object.keys(layers[0].repairs) as (keyof Repaired['repairs'])[];
  return {
    surface: {
      positions,
      triangles,
      twins: joined(({ surface }, _, first) => surface.twins.map((twin) => (twin < 0 ? -1 : twin + first))),
      sourceFace: joined(({ surface, faces }) => surface.sourceFace.map((i) => faces[i])),
      sourceCorner: joined(({ surface, corners }) => surface.sourceCorner.map((i) => corners[i])),
      areas: joined(({ surface }) => surface.areas),
      pieces: connectedPieces(triangles, positions.length / 3),
    },
    sides: {
      reversedFaces: joined(({ sides, faces }) => sides.reversedFaces.map((i) => faces[i])).sort(),
      backFaces: new Uint32Array(0),
      original: original.map((owner) => original[owner]),
    },
    repairs: {
      ...layers[0].repairs,
      ...Object.fromEntries(counts.map((name) => [name, sum(layers.map(({ repairs }) => repairs[name]))])),
      unusedVertices,
    },
    cornerVertex,
  };
}
