// AssemblyScript, for ../obj/write-obj.ts.
import { Bytes, bytes, cutTo, Integers, Reals, reals } from '../../support/wasm/arrays';
import { isPlainDecimal, MOST_DECIMAL_BYTES, putDecimal } from './decimals';

const LF: u8 = 10;
const SPACE: u8 = 32;
const SLASH: u8 = 47;
const ZERO = 48;
const SMALL_F: u8 = 102;
/** Three numbers of ten digits, each after one separator, and a share of the line's ends. */
const MOST_CORNER_BYTES = 34;

/** The rows of `values`, each followed by as many of any `more`. */
function sideBySide(values: Reals, more: Reals, size: i32): Reals {
  if (more.length === 0) return values;
  const both = reals(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    both[2 * i - (i % size)] = values[i];
    both[2 * i - (i % size) + size] = more[i];
  }
  return both;
}

/** The numbers that `writeRows` must be given as words, in its order. */
export function extremeNumbers(values: Reals, more: Reals, size: i32): Reals {
  const all = sideBySide(values, more, size);
  let count = 0;
  for (let i = 0; i < all.length; i++) if (!isPlainDecimal(all[i])) all[count++] = all[i];
  return cutTo(all, count);
}

/** Lines of a keyword, `size` of the `values`, and as many of any `more`. Each of the `words` ends in a space. */
export function writeRows(keyword: Bytes, values: Reals, more: Reals, words: Bytes, size: i32): Bytes {
  const all = sideBySide(values, more, size);
  const width = more.length > 0 ? 2 * size : size;
  const text = bytes((MOST_DECIMAL_BYTES + 1 + keyword.length) * all.length + words.length);
  let at = 0;
  for (let row = 0, letter = 0; row < all.length; row += width) {
    for (let i = 0; i < keyword.length; i++) text[at++] = keyword[i];
    for (let i = row; i < row + width; i++) {
      text[at++] = SPACE;
      if (isPlainDecimal(all[i])) at = putDecimal(text, at, all[i]);
      else while (words[letter++] !== SPACE) text[at++] = words[letter - 1];
    }
    text[at++] = LF;
  }
  return cutTo(text, at);
}

/** Writes a separator and an index, counted from 1, at `at`, and gives their end. */
function putIndex(text: Bytes, at: i32, separator: u8, index: u32): i32 {
  let end = at + 1;
  for (let rest = index + 1; rest > 0; rest /= 10) end++;
  text[at] = separator;
  for (let i = end - 1, rest = index + 1; i > at; i--, rest /= 10) text[i] = u8(ZERO + (rest % 10));
  return end;
}

/** Lists that the mesh lacks are empty; without `starts` the faces are triangles. A normal of -1 is none. */
export function writeFaces(vertices: Integers, uvs: Integers, normals: Integers, starts: Integers): Bytes {
  const text = bytes(MOST_CORNER_BYTES * vertices.length);
  let at = 0;
  for (let face = 0, corner = 0; corner < vertices.length; face++) {
    text[at++] = SMALL_F;
    for (const end = starts.length > 0 ? starts[face + 1] - starts[0] : corner + 3; corner < end; corner++) {
      at = putIndex(text, at, SPACE, vertices[corner]);
      if (uvs.length > 0) at = putIndex(text, at, SLASH, uvs[corner]);
      if (corner >= normals.length || normals[corner] === -1) continue;
      if (uvs.length === 0) text[at++] = SLASH;
      at = putIndex(text, at, SLASH, normals[corner]);
    }
    text[at++] = LF;
  }
  return cutTo(text, at);
}
