// AssemblyScript. Diagonal tiles keep the reciprocals of their pivots.
import { COLUMN } from './front';

function subtractFrom(at: usize, value: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), value));
}

/** tile -= left * transpose(right), over `bytes` of each of two rows of tiles. */
export function subtractProduct(tile: usize, left: usize, right: usize, bytes: usize): void {
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let low0 = top0;
  let low1 = top0;
  let low2 = top0;
  let low3 = top0;
  let a = left;
  let b = right;
  const end = left + bytes;
  while (a !== end) {
    const top = v128.load(a);
    const low = v128.load(a, 16);
    const b0 = v128.load64_splat(b);
    top0 = f64x2.add(top0, f64x2.mul(top, b0));
    low0 = f64x2.add(low0, f64x2.mul(low, b0));
    const b1 = v128.load64_splat(b, 8);
    top1 = f64x2.add(top1, f64x2.mul(top, b1));
    low1 = f64x2.add(low1, f64x2.mul(low, b1));
    const b2 = v128.load64_splat(b, 16);
    top2 = f64x2.add(top2, f64x2.mul(top, b2));
    low2 = f64x2.add(low2, f64x2.mul(low, b2));
    const b3 = v128.load64_splat(b, 24);
    top3 = f64x2.add(top3, f64x2.mul(top, b3));
    low3 = f64x2.add(low3, f64x2.mul(low, b3));
    a += COLUMN;
    b += COLUMN;
  }
  subtractFrom(tile, top0);
  subtractFrom(tile + 16, low0);
  subtractFrom(tile + 32, top1);
  subtractFrom(tile + 48, low1);
  subtractFrom(tile + 64, top2);
  subtractFrom(tile + 80, low2);
  subtractFrom(tile + 96, top3);
  subtractFrom(tile + 112, low3);
}

/** tile = tile * inverse(transpose(diagonal)). */
export function divideByDiagonal(tile: usize, diagonal: usize): void {
  for (let half = tile; half < tile + COLUMN; half += 16) {
    const x0 = f64x2.mul(v128.load(half), v128.load64_splat(diagonal));
    let x1 = f64x2.sub(v128.load(half, 32), f64x2.mul(x0, v128.load64_splat(diagonal, 8)));
    let x2 = f64x2.sub(v128.load(half, 64), f64x2.mul(x0, v128.load64_splat(diagonal, 16)));
    let x3 = f64x2.sub(v128.load(half, 96), f64x2.mul(x0, v128.load64_splat(diagonal, 24)));
    x1 = f64x2.mul(x1, v128.load64_splat(diagonal, 40));
    x2 = f64x2.sub(x2, f64x2.mul(x1, v128.load64_splat(diagonal, 48)));
    x3 = f64x2.sub(x3, f64x2.mul(x1, v128.load64_splat(diagonal, 56)));
    x2 = f64x2.mul(x2, v128.load64_splat(diagonal, 80));
    x3 = f64x2.sub(x3, f64x2.mul(x2, v128.load64_splat(diagonal, 88)));
    v128.store(half, x0);
    v128.store(half, x1, 32);
    v128.store(half, x2, 64);
    v128.store(half, f64x2.mul(x3, v128.load64_splat(diagonal, 120)), 96);
  }
}

/** Factors a diagonal tile as lower * transpose(upper); the two are one tile if the matrix is symmetric. */
export function factorDiagonal(lower: usize, upper: usize): bool {
  for (let column: usize = 0; column < 4; column++) {
    let reciprocal: f64 = 1;
    for (let row = column; row < 4; row++) {
      const at = column * COLUMN + row * 8;
      let inLower = load<f64>(lower + at);
      let inUpper = load<f64>(upper + at);
      for (let done: usize = 0; done < column * COLUMN; done += COLUMN) {
        inLower -= load<f64>(lower + done + row * 8) * load<f64>(upper + done + column * 8);
        inUpper -= load<f64>(upper + done + row * 8) * load<f64>(lower + done + column * 8);
      }
      if (row === column) {
        if (!(inLower > 0 && inLower < Infinity)) return false;
        reciprocal = 1 / Math.sqrt(inLower);
        inLower = 1;
        inUpper = 1;
      }
      store<f64>(lower + at, inLower * reciprocal);
      store<f64>(upper + at, inUpper * reciprocal);
    }
  }
  return true;
}
