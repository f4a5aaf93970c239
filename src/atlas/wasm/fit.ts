// AssemblyScript. Fits texels to samples by least squares, so that a bilinear read of them comes nearest to the samples.
// An average of the samples would be blurred twice: once by the average, and again by the read. Only the samples are
// known, so islands do not affect one another. The four lanes of a vector are r, g, b, a.
import { addressOf, arrayOf, Bytes, bytes, Indices, Out, Singles } from '../../support/wasm/arrays';

/** The pull of each texel towards that average: by its weight, and by itself, which steadies those outside an island. */
const RELATIVE_PULL: f32 = 0.01;
const ABSOLUTE_PULL: f32 = 0.002;
const SWEEPS = 3;
/** Where a texel's samples differ by less, their average is as good as a fit. */
const LEAST_RANGE: u8 = 2;

// A texel's bytes in the normal equations: its weight, its products with three neighbours (both diagonals of a cell
// are alike), and the sums of its levels. Then, for the cell below and right of it, the highest levels of its samples
// and 255 less the lowest. Last come the solution, and what becomes of the texel.
const RIGHT = 4;
const BELOW = 8;
const DIAGONAL = 12;
const LEVELS = 16;
const RANGE = 32;
const SOLVED = 40;
const FATE = 44;
const TEXEL = 48;
const AVERAGED: u8 = 1;
const FITTED: u8 = 2;

/** Two for each image. Transparent triangles weigh their colours by alpha, and so need a second fit for alpha itself. */
let fits = arrayOf<Bytes | null>(0);
let width = 0;
let top = 0;
let rows = 0;
/** The bytes of a row. A frame of empty texels gives every texel all of its neighbours. */
let stride: usize = 0;

/** Begins the rows from `first` up to `end` of some images. */
export function startBand(images: i32, size: i32, first: i32, end: i32): void {
  fits = arrayOf<Bytes | null>(2 * images);
  width = size;
  top = first;
  rows = end - first;
  stride = TEXEL * (size + 2);
}

/** The address of a fit's first texel. */
function originOf(fit: i32): usize {
  if (!fits[fit]) fits[fit] = bytes(i32(stride) * (rows + 2));
  return changetype<usize>(fits[fit]) + stride + TEXEL;
}

function times(lanes: v128, factor: f32): v128 {
  return f32x4.mul(lanes, f32x4.splat(factor));
}

/** Rounds the lanes, and holds them within 0 and 255. */
function toBytes(levels: v128): v128 {
  const shorts = i16x8.narrow_i32x4_s(i32x4.trunc_sat_f32x4_s(f32x4.add(levels, f32x4.splat(0.5))), levels);
  return i8x16.narrow_i16x8_u(shorts, shorts);
}

function solvedAt(texel: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(texel, SOLVED)));
}

function addTo(texel: usize, share: f32, products: v128, levels: v128): void {
  v128.store(texel, f32x4.add(v128.load(texel), times(products, share)));
  v128.store(texel, f32x4.add(v128.load(texel, LEVELS), times(levels, share)), LEVELS);
}

function addSample(origin: usize, x: f32, y: f32, weight: f32, levels: v128): void {
  const s = x - floor(x);
  const t = y - floor(y);
  const upper = origin + stride * i32(y) + TEXEL * i32(x);
  const lower = upper + stride;
  inline.always(addTo(upper, weight * (1 - s) * (1 - t), f32x4(1, s * (1 - t), (1 - s) * t, s * t), levels));
  inline.always(addTo(upper + TEXEL, weight * s * (1 - t), f32x4(1, 0, s * t, 0), levels));
  inline.always(addTo(lower, weight * (1 - s) * t, f32x4(1, s * t, 0, 0), levels));
  inline.always(addTo(lower + TEXEL, weight * s * t, f32x4(1, 0, 0, 0), levels));
  const rounded = toBytes(levels);
  const range = i32x4.shuffle(rounded, v128.not(rounded), 0, 4, 0, 4);
  v128.store64_lane(upper, i8x16.max_u(v128.load64_zero(upper, RANGE), range), 0, RANGE);
}

/** Each sample is x, y and a weight, and then four levels for each image. The texels' centres have whole x and y. */
export function addSamples(samples: Singles, isNearest: Bytes, isTransparent: Bytes): void {
  const images = fits.length / 2;
  for (let image = 0; image < images; image++) {
    const color = originOf(2 * image);
    const alpha = isTransparent[image] ? originOf(2 * image + 1) : 0;
    for (let at = 0; at < samples.length; at += 3 + 4 * images) {
      const x = isNearest[image] ? floor(samples[at] + 0.5) : samples[at];
      const y = (isNearest[image] ? floor(samples[at + 1] + 0.5) : samples[at + 1]) - f32(top);
      const levels = v128.load(addressOf(samples) + 4 * (at + 3 + 4 * image));
      if (alpha) addSample(alpha, x, y, samples[at + 2], levels);
      const seen: f32 = alpha ? f32x4.extract_lane(levels, 3) / 255 + 1e-3 : 1;
      addSample(color, x, y, seen * samples[at + 2], levels);
    }
  }
}

