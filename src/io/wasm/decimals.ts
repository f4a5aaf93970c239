// AssemblyScript. Prints a number as JavaScript does, which takes it five times as long: the shortest decimal that
// reads back exactly, and the nearest of those. The arithmetic is exact, and fits 128 bits in the range that it takes.
import { Bytes } from '../../support/wasm/arrays';

const MINUS: u8 = 45;
const POINT: u8 = 46;
const ZERO: u8 = 48;
const LEADING_BIT: u64 = 1 << 52;
/** Seventeen digits always read back. */
const SEVENTEEN_DIGITS = 1e16;

export const MOST_DECIMAL_BYTES = 25;

export function isPlainDecimal(value: f64): bool {
  return value === 0 || (abs(value) >= 1e-6 && abs(value) < 1e15);
}

/** The upper half of the product of two numbers of under 54 bits. */
function upperProduct(a: u64, b: u64): u64 {
  const middle = (a >> 32) * u32(b) + (b >> 32) * u32(a) + ((u64(u32(a)) * u32(b)) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32);
}

/** The roundest whole number that reads back as `value`, when divided by the power of ten that has `fives` in it. */
function roundestDigits(value: f64, places: i32, fives: u64): u64 {
  const bits = reinterpret<u64>(value);
  const significand = (bits & (LEADING_BIT - 1)) | LEADING_BIT;
  // The scaled value is significand * fives / 2^shift, and its neighbours are fives / 2^shift away.
  const shift = 1075 - (bits >> 52) - places;
  const lower = significand * fives;
  const whole = (upperProduct(significand, fives) << (64 - shift)) | (lower >> shift);
  const fraction = lower & ((1 << shift) - 1);
  const reachBelow = significand === LEADING_BIT ? fives >> 2 : fives >> 1;
  for (let unit: u64 = 100; unit > 0; unit /= 10) {
    const over = whole % unit;
    const below = (over << shift) + fraction;
    const above = (unit << shift) - below;
    const isNearerBelow = below < above || (below === above && ((whole / unit) & 1) === 0);
    if (below <= reachBelow && isNearerBelow) return whole - over;
    if (above <= fives >> 1) return whole - over + unit;
  }
  return whole;
}

/** Writes a number that `isPlainDecimal` at `at`, and gives its end. */
export function putDecimal(text: Bytes, at: i32, value: f64): i32 {
  if (value === 0) {
    text[at] = ZERO;
    return at + 1;
  }
  let places = 0;
  let fives: u64 = 1;
  for (let power = 1.0; abs(value) * power < SEVENTEEN_DIGITS && places < 22; power *= 10) {
    places++;
    fives *= 5;
  }
  let digits = roundestDigits(abs(value), places, fives);
  for (; places > 0 && digits % 10 === 0; places--) digits /= 10;
  let count = 0;
  for (let power: u64 = 1; power <= digits; power *= 10) count++;
  const first = at + i32(value < 0);
  const end = first + max(count, places + 1) + i32(places > 0);
  text[at] = MINUS;
  for (let i = end - 1; i >= first; i--) {
    if (places > 0 && i === end - 1 - places) text[i--] = POINT;
    text[i] = ZERO + u8(digits % 10);
    digits /= 10;
  }
  return end;
}
