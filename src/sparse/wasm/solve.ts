// AssemblyScript. Triangular solves in place on the vector at `x`, where each front's pivots lie together.
import { COLUMN, FRONT, Front, field, frontAt, panelRow, TILE, tilesFor, triangleRow } from './front';

/** The four values at `out` = a row of tiles times the values at `x`. */
function multiplyRow(out: usize, row: usize, x: usize, columns: usize): void {
  let top = f64x2.splat(0);
  let low = top;
  let nextTop = top;
  let nextLow = top;
  for (let c: usize = 0; c < columns; c += 2) {
    const at = row + c * COLUMN;
    const value = v128.load64_splat(x + 8 * c);
    const next = v128.load64_splat(x + 8 * c, 8);
    top = f64x2.add(top, f64x2.mul(v128.load(at), value));
    low = f64x2.add(low, f64x2.mul(v128.load(at, 16), value));
    nextTop = f64x2.add(nextTop, f64x2.mul(v128.load(at, 32), next));
    nextLow = f64x2.add(nextLow, f64x2.mul(v128.load(at, 48), next));
  }
  v128.store(out, f64x2.add(top, nextTop));
  v128.store(out, f64x2.add(low, nextLow), 16);
}

function forward(front: Front, x: usize, work: usize): void {
  const pivots = front.pivots;
  const width = tilesFor(pivots);
  const panel = front.panel;
  const own = x + 8 * front.firstSlot;
  for (let i: usize = 0; i < width; i++) {
    const diagonal = panel + triangleRow(i) + i * TILE;
    const at = own + i * COLUMN;
    multiplyRow(work, panel + triangleRow(i), own, 4 * i);
    for (let r: usize = 0; r < 4; r++) {
      let value = load<f64>(at + 8 * r) - load<f64>(work + 8 * r);
      for (let c: usize = 0; c < r; c++)
        value -= load<f64>(diagonal + c * COLUMN + 8 * r) * load<f64>(at + 8 * c);
      store<f64>(at + 8 * r, value * load<f64>(diagonal + r * 40));
    }
  }
  const rest = front.rest;
  const slots = front.restSlots;
  for (let i: usize = 0; i < tilesFor(rest); i++)
    multiplyRow(work + i * COLUMN, panel + panelRow(width + i, width), own, pivots);
  for (let r: usize = 0; r < rest; r++) {
    const at = x + 8 * field(slots, r);
    store<f64>(at, load<f64>(at) - load<f64>(work + 8 * r));
  }
}

/** Adds the transpose of a row of tiles times four values to `sums`, which holds two lanes a column. */
function addTransposed(sums: usize, row: usize, top: v128, low: v128, columns: usize): void {
  for (let c = columns; c-- > 0; ) {
    const at = row + c * COLUMN;
    const product = f64x2.add(f64x2.mul(v128.load(at), top), f64x2.mul(v128.load(at, 16), low));
    v128.store(sums + 16 * c, f64x2.add(v128.load(sums + 16 * c), product));
  }
}

function gatherPair(x: usize, slots: usize, r: usize): v128 {
  return f64x2(load<f64>(x + 8 * field(slots, r)), load<f64>(x + 8 * field(slots, r + 1)));
}

function backward(front: Front, x: usize, sums: usize, twin: usize): void {
  const pivots = front.pivots;
  const width = tilesFor(pivots);
  const panel = front.panel + twin;
  const own = x + 8 * front.firstSlot;
  const slots = front.restSlots;
  for (let c: usize = 0; c < 4 * width; c++) v128.store(sums + 16 * c, f64x2.splat(0));
  // The whole pass runs down through memory, so that the processor fetches ahead.
  for (let i = tilesFor(front.rest); i-- > 0; ) {
    const row = panel + panelRow(width + i, width);
    addTransposed(sums, row, gatherPair(x, slots, 4 * i), gatherPair(x, slots, 4 * i + 2), pivots);
  }
  for (let i = width; i-- > 0; ) {
    const diagonal = panel + triangleRow(i) + i * TILE;
    const at = own + i * COLUMN;
    for (let c: usize = 4; c-- > 0; ) {
      const sum = sums + 16 * (4 * i + c);
      let value = load<f64>(at + 8 * c) - load<f64>(sum) - load<f64>(sum, 8);
      for (let r = c + 1; r < 4; r++)
        value -= load<f64>(diagonal + c * COLUMN + 8 * r) * load<f64>(at + 8 * r);
      store<f64>(at + 8 * c, value * load<f64>(diagonal + c * 40));
    }
    addTransposed(sums, panel + triangleRow(i), v128.load(at), v128.load(at, 16), 4 * i);
  }
}

export function solveForward(first: usize, end: usize, x: usize, work: usize): void {
  for (let front = first; front < end; front += FRONT) forward(frontAt(front), x, work);
}

export function solveBackward(first: usize, end: usize, x: usize, work: usize, twin: usize): void {
  for (let front = end; front > first; front -= FRONT) backward(frontAt(front - FRONT), x, work, twin);
}

function copyBlock(to: usize, from: usize, blockSize: usize): void {
  if (blockSize === 1) store<f64>(to, load<f64>(from));
  else v128.store(to, v128.load(from));
}

/** Typed arrays fill shared memory a byte at a time. */
export function clear(first: usize, bytes: usize): void {
  memory.fill(first, 0, bytes);
}

export function spread(unknowns: usize, x: usize, slots: usize, rows: usize, blockSize: usize): void {
  for (let row: usize = 0; row < rows; row++)
    copyBlock(x + 8 * field(slots, row), unknowns + 8 * blockSize * row, blockSize);
}

export function collect(unknowns: usize, x: usize, slots: usize, rows: usize, blockSize: usize): void {
  for (let row: usize = 0; row < rows; row++)
    copyBlock(unknowns + 8 * blockSize * row, x + 8 * field(slots, row), blockSize);
}
