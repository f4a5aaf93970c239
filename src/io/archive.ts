// The one reader of ZIP archives: shapefiles, tables and projects.

import { unzipSync, ZipPassThrough } from 'fflate';
import { decoding, errorAt, grouped, quote } from '../messages.ts';
import { viewOf } from '../support/bytes.ts';
import { checkByteCount } from './signatures.ts';

/** What macOS adds to an archive. */
const CLUTTER = /(^|\/)(__MACOSX\/|\._)/;
const MOST_ENTRIES = 10_000;
const END_OF_DIRECTORY = 0x06054b50;

export function crc32(bytes: Uint8Array): number {
  const entry = Object.assign(new ZipPassThrough(''), { ondata: (): void => {} });
  entry.push(bytes, true);
  return entry.crc >>> 0;
}

/** The CRC-32 that a ZIP's directory gives for each entry. fflate does not check them. */
function listedChecksums(zip: Uint8Array, count: number): number[] {
  const view = viewOf(zip);
  let end = zip.length - 22;
  while (view.getUint32(end, true) !== END_OF_DIRECTORY) end--;
  let at = view.getUint32(end + 16, true);
  if (at === 0xffffffff) at = view.getUint32(view.getUint32(end - 12, true) + 48, true); // ZIP64
  return Array.from({ length: count }, () => {
    const checksum = view.getUint32(at + 16, true);
    at += 46 + view.getUint16(at + 28, true) + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
    return checksum;
  });
}

/** All of an archive's files, or those whose paths match `wanted`. Together they may unpack to `most` bytes. */
export function unzip(
  bytes: Uint8Array,
  name: string,
  wanted?: RegExp,
  most?: number,
): Map<string, Uint8Array> {
  const isWanted = (path: string): boolean => !wanted || (wanted.test(path) && !CLUTTER.test(path));
  const paths: string[] = [];
  let [unpacked, packed] = [0, 0];
  return decoding(name, 'the ZIP archive is damaged, cut short or locked, and cannot be unzipped', () => {
    // This pass unpacks nothing: it holds the sizes that the archive claims against the limit.
    unzipSync(bytes, {
      filter: ({ name: path, size, originalSize }) => {
        packed += size;
        if (packed > bytes.length)
          throw errorAt(name, 'the ZIP archive is damaged: its entries overlap, or reach past its end');
        if (paths.push(path) > MOST_ENTRIES)
          throw errorAt(name, `the ZIP archive has more than the limit of ${grouped(MOST_ENTRIES)} entries`);
        if (isWanted(path)) unpacked += Math.max(size, originalSize);
        checkByteCount(unpacked, `${name}, unpacked`, most);
        return false;
      },
    });
    const files = new Map(Object.entries(unzipSync(bytes, { filter: (entry) => isWanted(entry.name) })));
    const checksums = new Map(
      listedChecksums(bytes, paths.length).map((checksum, i) => [paths[i], checksum]),
    );
    for (const [path, contents] of files)
      if (checksums.get(path) !== crc32(contents))
        throw errorAt(name, `${quote(path)} is damaged: it does not match its checksum`);
    return files;
  });
}
