import { EquimapError } from '../errors.ts';
import { isFreeSurferSurface, readFreeSurferSurface } from './brain/freesurfer.ts';
import { clearNonNumbers } from './mesh-builder.ts';
import { MESH_EXTENSIONS, type MeshFile, type ReadOptions } from './mesh-file.ts';
import { readObj } from './obj/read-obj.ts';
import { readPly } from './ply/read-ply.ts';
import { OFF_KEYWORD, readOff } from './read-off.ts';
import { hasBinaryStlLength, readStl } from './read-stl.ts';
import { checkByteCount, extensionOf, hasSignature, isGifti, refuseForeignFormat } from './signatures.ts';
import { narrowText } from './text/decode.ts';
import { Scanner } from './text/scanner.ts';

type Format = (typeof MESH_EXTENSIONS)[number];

const SNIFFED_BYTES = 1 << 16;

/** The format that the contents declare, if they do. */
export function sniffFormat(bytes: Uint8Array): Format | undefined {
  if (hasSignature(bytes, 'glTF') && bytes[7] === 0) return 'glb';
  const head = String.fromCharCode(...narrowText(bytes.subarray(0, 1024)));
  if (/^\W*# *vtk DataFile/i.test(head)) return 'vtk';
  if (/^\W*<(\?xml[^>]*>[\s\S]*<)?VTKFile\b/.test(head)) return 'vtp';
  if (hasBinaryStlLength(bytes)) return 'stl';
  const scanner = new Scanner(narrowText(bytes.subarray(0, SNIFFED_BYTES)), '');
  scanner.seekWord();
  const word = scanner.word().toLowerCase();
  if (word === 'ply') return 'ply';
  if (word === 'solid') return 'stl';
  if (OFF_KEYWORD.test(word)) return 'off';
  if (word.startsWith('{')) return 'gltf';
  return /^(v[tn]?|o|g|mtllib|usemtl)$/.test(word) ? 'obj' : undefined;
}

function chooseFormat(bytes: Uint8Array, name: string): Format {
  const named = MESH_EXTENSIONS.find((extension) => extension === extensionOf(name));
  // A binary STL's header may say anything, so for one that is cut short only the name can be trusted.
  const isBinaryStl = named === 'stl' && bytes[83] === 0 && !/^(ply|glb)$/.test(sniffFormat(bytes) ?? '');
  const format = isBinaryStl ? named : (sniffFormat(bytes) ?? named);
  if (format) return format;
  throw new EquimapError(
    'UNSUPPORTED_FORMAT',
    `${name}: not a mesh in OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer format`,
  );
}

async function readAs(
  format: Format,
  bytes: Uint8Array,
  name: string,
  options: ReadOptions,
): Promise<MeshFile> {
  switch (format) {
    case 'obj':
      return readObj(narrowText(bytes), name, options);
    case 'off':
      return readOff(narrowText(bytes), name);
    case 'ply':
      return readPly(bytes, name, options);
    case 'stl':
      return readStl(bytes, name);
    case 'gii':
      return (await import('./brain/read-gifti.ts')).readGifti(bytes, name, options);
    case 'vtk':
      return (await import('./vtk/read-legacy.ts')).readLegacyVtk(narrowText(bytes), name);
    case 'vtp':
    case 'vtu':
      return (await import('./vtk/read-xml.ts')).readXmlVtk(bytes, name);
    default:
      return (await import('./gltf/read-gltf.ts')).readGltf(bytes, name, options);
  }
}

/** Reads OBJ, OFF, PLY, STL, glTF, GLB, GIFTI, VTK or FreeSurfer, told apart by their contents or else by the extension of `name`. */
export async function readMesh(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions = {},
): Promise<MeshFile> {
  if (!(bytes instanceof Uint8Array)) {
    throw new EquimapError(
      'INVALID_OPTION',
      "readMesh takes the file's contents as a Uint8Array, then its name",
    );
  }
  checkByteCount(bytes.length, name);
  if (bytes.length === 0) throw new EquimapError('INVALID_MESH', `${name}: the file is empty`);
  if (isGifti(bytes, name)) return readAs('gii', bytes, name, options);
  if (isFreeSurferSurface(bytes)) return readFreeSurferSurface(bytes, name);
  if (!hasBinaryStlLength(bytes)) refuseForeignFormat(bytes, name);
  const mesh = await readAs(chooseFormat(bytes, name), bytes, name, options);
  clearNonNumbers(mesh, name);
  return mesh;
}
