// AssemblyScript, for ../obj/write-obj.ts.
import { Bytes, bytes, cutTo, Integers } from '../../support/wasm/arrays';

const LF: u8 = 10;
const SPACE: u8 = 32;
const SLASH: u8 = 47;
const ZERO = 48;
const SMALL_F: u8 = 102;
/** Three numbers of ten digits, each after one separator, and a share of the line's ends. */
const MOST_CORNER_BYTES = 34;

/** Copies words that each end in a space, and gives how many bytes those were. */
function copyWords(to: Bytes, at: i32, from: Bytes, first: i32, count: i32): i32 {
  let length = 0;
  for (let left = count; left > 0 && first + length < from.length; length++) {
    to[at + length] = from[first + length];
    left -= i32(from[first + length] === SPACE);
  }
  return length;
}

/** Lines of the `keyword`, `size` of the `words`, and as many of any `more`. Every word ends in a space. */
export function breakIntoRows(keyword: Bytes, words: Bytes, more: Bytes, size: i32): Bytes {
  const text = bytes(words.length + more.length + keyword.length * (words.length / (2 * size) + 1));
  let at = 0;
  for (let word = 0, other = 0; word < words.length; ) {
    at += copyWords(text, at, keyword, 0, 1);
    const own = copyWords(text, at, words, word, size);
    const added = copyWords(text, at + own, more, other, size);
    word += own;
    other += added;
    at += own + added;
    text[at - 1] = LF;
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
