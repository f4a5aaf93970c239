import { color, lab, rgb } from 'd3-color';
import { greatest } from '../../support/arrays.ts';

export const MISSING_COLOR = '#d9d9d9';
/** For a region that has a value, but nothing to colour it by. */
export const UNKNOWN_COLOR = '#bdbdbd';
/** Quiet, of one lightness so that none stands out, and without a grey that would pass for a missing value. */
const PALETTE = ['#9fc5dc', '#f3c78f', '#b3d09c', '#e8aaa1', '#c4b5dc', '#e9df9e', '#8fcabd'];
/** Regions are coloured by the larger units that they make up if this share of the borders lies within those. */
const WITHIN_UNITS = 0.75;
const CHANNELS = /^(?:rgb)?\(? *([\d.]+)[ ,;]+([\d.]+)[ ,;]+([\d.]+) *\)?$/i;
const TINTS = ['0', '4', '-4', '7', '-7'];

/** `#rrggbb` for a CSS colour or, as go-cart takes them, three numbers up to 255. Undefined for anything else. */
export function parseColor(text: string): string | undefined {
  const [, red, green, blue] = CHANNELS.exec(text) ?? [];
  const parsed = red ? rgb(Number(red), Number(green), Number(blue)) : (color(text) ?? color(`#${text}`));
  return parsed?.displayable() ? parsed.formatHex() : undefined;
}

/** Fills the gaps in `given` so that neighbours differ wherever the palette allows, using its colours evenly. */
export function fillColors(
  neighbours: Set<number>[],
  palette = PALETTE,
  given: (string | undefined)[] = [],
): string[] {
  const colors = neighbours.map((_, r) => given[r]);
  const uses = new Map(palette.map((entry) => [entry, 0]));
  const hardestFirst = [...colors.keys()].sort((a, b) => neighbours[b].size - neighbours[a].size);
  for (const region of hardestFirst.filter((r) => !given[r])) {
    const taken = new Set([...neighbours[region]].map((other) => colors[other]));
    const cost = ([entry, count]: [string, number]): number => count + (taken.has(entry) ? colors.length : 0);
    const [chosen, count] = greatest([...uses], (use) => -cost(use));
    colors[region] = chosen;
    uses.set(chosen, count + 1);
  }
  return colors as string[];
}

/**
 * A colour for each county's state, or each country's continent: a colour each would be confetti. `candidates` name a
 * unit for each region, and the first whose units hang together is taken.
 */
export function unitColors(
  candidates: string[][],
  neighbours: Set<number>[],
  palette?: string[],
): string[] | undefined {
  const pairs = neighbours.flatMap((others, r) =>
    [...others].filter((other) => other > r).map((other) => [r, other]),
  );
  const units = candidates.find(
    (of) => pairs.filter(([a, b]) => of[a] === of[b]).length > WITHIN_UNITS * pairs.length,
  );
  if (!units) return undefined;
  const names = [...new Set(units)];
  const borders = names.map(() => new Set<number>());
  for (const pair of pairs) {
    const [a, b] = pair.map((r) => names.indexOf(units[r]));
    borders[a].add(b);
    borders[b].add(a);
  }
  const colors = fillColors(borders, palette);
  // Within a unit, neighbours differ in lightness, or the borders alone would have to show each one's area.
  const tints = fillColors(neighbours, TINTS);
  return units.map((unit, r) => {
    const { l, a, b } = lab(colors[names.indexOf(unit)]);
    return lab(l + Number(tints[r]), a, b).formatHex();
  });
}

export const isDark = (background: string): boolean => lab(background).l < 58;

/** Black or white, whichever reads better on `background`. */
export const inkOn = (background: string): string => (isDark(background) ? '#ffffff' : '#1a1a1a');
