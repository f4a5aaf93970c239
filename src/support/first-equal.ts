/** Scrambles 32 bits, so that numbers which are close get hashes which are not. */
export function mixBits(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}

/** For each item, the first item equal to it. Equal items must have equal `hashes`. */
export function firstEqual(hashes: Int32Array, equal: (a: number, b: number) => boolean): Uint32Array {
  const mask = 2 ** (33 - Math.clz32(hashes.length)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const first = new Uint32Array(hashes.length);
  for (let item = 0; item < hashes.length; item++) {
    let slot = hashes[item] & mask;
    while (table[slot] >= 0 && !(hashes[table[slot]] === hashes[item] && equal(table[slot], item))) {
      slot = (slot + 1) & mask;
    }
    if (table[slot] < 0) table[slot] = item;
    first[item] = table[slot];
  }
  return first;
}
