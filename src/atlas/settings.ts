import { EquimapError } from '../errors.ts';
import { type Asset, pixelsOf } from '../io/asset.ts';
import { TEXTURE_FORMATS } from '../io/image/raster.ts';
import { sum } from '../mesh/geometry.ts';
import { checkTolerance, oneOf } from '../support/options.ts';
import type { AssetOptions, UnwrapSettings } from './types.ts';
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

/** Smaller textures would be mostly padding. */
const LEAST_AUTO_SIZE = 256;

/** The pixels of the kind of texture that has the most, over all materials in use. */
export function oldTexels(asset: Asset | undefined): number {
  const uses = [...new Set(asset?.faceMaterials)].flatMap((m) => asset?.materials[m]?.textures ?? []);
  const slotOf = ({ slot }: { slot: string }): string => slot.replace(/ .*/, '').toLowerCase();
  const pixelsIn = (slot: string): number =>
    sum(
      Array.from(
        new Set(uses.filter((use) => slotOf(use) === slot).map(({ image }) => asset?.images[image])),
        pixelsOf,
      ),
    );
  return Math.max(0, ...Array.from(new Set(uses.map(slotOf)), pixelsIn));
}

/** A side with about as many texels as the old textures have. It is a multiple of 64, for mipmaps and block compression. */
export function autoSize(asset: Asset | undefined): number {
  const side = 64 * Math.round(Math.sqrt(oldTexels(asset) || UNWRAP_DEFAULTS.size ** 2) / 64);
  return Math.min(MOST_TEXELS, Math.max(LEAST_AUTO_SIZE, side));
}

/** Throws if the options cannot be met in a file of this format. Without a map, as before unwrapping, `hasMap` tells. */
export function checkAssetOptions(options: AssetOptions, format: string, hasMap = !!options.map): void {
  const { uvSet = 0, textureFormat, textureQuality = 1, bakeColors, map } = options;
  checkRange('uvSet', uvSet, uvSet === 0 || uvSet === 1, '0 or 1');
  checkRange(
    'textureQuality',
    textureQuality,
    Number.isInteger(textureQuality) && textureQuality >= 1 && textureQuality <= 100,
    'a whole number from 1 to 100',
  );
  if (textureFormat !== undefined) oneOf('textureFormat', textureFormat, TEXTURE_FORMATS);
  const conflicts: [unknown, string][] = [
    [(uvSet || bakeColors) && !hasMap, 'uvSet and bakeColors need a map'],
    [uvSet && format !== 'glb', 'only a GLB holds a second UV set; end the name in .glb'],
    [uvSet && bakeColors, 'nothing is baked onto a second UV set; use uvSet 0 to bake the colours'],
    [
      uvSet && map?.report?.stackedFaces,
      'the detail preset stacks islands, which a lightmap cannot have; leave it out, or use uvSet 0',
    ],
    [
      bakeColors && format !== 'glb' && format !== 'obj',
      'baked colours need a texture; end the name in .glb or .obj',
    ],
  ];
  for (const [isMet, message] of conflicts) if (isMet) throw new EquimapError('INVALID_OPTION', message);
}
