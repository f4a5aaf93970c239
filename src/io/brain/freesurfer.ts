// FreeSurfer's binary files. They are big-endian, and start with a three-byte mark.

import { viewOf } from '../../support/bytes.ts';
import { counted } from '../../support/messages.ts';
import { checkClaim, checkLimit, errorAt, MeshBuilder } from '../mesh-builder.ts';
import type { MeshFile } from '../mesh-file.ts';
import { hasSignature } from '../signatures.ts';

const LINE_BREAK = 10;
const ANATOMY: Record<string, string> = { lh: 'CortexLeft', rh: 'CortexRight' };
const VALUES_HEADER = 15;

export const isFreeSurferSurface = (bytes: Uint8Array): boolean => hasSignature(bytes, '\xff\xff\xfe');

/** A "curv" file, such as lh.thickness. */
export const isFreeSurferValues = (bytes: Uint8Array): boolean =>
  hasSignature(bytes, '\xff\xff\xff') && hasSignature(bytes, '\0\0\0\x01', VALUES_HEADER - 4);

export function readFreeSurferValues(bytes: Uint8Array, name: string): Float64Array {
  const view = viewOf(bytes);
  const count = view.getUint32(3);
  checkClaim({ name, place: () => name }, counted(count, 'value'), 4 * count, bytes.length - VALUES_HEADER);
  return new Float64Array(count).map((_, i) => view.getFloat32(VALUES_HEADER + 4 * i));
}

/** The tags that may follow the triangles describe the scan, and are not read. */
export function readFreeSurferSurface(bytes: Uint8Array, name: string): MeshFile {
  const view = viewOf(bytes);
  let at = bytes.indexOf(LINE_BREAK) + 1;
  const cursor = { name, place: (): string => `${name}, byte ${at}` };
  if (bytes[at] === LINE_BREAK) at++;
  if (at === 0 || at + 8 > bytes.length) throw errorAt(cursor, 'the header is cut short');
  const [vertices, triangles] = [view.getUint32(at), view.getUint32(at + 4)];
  at += 8;
  const claim = `${counted(vertices, 'vertex', 'vertices')} and ${counted(triangles, 'triangle')}`;
  checkClaim(cursor, claim, 12 * (vertices + triangles), bytes.length - at);
  checkLimit(cursor, 'triangles', triangles);
  const builder = new MeshBuilder(cursor);
  for (let v = 0; v < vertices; v++, at += 12)
    builder.addVertex(view.getFloat32(at), view.getFloat32(at + 4), view.getFloat32(at + 8));
  for (let t = 0; t < triangles; t++) {
    for (let k = 0; k < 3; k++, at += 4) builder.addCorner(view.getInt32(at), vertices);
    builder.endFace();
  }
  return { ...builder.finish(), anatomy: ANATOMY[/(?:^|[/\\])([lr]h)\.[^/\\]*$/.exec(name)?.[1] ?? ''] };
}
