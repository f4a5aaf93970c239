import { type Asset, pixelsOf } from '../io/asset.ts';
import { TEXTURE_FORMATS } from '../io/image/raster.ts';
import { checkTolerance, invalidOption, oneOf } from '../messages.ts';
import { sum } from '../support/arrays.ts';
import type { AssetOptions, UnwrapSettings } from './types.ts';
import { MOST_TEXELS, SEAM_MODES, UNWRAP_DEFAULTS, USABLE_STRETCH } from './types.ts';

function checkRange(name: string, value: number, isAllowed: boolean, rule: string): void {
  if (!isAllowed) throw invalidOption(`${name} is ${value}; it must be ${rule}`);
}

function checkWhole(name: string, value: number, least: number, most: number): void {
  const isAllowed = Number.isInteger(value) && value >= least && value <= most;
  checkRange(name, value, isAllowed, `a whole number from ${least} to ${most}`);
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
  checkWhole('size', size, 16, MOST_TEXELS);
  checkRange('padding', padding, padding >= 0 && padding <= size / 8, 'from 0 to an eighth of the size');
  oneOf('seams', seams, SEAM_MODES);
  return { ...settings, seams, stretch, allowedStretch, tolerance, size, padding };
}

/** Smaller textures would be mostly padding. */
const LEAST_AUTO_SIZE = 256;

/** The pixels of the kind of texture that has the most, over all materials in use. */
export function oldTexels(asset: Asset | undefined): number {
  const uses = [...new Set(asset?.faceMaterials)].flatMap((m) => asset?.materials[m]?.textures ?? []);
  const slotOf = ({ slot }: { slot: string }): string => slot.replace(/ .*/, '').toLowerCase();
  const pixelsIn = (slot: string): number => {
    const images = new Set(
      uses.filter((use) => slotOf(use) === slot).map(({ image }) => asset?.images[image]),
    );
    return sum(Array.from(images, pixelsOf));
  };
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
  checkWhole('textureQuality', textureQuality, 1, 100);
  if (textureFormat !== undefined) oneOf('textureFormat', textureFormat, TEXTURE_FORMATS);
  if ((uvSet || bakeColors) && !hasMap) throw invalidOption('uvSet and bakeColors need a map');
  if (uvSet && format !== 'glb')
    throw invalidOption('only a GLB holds a second UV set; end the name in .glb');
  if (uvSet && bakeColors)
    throw invalidOption('nothing is baked onto a second UV set; use uvSet 0 to bake the colours');
  if (uvSet && map?.report?.stackedFaces)
    throw invalidOption(
      'the detail preset stacks islands, which a lightmap cannot have; leave it out, or use uvSet 0',
    );
  if (bakeColors && format !== 'glb' && format !== 'obj')
    throw invalidOption('baked colours need a texture; end the name in .glb or .obj');
}
