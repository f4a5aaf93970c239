import { unzipSync } from 'fflate';
import { EquimapError } from '../../errors.ts';
import { checkByteCount } from '../signatures.ts';

/** What macOS adds to an archive. */
const CLUTTER = /(^|\/)(__MACOSX\/|\._)/;

/** The files of a ZIP archive whose paths match `wanted`. Together they may unpack to `most` bytes. */
export function unzip(
  bytes: Uint8Array,
  name: string,
  wanted: RegExp,
  most?: number,
): Map<string, Uint8Array> {
  let size = 0;
  try {
    const files = unzipSync(bytes, {
      filter: ({ name: path, originalSize }) => {
        if (!wanted.test(path) || CLUTTER.test(path)) return false;
        size += originalSize;
        checkByteCount(size, `${name}, unpacked`, most);
        return true;
      },
    });
    return new Map(Object.entries(files));
  } catch (cause) {
    if (cause instanceof EquimapError) throw cause;
    throw new EquimapError('INVALID_FILE', `${name}: the ZIP archive is damaged, cut short or locked`, {
      cause,
    });
  }
}
