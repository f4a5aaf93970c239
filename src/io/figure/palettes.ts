// Colour schemes by name: those of matplotlib, ColorBrewer and Tableau, as d3-scale-chromatic has them.

import { color, rgb } from 'd3-color';
import { interpolateRgb, piecewise } from 'd3-interpolate';
import * as schemes from 'd3-scale-chromatic';
import { invalidOption, quote } from '../../messages.ts';

/** What a palette is for. A list of the user's own colours may serve any of these. */
export type PaletteKind = 'sequential' | 'diverging' | 'categorical';

export const PALETTES: Record<PaletteKind, string[]> = {
  sequential:
    'Viridis Magma Inferno Plasma Cividis Turbo Blues Greens Greys Oranges Purples Reds BuGn BuPu GnBu OrRd PuBu PuBuGn PuRd RdPu YlGn YlGnBu YlOrBr YlOrRd'.split(
      ' ',
    ),
  diverging: 'RdBu BrBG PiYG PRGn PuOr RdGy RdYlBu RdYlGn Spectral'.split(' '),
  categorical: 'Tableau10 Category10 Observable10 Accent Dark2 Paired Pastel1 Pastel2 Set1 Set2 Set3'.split(
    ' ',
  ),
};

export interface Palette {
  kind: PaletteKind | 'own';
  /** The colours of a categorical palette or of a list, and samples of any other. */
  colors: string[];
  /** `#rrggbb` at a share from 0 to 1 of the way along. */
  at(share: number): string;
}

const SAMPLES = 256;

function blending(kind: Palette['kind'], colors: string[]): Palette {
  const blend = piecewise(interpolateRgb, colors);
  const at = (share: number): string => rgb(blend(Math.min(1, Math.max(0, share)))).formatHex();
  return { kind, colors: colors.map((each) => rgb(each).formatHex()), at };
}

/** By its name in any case, with `_r` after it to reverse it, or as CSS colours with commas between them. */
export function paletteNamed(name: string): Palette {
  const own = String(name)
    .split(/,(?![^(]*\))/)
    .map((each) => each.trim());
  if (own.length > 1 && own.every((each) => color(each))) return blending('own', own);
  const [, stem, reversal] = /^(.*?)(_r)?$/is.exec(String(name)) as string[];
  for (const [kind, names] of Object.entries(PALETTES) as [PaletteKind, string[]][]) {
    const found = names.find((known) => known.toLowerCase() === stem.toLowerCase());
    if (!found) continue;
    const all = schemes as unknown as Record<string, string[] & ((share: number) => string)>;
    const colors =
      kind === 'categorical'
        ? all[`scheme${found}`]
        : Array.from({ length: SAMPLES }, (_, k) => all[`interpolate${found}`](k / (SAMPLES - 1)));
    return blending(kind, reversal ? colors.toReversed() : colors);
  }
  const choices = Object.values(PALETTES).flat().join(', ');
  throw invalidOption(
    `there is no palette ${quote(String(name))}; give colours with commas, or one of ${choices}, with _r to reverse it`,
  );
}
