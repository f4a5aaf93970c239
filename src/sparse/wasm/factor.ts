// AssemblyScript. Multifrontal factorization without pivoting. For an unsymmetric matrix the transpose of U is
// built beside L, `twin` bytes further on, and each is updated with the other; for Cholesky `twin` is 0.
import { COLUMN, FRONT, Front, field, frontAt, panelRow, TILE, tilesFor, triangleRow } from './front';
import { divideByDiagonal, factorDiagonal, subtractProduct } from './tiles';

/** Rows of tiles worked on together, so that each row they are multiplied with is fetched once for all. */
const BAND: usize = 8;

/** An entry is three fields: its offset in the panel, and the addresses of its value and of the mirrored one. */
function loadEntries(front: Front, panel: usize, source: usize, blockSize: usize): void {
  const first = front.entries;
  const end = first + 12 * front.entryCount;
  for (let entry = first; entry < end; entry += 12) {
    const to = panel + field(entry, 0);
    if (blockSize === 1) {
      store<f64>(to, load<f64>(field(entry, source)));
    } else {
      // The mirrored block's rows are this block's columns.
      v128.store(to, v128.load(field(entry, 2)));
      v128.store(to + COLUMN, v128.load(field(entry, 2), 16));
    }
  }
}

function addRow(to: usize, from: usize, places: usize, first: usize, end: usize, blockSize: usize): void {
  if (blockSize === 1) {
    for (let j = first; j < end; j++) {
      const at = to + field(places, j) * COLUMN;
      store<f64>(at, load<f64>(at) + load<f64>(from + j * COLUMN));
    }
    return;
  }
  for (let j = first; j < end; j += 2) {
    const at = to + field(places, j) * COLUMN;
    const source = from + j * COLUMN;
    v128.store(at, f64x2.add(v128.load(at), v128.load(source)));
    v128.store(at, f64x2.add(v128.load(at, 32), v128.load(source, 32)), 32);
  }
}

function addChild(front: Front, child: Front, side: usize, blockSize: usize): void {
  const width = tilesFor(front.pivots);
  const panel = front.panel + side;
  const update = front.update + side - width * TILE;
  const source = child.update + side;
  const places = child.placesInParent;
  const rows = child.rest;
  let pivotColumns: usize = 0;
  for (let i: usize = 0; i < rows; i += blockSize) {
    const place = field(places, i);
    const from = source + triangleRow(i >> 2) + (i & 3) * 8;
    const within = (place & 3) * 8;
    if (place < 4 * width) pivotColumns = i + blockSize;
    else {
      const to = update + triangleRow((place >> 2) - width) + within;
      addRow(to, from, places, pivotColumns, i + 1, blockSize);
    }
    addRow(panel + panelRow(place >> 2, width) + within, from, places, 0, pivotColumns, blockSize);
  }
}

function assemble(front: Front, side: usize, blockSize: usize): void {
  const pivots = front.pivots;
  const width = tilesFor(pivots);
  const height = tilesFor(front.rest);
  const panel = front.panel + side;
  memory.fill(panel, 0, panelRow(width + height, width));
  memory.fill(front.update + side, 0, triangleRow(height));
  for (let padding = pivots; padding < 4 * width; padding++)
    store<f64>(panel + triangleRow(width - 1) + padding * COLUMN + (padding & 3) * 8, 1);
  loadEntries(front, panel, side === 0 ? 1 : 2, blockSize);
  for (let child = front.lastChild; child !== 0; child = frontAt(child).sibling)
    addChild(front, frontAt(child), side, blockSize);
}

/** Finishes one tile column in the rows from `first` up to `end`. */
function factorColumn(
  panel: usize,
  width: usize,
  column: usize,
  first: usize,
  end: usize,
  twin: usize,
): bool {
  const pivotRow = panel + triangleRow(column);
  const done = column * TILE;
  for (let i = first; i < end; i++) {
    const row = panel + panelRow(i, width);
    if (done !== 0) subtractProduct(row + done, row, pivotRow + twin, done);
    if (twin !== 0) subtractProduct(row + twin + done, row + twin, pivotRow, done);
    if (i === column) {
      if (!factorDiagonal(row + done, row + twin + done)) return false;
    } else {
      divideByDiagonal(row + done, pivotRow + twin + done);
      if (twin !== 0) divideByDiagonal(row + twin + done, pivotRow + done);
    }
  }
  return true;
}

function updateBand(update: usize, left: usize, right: usize, stride: usize, first: usize, end: usize): void {
  for (let j: usize = 0; j < end; j++) {
    for (let i = max(first, j); i < end; i++)
      subtractProduct(update + triangleRow(i) + j * TILE, left + i * stride, right + j * stride, stride);
  }
}

function eliminate(front: Front, twin: usize): bool {
  const width = tilesFor(front.pivots);
  const height = tilesFor(front.rest);
  const panel = front.panel;
  for (let first: usize = 0; first < width + height; first += BAND) {
    const end = min(first + BAND, width + height);
    for (let column: usize = 0; column < min(width, end); column++)
      if (!factorColumn(panel, width, column, max(first, column), end, twin)) return false;
  }
  const rest = panel + triangleRow(width);
  const update = front.update;
  for (let first: usize = 0; first < height; first += BAND) {
    const end = min(first + BAND, height);
    updateBand(update, rest, rest + twin, width * TILE, first, end);
    if (twin !== 0) updateBand(update + twin, rest + twin, rest, width * TILE, first, end);
  }
  return true;
}

/** Factors the fronts from `first` up to `end`. Returns false at a pivot that is not positive. */
export function factorFronts(first: usize, end: usize, blockSize: usize, twin: usize): bool {
  for (let front = first; front < end; front += FRONT) {
    assemble(frontAt(front), 0, blockSize);
    if (twin !== 0) assemble(frontAt(front), twin, blockSize);
    if (!eliminate(frontAt(front), twin)) return false;
  }
  return true;
}