/** A step of Gauss and Seidel's method. A texel stays within the range of its samples, so edges do not ring. */
function relax(texel: usize, row: usize): void {
  const above = texel - row;
  const east = load<f32>(texel, RIGHT);
  const west = load<f32>(texel - TEXEL, RIGHT);
  const south = load<f32>(texel, BELOW);
  const north = load<f32>(above, BELOW);
  const southEast = load<f32>(texel, DIAGONAL);
  const southWest = load<f32>(texel - TEXEL, DIAGONAL);
  const northEast = load<f32>(above, DIAGONAL);
  const northWest = load<f32>(above - TEXEL, DIAGONAL);
  const whole: f32 = (1 + RELATIVE_PULL) * load<f32>(texel) + ABSOLUTE_PULL;
  const own = whole - east - west - south - north - southEast - southWest - northEast - northWest;
  let rest = times(v128.load(texel, LEVELS), whole / load<f32>(texel));
  rest = f32x4.sub(rest, times(solvedAt(texel + TEXEL), east));
  rest = f32x4.sub(rest, times(solvedAt(texel + row), south));
  rest = f32x4.sub(rest, times(solvedAt(above), north));
  rest = f32x4.sub(rest, times(solvedAt(texel + row + TEXEL), southEast));
  rest = f32x4.sub(rest, times(solvedAt(texel + row - TEXEL), southWest));
  rest = f32x4.sub(rest, times(solvedAt(above + TEXEL), northEast));
  rest = f32x4.sub(rest, times(solvedAt(above - TEXEL), northWest));
  // This one was written just now, so it comes last.
  rest = f32x4.sub(rest, times(solvedAt(texel - TEXEL), west));
  const raised = i8x16.max_u(toBytes(times(rest, 1 / own)), v128.load32_zero(texel, RANGE + 4));
  v128.store32_lane(texel, i8x16.min_u(raised, v128.load32_zero(texel, RANGE)), 0, SOLVED);
}

/** Gives a texel the average of its samples, and as its range that of the four cells round it: highest, then lowest. */
function average(texel: usize, row: usize): void {
  const below = i8x16.max_u(v128.load64_zero(texel, RANGE), v128.load64_zero(texel - TEXEL, RANGE));
  const above = i8x16.max_u(
    v128.load64_zero(texel - row, RANGE),
    v128.load64_zero(texel - row - TEXEL, RANGE),
  );
  const highest = i8x16.max_u(below, above);
  const lowest = v128.not(i64x2.shr_u(highest, 32));
  const mean = toBytes(times(v128.load(texel, LEVELS), 1 / load<f32>(texel)));
  const varies = i8x16.ge_u(i8x16.sub_sat_u(highest, lowest), i8x16.splat(LEAST_RANGE));
  v128.store32_lane(texel, v128.bitselect(highest, mean, varies), 0, RANGE);
  v128.store32_lane(texel, v128.bitselect(lowest, mean, varies), 0, RANGE + 4);
  v128.store32_lane(texel, mean, 0, SOLVED);
  store<u8>(texel, i32x4.extract_lane(varies, 0) ? FITTED : AVERAGED, FATE);
}

/** Gives the texels that a sample reaches, in rows from `first` on, each as r, g, b, a in one number. */
export function solve(image: i32, first: i32, texels: Out<Indices>, isSet: Out<Bytes>): void {
  for (let fit = 2 * image; fit < 2 * image + 2; fit++) {
    if (!fits[fit]) continue;
    const origin = originOf(fit);
    const last = origin + stride * rows - 3 * TEXEL;
    // Backwards, so that the cells above and left of a texel still have their own ranges.
    for (let texel = last; texel >= origin; texel -= TEXEL) if (load<f32>(texel) > 0) average(texel, stride);
    for (let sweep = 0; sweep < SWEEPS; sweep++)
      for (let texel = origin; texel <= last; texel += TEXEL)
        if (load<u8>(texel, FATE) === FITTED) relax(texel, stride);
    const kept = fit % 2 ? 0xffffff : 0;
    for (let to = 0, y = first - top; to < texels.length; y++) {
      for (let x = 0, texel = origin + stride * y; x < width; x++, to++, texel += TEXEL) {
        if (!load<u8>(texel, FATE)) continue;
        texels[to] = (texels[to] & kept) | (load<i32>(texel, SOLVED) & ~kept);
        isSet[to] = 1;
      }
    }
  }
}
