// Finds a place for each region's name: large, level and deep inside if there is room, and else smaller or along the region.

import { textWidth } from '../io/figure/text.ts';

export interface PlacedName {
  label: number;
  x: number;
  y: number;
  size: number;
  /** In degrees, clockwise. */
  angle: number;
  /** Whether it may reach over other regions, or off the map. */
  overhangs: boolean;
}

const SLANTS = [15, -15, 30, -30, 45, -45, 60, -60, 75, -75, -90];
/** A font size, the angles to try, and the share of the name's box that may lie over other regions. */
const ATTEMPTS: [size: number, angles: number[], outside: number][] = [
  [16, [0], 0],
  [13, [0], 0],
  [13, SLANTS, 0],
  [11, [0, ...SLANTS], 0],
  [10, [0, ...SLANTS], 0.15],
  [10, [0, ...SLANTS], 0.4],
];
const SPACING = 4;
const MOST_PLACES = 400;

/** For each pixel, about how far it is from one of another label, by two sweeps. */
function depths(labels: Float32Array, width: number): Float32Array {
  const depth = new Float32Array(labels.length).fill(Infinity);
  const steps = [1, width, width - 1, width + 1];
  for (const way of [1, -1]) {
    for (let i = way > 0 ? 0 : labels.length - 1; i >= 0 && i < labels.length; i += way) {
      for (let k = 0; k < steps.length; k++) {
        const from = i - way * steps[k];
        const isBeside = labels[from] === labels[i] && Math.abs((from % width) - (i % width)) <= 1;
        depth[i] = Math.min(depth[i], (k < 2 ? 1 : Math.SQRT2) + (isBeside ? depth[from] : 0));
      }
    }
  }
  return depth;
}

/** `labels` has the label of each pixel. Names never overlap, and those with no room are left out of the result. */
export function placeNames(labels: Float32Array, width: number, names: Map<number, string>): PlacedName[] {
  const depth = depths(labels, width);
  const places = new Map(Array.from(names.keys(), (label): [number, number[]] => [label, []]));
  for (let y = 0; y < labels.length / width; y += SPACING)
    for (let x = 0; x < width; x += SPACING) places.get(labels[y * width + x])?.push(y * width + x);
  for (const [label, all] of places)
    places.set(label, all.sort((a, b) => depth[b] - depth[a]).slice(0, MOST_PLACES));
  const isTaken = new Uint8Array(labels.length);

  /** Visits the pixels of a name's box, with a margin, until `visit` is false. One beside the page is -1. */
  function everyPixel(
    { label, x, y, size, angle }: PlacedName,
    step: number,
    visit: (pixel: number, count: number) => boolean,
  ): boolean {
    const [cosine, sine] = [Math.cos((Math.PI * angle) / 180), Math.sin((Math.PI * angle) / 180)];
    const half = [(size * textWidth(names.get(label) ?? '')) / 2 + 2, 0.6 * size];
    const [columns, rows] = half.map((length) => Math.ceil((2 * length) / step));
    for (let i = 0; i < (columns + 1) * (rows + 1); i++) {
      const along = half[0] * ((2 * Math.floor(i / (rows + 1))) / columns - 1);
      const across = half[1] * ((2 * (i % (rows + 1))) / rows - 1);
      const px = Math.round(x + along * cosine - across * sine);
      const pixel = width * Math.round(y + along * sine + across * cosine) + px;
      if (!visit(px >= 0 && px < width && pixel < labels.length ? pixel : -1, (columns + 1) * (rows + 1)))
        return false;
    }
    return true;
  }

  function fits(name: PlacedName, outside: number): boolean {
    let strays = 0;
    return everyPixel(
      name,
      SPACING,
      (pixel, count) =>
        pixel >= 0 && !isTaken[pixel] && (labels[pixel] === name.label || ++strays <= outside * count),
    );
  }

  const placed = new Map<number, PlacedName>();
  for (const [size, angles, outside] of ATTEMPTS) {
    for (const angle of angles) {
      for (const [label, pixels] of places) {
        const at = (pixel: number): PlacedName => ({
          label,
          x: pixel % width,
          y: Math.floor(pixel / width),
          size,
          angle,
          overhangs: outside > 0,
        });
        const found = placed.has(label) ? undefined : pixels.find((pixel) => fits(at(pixel), outside));
        if (found === undefined) continue;
        placed.set(label, at(found));
        everyPixel(at(found), 0.7, (pixel) => {
          isTaken[pixel] = 1;
          return true;
        });
      }
    }
  }
  return [...placed.values()];
}
