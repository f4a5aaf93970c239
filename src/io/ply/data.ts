import { viewOf } from '../../support/bytes.ts';
import { grouped } from '../../support/messages.ts';
import { type Cursor, errorAt } from '../mesh-builder.ts';
import type { Scanner } from '../text/scanner.ts';
import type { PlyHeader, PlyType } from './header.ts';

/** The numbers that follow a PLY header, one after another. */
export interface PlyData extends Cursor {
  next(type: PlyType): number;
  endRecord(): void;
  /** Whether there is more than a little padding left. */
  hasMore(): boolean;
}

function textData(scanner: Scanner): PlyData {
  return {
    name: scanner.name,
    place: () => scanner.place(),
    next: () => scanner.nextNumber(),
    endRecord(): void {
      // Without this, one number too many or too few would shift all the rest.
      if (scanner.hasWord())
        throw errorAt(scanner, "the number of values does not match the header's properties");
    },
    hasMore: () => scanner.seekWord(),
  };
}

function binaryData(scanner: Scanner, littleEndian: boolean): PlyData {
  const { bytes, name } = scanner;
  const view = viewOf(bytes);
  let { at } = scanner;
  const data: PlyData = {
    name,
    place: () => `${name}, byte ${grouped(at)}`,
    next(type: PlyType): number {
      if (at + type.bytes > bytes.length)
        throw errorAt(data, 'the data end early; the file is cut short or damaged');
      at += type.bytes;
      return type.get(view, at - type.bytes, littleEndian);
    },
    endRecord(): void {},
    hasMore: () => bytes.length - at > 3,
  };
  return data;
}

export function plyData(scanner: Scanner, { encoding }: PlyHeader): PlyData {
  return encoding === 'ascii' ? textData(scanner) : binaryData(scanner, encoding === 'binary_little_endian');
}
