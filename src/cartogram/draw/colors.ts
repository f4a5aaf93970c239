import { color, lab, rgb } from 'd3-color';
import { schemePastel2, schemeSet2 } from 'd3-scale-chromatic';

export const MISSING_COLOR = '#d9d9d9';
/** For a region that has a value, but nothing to colour it by. */
export const UNKNOWN_COLOR = '#bdbdbd';
/** Without its last colour, a grey that would pass for a missing value. */
const PALETTE = schemeSet2.slice(0, -1);
/** Past this many regions, those colours would be confetti and hide any borders drawn over them. */
const MANY_REGIONS = 500;
const QUIET_PALETTE = schemePastel2.slice(0, -1);

/** `#rrggbb` for a CSS colour or, as go-cart takes them, three numbers up to 255. Undefined for anything else. */
export function parseColor(text: string): string | undefined {
  const channels = /^(?:rgb)?\(? *([\d.]+)[ ,;]+([\d.]+)[ ,;]+([\d.]+) *\)?$/i
    .exec(text)
    ?.slice(1)
    .map(Number);
  const parsed = channels ? rgb(channels[0], channels[1], channels[2]) : (color(text) ?? color(`#${text}`));
  return parsed?.displayable() ? parsed.formatHex() : undefined;
}

/** Fills the gaps in `given` so that neighbours differ wherever the palette allows, using its colours evenly. */
export function fillColors(given: (string | undefined)[], neighbours: Set<number>[]): string[] {
  const colors = [...given];
  const uses = new Map((given.length > MANY_REGIONS ? QUIET_PALETTE : PALETTE).map((entry) => [entry, 0]));
  const hardestFirst = [...given.keys()].sort((a, b) => neighbours[b].size - neighbours[a].size);
  for (const region of hardestFirst.filter((r) => !given[r])) {
    const taken = new Set([...neighbours[region]].map((other) => colors[other]));
    const cost = ([entry, count]: [string, number]): number => count + (taken.has(entry) ? given.length : 0);
    const [chosen, count] = [...uses].reduce((a, b) => (cost(b) < cost(a) ? b : a));
    colors[region] = chosen;
    uses.set(chosen, count + 1);
  }
  return colors as string[];
}

/** Black or white, whichever reads better on `background`. */
export const inkOn = (background: string): string => (lab(background).l < 58 ? '#ffffff' : '#1a1a1a');
