// AssemblyScript. Dense matrices are lower triangles of 4 x 4 tiles, stored a row of tiles after another and
// a tile by columns, so that both operands of a product are read in order and nothing is ever repacked.

export const COLUMN: usize = 32;
export const TILE: usize = 128;

/** A record in the factorization's memory. Addresses are from its start, and 0 stands for no front. */
@unmanaged
export class Front {
  /** The numbers of its own rows, and of the later ones in its columns. */
  pivots!: usize;
  rest!: usize;
  panel!: usize;
  update!: usize;
  firstSlot!: usize;
  restSlots!: usize;
  placesInParent!: usize;
  entries!: usize;
  entryCount!: usize;
  lastChild!: usize;
  sibling!: usize;
}

export const FRONT: usize = offsetof<Front>();

export function frontAt(address: usize): Front {
  return changetype<Front>(address);
}

/** An item of a list of 32-bit numbers. */
export function field(list: usize, index: usize): usize {
  return load<u32>(list + 4 * index);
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
