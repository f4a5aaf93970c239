import { EquimapError } from '../errors.ts';
import { face } from './face.ts';
import type { Sample } from './sample.ts';
import { starfish } from './starfish.ts';
import { gaussian, hexagon, peaks, square } from './synthetic.ts';

export type { Sample };

export const SAMPLE_NAMES = ['face', 'square', 'hexagon', 'gaussian', 'peaks', 'starfish'] as const;
export type SampleName = (typeof SAMPLE_NAMES)[number];

const MAKERS: Record<SampleName, () => Sample | Promise<Sample>> = {
  face,
  square,
  hexagon,
  gaussian,
  peaks,
  starfish,
};

/** A built-in surface with its population. Every call returns new arrays. */
export async function loadSample(name: SampleName): Promise<Sample> {
  if (!SAMPLE_NAMES.includes(name)) {
    throw new EquimapError('INVALID_OPTION', `there is no sample "${name}"; use ${SAMPLE_NAMES.join(', ')}`);
  }
  return MAKERS[name]();
}
