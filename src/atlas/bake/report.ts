import type { Asset } from '../../io/asset.ts';
import { readHeader } from '../../io/image/raster.ts';
import type { OutputFormat } from '../../io/mesh-file.ts';
import type { Warn } from '../../io/writing/losses.ts';
import { quote, quoteAll } from '../../support/messages.ts';
import { type AssetOptions, type BakedTexture, BLURRED_PSNR } from '../types.ts';

/** In dB, for the error where the old textures had their texels: by area, a huge plain floor hides what stands on it. */
const BLURRED_BY_TEXELS = 27;

/** The baked images that are in use, with warnings of those that blur the model or are not in the format asked. */
export function reportBakes(
  { images, materials }: Asset,
  format: OutputFormat,
  { map, textureFormat }: AssetOptions,
  warn: Warn,
): BakedTexture[] {
  const uses = materials.flatMap(({ textures }) => textures);
  const written = images.flatMap(({ name, bytes, bake }, image) => {
    const header = bytes && uses.some((use) => use.image === image) && readHeader(bytes, name);
    return header ? { name: name.replace(/\.\w+$/, ''), header, bake } : [];
  });
  const withAlpha = written.filter(({ header }) => textureFormat === 'jpeg' && header.format === 'png');
  if (withAlpha.length > 0)
    warn(`wrote ${quoteAll(withAlpha.map(({ name }) => name))} as PNG, since JPEG has no alpha`, 'left-out');
  if (format === 'obj' && uses.some(({ isNearest }) => isNearest))
    warn('left out nearest-texel filtering, which an MTL has no place for', 'left-out');
  const baked = written.flatMap(({ name, header, bake }) => (bake ? { name, ...header, ...bake } : []));
  // A remesh's normal map jumps at each of the old creases, which no size would mend.
  const [worst] = baked
    .filter(({ name }) => map || name !== 'normal')
    .filter(({ psnr, psnrByTexels = psnr }) => psnr < BLURRED_PSNR || psnrByTexels < BLURRED_BY_TEXELS)
    .sort((a, b) => a.psnr - b.psnr);
  if (worst) {
    const { name, psnr, psnrByTexels = psnr } = worst;
    const error =
      psnr < BLURRED_PSNR ? `${psnr.toFixed(1)} dB` : `${psnrByTexels.toFixed(1)} dB where it had its texels`;
    const remedies = map && [
      'use uvSet 1 to keep the old textures and add the new UVs as a second set',
      ...(map.report?.preset ? [] : ['use preset detail to put texels where the detail is']),
    ];
    warn(
      `baking blurs the texture ${quote(name)} (${error}); ${[...(remedies ?? []), 'set size larger'].join(', or ')}`,
      'left-out',
    );
  }
  return baked.map(({ name, format, width, psnr }) => ({ name, format, size: width, psnr }));
}
