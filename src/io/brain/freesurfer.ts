// FreeSurfer's surfaces. They are big-endian, and start with a three-byte mark.

import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { counted, errorAt } from '../../messages.ts';
import { fromUtf8, toUtf8, viewOf } from '../../support/bytes.ts';
import { bytesFrom } from '../binary.ts';
import { checkClaim, checkLimit, MeshBuilder } from '../mesh-builder.ts';
import type { Imaging, MeshFile, WritableMesh } from '../mesh-file.ts';
import { hasSignature } from '../signatures.ts';

const LINE_BREAK = 10;
const ANATOMY: Record<string, string> = { lh: 'CortexLeft', rh: 'CortexRight' };
/** GIFTI's words for the usual surfaces. */
const KINDS: Record<string, [geometry: string, layer?: string]> = {
  white: ['Anatomical', 'GrayWhite'],
  pial: ['Anatomical', 'Pial'],
  midthickness: ['Anatomical', 'MidThickness'],
  inflated: ['Inflated'],
  sphere: ['Spherical'],
};
/** The lines of the volume geometry, and what FreeSurfer calls their numbers in GIFTI, after `VolGeom`. */
const VOLUME_LINES = {
  volume: ['Width', 'Height', 'Depth'],
  voxelsize: ['Xsize', 'Ysize', 'Zsize'],
  xras: ['X_R', 'X_A', 'X_S'],
  yras: ['Y_R', 'Y_A', 'Y_S'],
  zras: ['Z_R', 'Z_A', 'Z_S'],
  cras: ['C_R', 'C_A', 'C_S'],
};
const SCANNER = 'NIFTI_XFORM_SCANNER_ANAT';
const MOST_TAG_BYTES = 2 ** 13;

/** The scan's volume geometry, from the tags that follow the triangles, and the transform to the scanner's space. */
function readImaging(tags: Uint8Array, kind: string): Imaging {
  const [geometry, layer] = Object.hasOwn(KINDS, kind) ? KINDS[kind] : [];
  const points = new Map<string, string>();
  if (layer) points.set('AnatomicalStructureSecondary', layer);
  if (geometry) points.set('GeometricType', geometry);
  const imaging: Imaging = { metadata: { file: new Map(), points, triangles: new Map() }, transforms: [] };
  const text = fromUtf8(tags.subarray(0, MOST_TAG_BYTES));
  const line = (key: string): string => new RegExp(`\\b${key} *= *(.*)`).exec(text)?.[1].trim() ?? '';
  const rows = Object.keys(VOLUME_LINES).map((key) => line(key).split(/\s+/).map(Number));
  if (!line('valid').startsWith('1') || !rows.every((row) => row.length === 3 && row.every(Number.isFinite)))
    return imaging;
  points.set('VolGeomFname', line('filename'));
  for (const [i, name] of Object.values(VOLUME_LINES).flat().entries())
    points.set(`VolGeom${name}`, String(rows.flat()[i]));
  // Unless the first tag says otherwise, coordinates are about the volume's centre, as if its axes were left, down and forward.
  const isInScanner = hasSignature(tags, '\0\0\0\x02\0\0\0\x01');
  const [, , x, y, z, centre] = rows;
  const rowOf = (k: number): number[] =>
    isInScanner ? [0, 1, 2, 3].map((j) => Number(j === k)) : [0 - x[k], z[k], 0 - y[k], centre[k]];
  imaging.transforms.push({
    from: isInScanner ? SCANNER : 'NIFTI_XFORM_UNKNOWN',
    to: SCANNER,
    matrix: [...[0, 1, 2].flatMap(rowOf), 0, 0, 0, 1],
  });
  return imaging;
}

export function readFreeSurferSurface(bytes: Uint8Array, name: string): MeshFile {
  const view = viewOf(bytes);
  let at = bytes.indexOf(LINE_BREAK) + 1;
  const cursor = { name, place: (): string => `${name}, byte ${at}` };
  if (bytes[at] === LINE_BREAK) at++;
  if (at === 0 || at + 8 > bytes.length) throw errorAt(cursor, 'the header is cut short');
  const [vertices, triangles] = [view.getUint32(at), view.getUint32(at + 4)];
  at += 8;
  const claim = `${counted(vertices, 'vertex')} and ${counted(triangles, 'triangle')}`;
  checkClaim(cursor, claim, 12 * (vertices + triangles), bytes.length - at);
  checkLimit(cursor, 'triangles', triangles);
  const builder = new MeshBuilder(cursor);
  for (let v = 0; v < vertices; v++, at += 12)
    builder.addVertex(view.getFloat32(at), view.getFloat32(at + 4), view.getFloat32(at + 8));
  for (let t = 0; t < triangles; t++) {
    for (let k = 0; k < 3; k++, at += 4) builder.addCorner(view.getInt32(at), vertices);
    builder.endFace();
  }
  const [, side, kind] = /(?:^|[/\\])([lr]h)\.([^/\\.]*)[^/\\]*$/.exec(name) ?? [];
  return { ...builder.finish(), anatomy: ANATOMY[side], imaging: readImaging(bytes.subarray(at), kind) };
}

/** A triangle surface, followed by its scan's volume geometry if the mesh came with all of that. */
export function encodeFreeSurferSurface(mesh: WritableMesh, positions: Float32Array): Uint8Array[] {
  const triangles = triangleCorners(mesh).map((corner) => mesh.indices[corner]);
  const integers = (values: ArrayLike<number>): Uint8Array => bytesFrom(values, 'int32', true);
  const text = (lines: string[]): Uint8Array => toUtf8(`${lines.join('\n')}\n`);
  const parts = [
    Uint8Array.of(0xff, 0xff, 0xfe),
    text(['created by equimap', '']),
    integers([positions.length / 3, triangles.length / 3]),
    bytesFrom(positions, 'float32', true),
    integers(triangles),
  ];
  const entry = (name: string): string | undefined => mesh.imaging?.metadata.points.get(`VolGeom${name}`);
  if (!Object.values(VOLUME_LINES).flat().every(entry)) return parts;
  const isInScanner = mesh.imaging?.transforms[0]?.from === SCANNER;
  const lines = Object.entries(VOLUME_LINES).map(
    ([key, names]) => `${key.padEnd(6)} = ${names.map(entry).join(' ')}`,
  );
  return [
    ...parts,
    integers([2, Number(isInScanner), 20]),
    text(['valid = 1  # volume info valid', `filename = ${entry('Fname') ?? ''}`, ...lines]),
  ];
}
