import { invalidOption } from '../messages.ts';
import { cortex } from './cortex.ts';
import { face } from './face.ts';
import type { Sample } from './sample.ts';
import { starfish } from './starfish.ts';
import { gaussian, hexagon, peaks, square } from './synthetic.ts';

export type { Sample };

const MAKERS = { face, square, hexagon, gaussian, peaks, starfish, cortex };
type SurfaceName = keyof typeof MAKERS;
const SURFACE_NAMES = Object.keys(MAKERS) as SurfaceName[];
/** The vase has a texture, so it comes as files, from vase.ts. */
export const SAMPLE_NAMES = [...SURFACE_NAMES, 'vase'] as const;
export type SampleName = (typeof SAMPLE_NAMES)[number];

/** A built-in surface with its population. Every call returns new arrays. */
export async function loadSample(name: SurfaceName): Promise<Sample> {
  if (!SURFACE_NAMES.includes(name))
    throw invalidOption(`there is no sample "${name}"; use ${SURFACE_NAMES.join(', ')}`);
  return MAKERS[name]();
}
