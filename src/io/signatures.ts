import { LIMITS } from '../mesh/mesh.ts';
import { errorAt, grouped } from '../messages.ts';
import { byteText, viewOf } from '../support/bytes.ts';

/** Whether the bytes at `offset` are those of `signature`, one character a byte. */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  for (let i = 0; i < signature.length; i++) if (bytes[offset + i] !== signature.charCodeAt(i)) return false;
  return true;
}

const UNPACK = 'unpack it first';
const CONVERT = 'export it as OBJ, PLY or GLB';

const FOREIGN_FORMATS: readonly [signature: string, what: string, fix: string][] = [
  ['\x1f\x8b\x08', 'compressed with gzip', UNPACK],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard', UNPACK],
  ['\xfd7zXZ\0', 'compressed with xz', UNPACK],
  ['BZh91AY', 'compressed with bzip2', UNPACK],
  ['7z\xbc\xaf\x27\x1c', 'a 7-Zip archive', UNPACK],
  ['Rar!\x1a\x07', 'a RAR archive', UNPACK],
  ['PK\x03\x04', 'a ZIP archive or a workbook', 'unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Office document', 'save the sheet as CSV'],
  [
    '\xff\xff\xff',
    "FreeSurfer's values for vertices, or its old quad format",
    'give values as weights or as data, and convert quads with mris_convert',
  ],
  ['DRACO\x02', 'compressed with Draco', CONVERT],
  ['Kaydara FBX', 'an FBX file', CONVERT],
  ['BLENDER-', 'a Blender project', CONVERT],
  ['PXR-USDC', 'a USD file', CONVERT],
  ['version https://git-lfs', 'a Git LFS pointer', 'fetch the file itself with "git lfs pull"'],
];

/** Names the archives and other formats that people hand over in place of one we read. */
export function refuseForeignFormat(bytes: Uint8Array, name: string): void {
  for (const [signature, what, fix] of FOREIGN_FORMATS)
    if (hasSignature(bytes, signature))
      throw errorAt(name, `the file is ${what}; ${fix}`, 'UNSUPPORTED_FORMAT');
}

export function checkByteCount(count: number, name: string, limit: number = LIMITS.bytes): void {
  if (count > limit)
    throw errorAt(name, `larger than the limit of ${grouped(limit)} bytes`, 'LIMIT_EXCEEDED');
}

/** In lower case, without the dot; empty if the name has none. `gii.gz` counts as one. */
export const extensionOf = (name: string): string =>
  /\.(gii\.gz|[^./\\]+)$/i.exec(name)?.[1].toLowerCase() ?? '';

/** A gzipped one shows only by its name. */
export const isGifti = (bytes: Uint8Array, name: string): boolean =>
  hasSignature(bytes, '\x1f\x8b')
    ? /\.gii\b/i.test(name)
    : /^\W*<(\?xml[^>]*>[\s\S]*<)?(!DOCTYPE )?GIFTI\b/.test(
        byteText(bytes.subarray(0, 1024).filter((byte) => byte > 0 && byte < 128)),
      );

/** The keyword, whose prefixes say what follows each position. The counts may be joined to it. */
export const OFF_KEYWORD = /^(ST)?(C)?(N)?(C)?(4)?(n)?OFF(?=\d*$)/i;

/** The surest sign of binary STL, whose header is free text and often starts with "solid" too. */
export const hasBinaryStlLength = (bytes: Uint8Array): boolean =>
  bytes.length >= 84 && bytes.length === 84 + 50 * viewOf(bytes).getUint32(80, true);
