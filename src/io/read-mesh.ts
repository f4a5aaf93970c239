import { counted, errorAt, invalidOption } from '../messages.ts';
import { byteText } from '../support/bytes.ts';
import { MESH_EXTENSIONS, type MeshFile, type ReadOptions } from './mesh-file.ts';
import { readObj } from './obj/read-obj.ts';
import * as signatures from './signatures.ts';
import { narrowText } from './text/decode.ts';
import { Scanner } from './text/scanner.ts';

type Format = (typeof MESH_EXTENSIONS)[number] | 'freesurfer';
type Reader = (bytes: Uint8Array, name: string, options: ReadOptions) => MeshFile | Promise<MeshFile>;

/** All but the commonest are loaded on first use. */
const READERS: Record<Format, () => Promise<Reader>> = {
  obj: async () => readObj,
  off: async () => (await import('./off.ts')).readOff,
  ply: async () => (await import('./ply/read-ply.ts')).readPly,
  stl: async () => (await import('./stl.ts')).readStl,
  gltf: async () => (await import('./gltf/read-gltf.ts')).readGltf,
  glb: () => READERS.gltf(),
  gii: async () => (await import('./brain/read-gifti.ts')).readGifti,
  freesurfer: async () => (await import('./brain/freesurfer.ts')).readFreeSurferSurface,
  vtk: async () => (await import('./vtk/read-legacy.ts')).readLegacyVtk,
  vtp: async () => (await import('./vtk/read-xml.ts')).readXmlVtk,
  vtu: () => READERS.vtp(),
};

const SNIFFED_BYTES = 1 << 16;

/** The format that the contents declare, if they do. */
export function sniffFormat(bytes: Uint8Array): Format | undefined {
  if (signatures.hasSignature(bytes, 'glTF') && bytes[7] === 0) return 'glb';
  const head = byteText(narrowText(bytes.subarray(0, 1024)));
  if (/^\W*# *vtk DataFile/i.test(head)) return 'vtk';
  if (/^\W*<(\?xml[^>]*>[\s\S]*<)?VTKFile\b/.test(head)) return 'vtp';
  if (signatures.hasBinaryStlLength(bytes)) return 'stl';
  const scanner = new Scanner(narrowText(bytes.subarray(0, SNIFFED_BYTES)), '');
  scanner.seekWord();
  const word = scanner.word().toLowerCase();
  if (word === 'ply') return 'ply';
  if (word === 'solid') return 'stl';
  if (signatures.OFF_KEYWORD.test(word)) return 'off';
  if (word.startsWith('{')) return 'gltf';
  return /^(v[tn]?|o|g|mtllib|usemtl)$/.test(word) ? 'obj' : undefined;
}

function chooseFormat(bytes: Uint8Array, name: string): Format {
  if (signatures.isGifti(bytes, name)) return 'gii';
  if (signatures.hasSignature(bytes, '\xff\xff\xfe')) return 'freesurfer';
  if (!signatures.hasBinaryStlLength(bytes)) signatures.refuseForeignFormat(bytes, name);
  const named = MESH_EXTENSIONS.find((extension) => extension === signatures.extensionOf(name));
  // A binary STL's header may say anything, so for one that is cut short only the name can be trusted.
  const isBinaryStl = named === 'stl' && bytes[83] === 0 && !/^(ply|glb)$/.test(sniffFormat(bytes) ?? '');
  const format = isBinaryStl ? named : (sniffFormat(bytes) ?? named);
  if (format) return format;
  const cause = 'not a mesh in OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer format';
  throw errorAt(name, cause, 'UNSUPPORTED_FORMAT');
}

/** Exporters write NaN for the normals and UVs of a face with no area. Sets those to zero, and gives their number. */
function clearNonNumbers(values: Float64Array | undefined, size: number): number {
  let count = 0;
  for (let i = 0; values && i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    values.fill(0, i - (i % size), i - (i % size) + size);
    count++;
  }
  return count;
}

/** Reads OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer, told apart by their contents or else by the extension of `name`. */
export async function readMesh(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions = {},
): Promise<MeshFile> {
  if (!(bytes instanceof Uint8Array))
    throw invalidOption("readMesh takes the file's contents as a Uint8Array, then its name");
  signatures.checkByteCount(bytes.length, name);
  if (bytes.length === 0) throw errorAt(name, 'the file is empty', 'INVALID_MESH');
  const read = await READERS[chooseFormat(bytes, name)]();
  const mesh = await read(bytes, name, options);
  const cleared = { normal: clearNonNumbers(mesh.normals, 3), UV: clearNonNumbers(mesh.uvs, 2) };
  for (const [item, count] of Object.entries(cleared)) {
    const items = counted(count, `${item} was`, `${item}s were`);
    if (count > 0) mesh.warnings.push(`${name}: ${items} not made of numbers, and set to zero`);
  }
  return mesh;
}
