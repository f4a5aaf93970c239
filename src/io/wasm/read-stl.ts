// AssemblyScript, for ../stl.ts.
import { Bytes, cutTo, Integers, Reals, reals } from '../../support/wasm/arrays';
import { Reader } from './plain-lines';

/** The nine coordinates of a facet take more bytes than this. */
const FACET_BYTES = 64;

function startsLine(reader: Reader, word: string): bool {
  return reader.isAtLineEnd() && reader.seekWord() && reader.keyword(word);
}

function readFacet(reader: Reader, positions: Reals, first: i32): bool {
  if (!reader.keyword('facet') || !reader.keyword('normal') || !reader.skipNumerals()) return false;
  if (!startsLine(reader, 'outer') || !reader.keyword('loop')) return false;
  for (let k = 0; k < 9; k += 3)
    if (!startsLine(reader, 'vertex') || !reader.row(positions, first + k, 3, 0)) return false;
  return startsLine(reader, 'endloop') && startsLine(reader, 'endfacet') && reader.isAtLineEnd();
}

class PlainStl {
  summary!: Integers;
  positions!: Reals;
}

export function readPlainStl(text: Bytes): PlainStl {
  const reader = new Reader(text);
  const positions = reals(9 * (text.length / FACET_BYTES + 1));
  let length = 0;
  for (; reader.seekWord() && readFacet(reader, positions, length); length += 9) reader.keep();
  return { summary: reader.summary(), positions: cutTo(positions, length) };
}
