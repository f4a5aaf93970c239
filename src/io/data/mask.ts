// Masks. They take faces away and leave every vertex, so that files of data for the whole surface still fit.

import { faceCount, type Mesh } from '../../mesh/mesh.ts';
import { cornersOfFaces } from '../../mesh/submesh.ts';
import { counted, EquimapError, invalidOption, quote } from '../../messages.ts';
import { countingNumbers, gather } from '../../support/arrays.ts';
import { verticesOf, type WritableMesh } from '../mesh-file.ts';
import { checkData, dataOf, propertiesOf, type SurfaceData } from './surface-data.ts';

export interface MaskOptions {
  /** A region, which is where the values are above 0, or labels. A face stays if all its vertices are inside. */
  mask?: SurfaceData;
  /** The labels to keep, or those to take away, by name or by number. */
  only?: readonly (string | number)[];
  without?: readonly (string | number)[];
  /**
   * A flat map of the same vertices, whose cuts to take. If it leaves out faces along them, as standard flat maps do, so
   * does the result. If it has every face, the result has its UVs, for `seams: 'keep'`.
   */
  cutsFrom?: Mesh;
}

/** The mesh with some of its faces, in rising order, and all that belongs to them. */
export function withFaces<Kind extends WritableMesh>(mesh: Kind, faces: Uint32Array): Kind {
  if (faces.length === faceCount(mesh)) return mesh;
  const { corners, faceStarts } = cornersOfFaces(mesh, faces);
  const atCorners = (entries?: ArrayLike<number>): Uint32Array | undefined =>
    entries && corners.map((corner) => entries[corner]);
  const onFaces = (data: SurfaceData): SurfaceData =>
    data.per === 'face' ? { ...data, values: gather(data.values, 1, faces) } : data;
  const { asset, masked } = mesh;
  let kept = 0;
  return {
    ...mesh,
    ...propertiesOf(dataOf(mesh).map(onFaces)),
    indices: atCorners(mesh.indices),
    faceStarts: corners.length > 3 * faces.length ? faceStarts : undefined,
    uvIndices: atCorners(mesh.uvIndices),
    normalIndices: atCorners(mesh.normalIndices),
    statements: mesh.statements?.map(({ face, bytes }) => {
      while (faces[kept] < face) kept++;
      return { face: kept, bytes };
    }),
    // A scene's parts are ranges of faces, which no longer hold.
    asset: asset && {
      ...asset,
      faceMaterials: Int32Array.from(faces, (face) => asset.faceMaterials[face]),
      gltf: asset.gltf && { ...asset.gltf, parts: [] },
    },
    masked: {
      faceCount: masked?.faceCount ?? faceCount(mesh),
      faces: masked ? faces.map((face) => masked.faces[face]) : faces,
    },
  };
}

/** The keys of the labels that have this name, or else this number. */
function keysOf({ name, values, labels }: SurfaceData, label: string | number): number[] {
  const text = String(label).trim();
  const entries = [...(labels ?? [])];
  const named = entries.filter(([, entry]) => entry.name.toLowerCase() === text.toLowerCase());
  if (named.length > 0) return named.map(([key]) => key);
  if (text && (labels?.has(Number(text)) || values.includes(Number(text)))) return [Number(text)];
  const names = entries.slice(0, 200).map(([, entry]) => quote(entry.name));
  const choices = labels ? `; its labels are ${names.join(', ')}` : '';
  throw invalidOption(`the mask ${quote(name)} has no label ${quote(text)}${choices}`);
}

function insideMask(mesh: WritableMesh, mask: SurfaceData, { only, without }: MaskOptions): WritableMesh {
  checkData(mesh, mask);
  const [kept, dropped] = [only, without].map(
    (labels) => labels && new Set(labels.flatMap((label) => keysOf(mask, label))),
  );
  const isInside = (value: number): boolean =>
    !dropped?.has(value) && (kept?.has(value) ?? (dropped?.size ? !Number.isNaN(value) : value > 0));
  const faces = countingNumbers(faceCount(mesh)).filter((face) =>
    mask.per === 'face'
      ? isInside(mask.values[face])
      : verticesOf(mesh, face).every((v) => isInside(mask.values[v])),
  );
  if (faces.length === 0)
    throw new EquimapError('INVALID_VALUES', `the mask ${quote(mask.name)} leaves no face`);
  return withFaces(mesh, faces);
}

function withCutsOf(mesh: WritableMesh, flat: Mesh): WritableMesh {
  const [vertices, flatVertices] = [mesh, flat].map(({ positions }) => positions.length / 3);
  if (flat.indices.length === mesh.indices.length && (flat.uvs || flatVertices !== vertices)) {
    const uvs = Float64Array.from(flat.uvs ?? Float64Array.from(flat.positions).filter((_, i) => i % 3 < 2));
    return { ...mesh, uvs, uvIndices: Uint32Array.from(flat.uvIndices ?? flat.indices) };
  }
  if (flatVertices !== vertices)
    throw new EquimapError(
      'INVALID_VALUES',
      `the flat map has ${counted(flatVertices, 'vertex')}, and the surface ${counted(vertices, 'vertex')}; it must keep their numbers`,
    );
  const keyOf = (of: Mesh, face: number): string => Uint32Array.from(verticesOf(of, face)).sort().join();
  const flatFaces = new Set(Array.from({ length: faceCount(flat) }, (_, face) => keyOf(flat, face)));
  const faces = countingNumbers(faceCount(mesh)).filter((face) => flatFaces.has(keyOf(mesh, face)));
  if (faces.length < flatFaces.size)
    throw new EquimapError(
      'INVALID_VALUES',
      `${counted(flatFaces.size - faces.length, 'face')} of the flat map are not in the surface; was it made from another?`,
    );
  return withFaces(mesh, faces);
}

export function maskMesh<Kind extends WritableMesh>(mesh: Kind, options: MaskOptions): Kind {
  const { mask, only, without, cutsFrom } = options;
  if (!mask && (only || without))
    throw invalidOption('there are no labels to choose among; set mask to a file of them');
  const cut = cutsFrom ? withCutsOf(mesh, cutsFrom) : mesh;
  if (!mask) return cut as Kind;
  // A mask of faces is for those that there were before the cuts.
  const kept = mask.per === 'face' && cut.masked !== mesh.masked && cut.masked?.faces;
  return insideMask(cut, kept ? { ...mask, values: gather(mask.values, 1, kept) } : mask, options) as Kind;
}
