import { EquimapError } from '../errors.ts';
import { checkTolerance, oneOf } from '../support/options.ts';
import type { UnwrapSettings } from './types.ts';
import { MOST_TEXELS, SEAM_MODES, UNWRAP_DEFAULTS, USABLE_STRETCH } from './types.ts';

function checkRange(name: string, value: number, isAllowed: boolean, rule: string): void {
  if (!isAllowed) throw new EquimapError('INVALID_OPTION', `${name} is ${value}; it must be ${rule}`);
}

export type ResolvedUnwrap = UnwrapSettings &
  Required<Omit<UnwrapSettings, 'markedEdges' | 'clearedEdges'>> & {
    /** `stretch` is the aim. Only more than this is a miss. */
    allowedStretch: number;
  };

export function resolveUnwrap(settings: Partial<ResolvedUnwrap>): ResolvedUnwrap {
  const defaults = UNWRAP_DEFAULTS;
  const {
    seams = defaults.seams,
    stretch = defaults.stretch,
    allowedStretch = settings.stretch ?? USABLE_STRETCH,
    tolerance = defaults.tolerance,
    size = defaults.size,
    padding = defaults.padding,
  } = settings;
  checkTolerance(tolerance, defaults.tolerance);
  checkRange('stretch', stretch, stretch > 1, 'a number above 1, such as 2');
  checkRange(
    'size',
    size,
    Number.isInteger(size) && size >= 16 && size <= MOST_TEXELS,
    `a whole number from 16 to ${MOST_TEXELS}`,
  );
  checkRange('padding', padding, padding >= 0 && padding <= size / 8, 'from 0 to an eighth of the size');
  const { markedEdges, clearedEdges } = settings;
  return {
    seams: oneOf('seams', seams, SEAM_MODES),
    stretch,
    allowedStretch,
    tolerance,
    size,
    padding,
    markedEdges,
    clearedEdges,
  };
}
