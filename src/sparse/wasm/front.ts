// AssemblyScript. Dense matrices are lower triangles of 4 x 4 tiles, stored a row of tiles after another and
// a tile by columns, so that both operands of a product are read in order and nothing is ever repacked.

export const COLUMN: usize = 32;
export const TILE: usize = 128;

// A front is a record of 32-bit fields, which write-fronts.ts fills in this order.
export const PIVOTS: usize = 0;
export const REST: usize = 1;
export const PANEL: usize = 2;
export const UPDATE: usize = 3;
export const FIRST_SLOT: usize = 4;
export const REST_SLOTS: usize = 5;
export const PLACES_IN_PARENT: usize = 6;
export const ENTRIES: usize = 7;
export const ENTRY_COUNT: usize = 8;
export const LAST_CHILD: usize = 9;
export const SIBLING: usize = 10;
export const FRONT: usize = 44;

export function field(front: usize, index: usize): usize {
  return load<u32>(front + 4 * index);
}

export function tilesFor(rows: usize): usize {
  return (rows + 3) >> 2;
}

export function triangleRow(row: usize): usize {
  return ((row * (row + 1)) >> 1) * TILE;
}

/** A panel is a triangle of `width` rows of tiles on top of a rectangle. */
export function panelRow(row: usize, width: usize): usize {
  return row < width ? triangleRow(row) : triangleRow(width) + (row - width) * width * TILE;
}
