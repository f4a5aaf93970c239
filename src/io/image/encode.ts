import { concatenate, toUtf8, viewOf } from '../../support/bytes.ts';
import { crc32 } from '../archive.ts';
import { hasAlpha, type Raster, type TextureFormat } from './raster.ts';

export interface Encoding {
  format: TextureFormat;
  /** From 1 to 100, for JPEG and WebP. WebP is lossless at 100. */
  quality: number;
}

export const USUAL_QUALITY = 90;

interface Encoder {
  encode(data: Uint8Array, width: number, height: number, options: object): Uint8Array | null;
}

// The codecs demand every one of their options. Chroma is not subsampled, since it may hold a normal or a roughness.
const JPEG_OPTIONS = {
  ...{ baseline: true, arithmetic: false, progressive: false, optimize_coding: true, smoothing: 0 },
  ...{ color_space: 3, quant_table: 3, trellis_multipass: false, trellis_opt_zero: false },
  ...{ trellis_opt_table: false, trellis_loops: 1, auto_subsample: false, chroma_subsample: 1 },
  ...{ separate_chroma_quality: false, chroma_quality: 0 },
};
const WEBP_OPTIONS = {
  ...{ target_size: 0, target_PSNR: 0, method: 3, sns_strength: 50, filter_strength: 60, pass: 1 },
  ...{ filter_sharpness: 0, filter_type: 1, partitions: 0, segments: 4, show_compressed: 0, exact: 1 },
  ...{ preprocessing: 0, autofilter: 0, partition_limit: 0, alpha_compression: 1, alpha_filtering: 1 },
  ...{ alpha_quality: 100, image_hint: 0, emulate_jpeg_size: 0, thread_level: 0, low_memory: 0 },
  ...{ near_lossless: 100, use_delta_palette: 0, use_sharp_yuv: 1 },
};

function pngChunk(type: string, body: Uint8Array): Uint8Array {
  const chunk = concatenate([toUtf8(`size${type}`), body, new Uint8Array(4)]);
  viewOf(chunk).setUint32(0, body.length);
  viewOf(chunk).setUint32(chunk.length - 4, crc32(chunk.subarray(4, -4)));
  return chunk;
}

/**
 * Without an alpha channel if every pixel is opaque. The libraries that run everywhere either cannot leave that out, or
 * do not filter the rows, which makes a texture half as large again.
 */
export async function encodePng(raster: Raster): Promise<Uint8Array> {
  const { width, height, data } = raster;
  const channels = hasAlpha(raster) ? 4 : 3;
  const rows = new Uint8Array((1 + channels * width) * height);
  for (let y = 0, to = 0; y < height; y++) {
    // Paeth's filter: each byte less whichever neighbour is nearest to left + up - corner.
    rows[to++] = 4;
    for (let x = 0; x < width; x++) {
      for (let k = 0, at = 4 * (y * width + x); k < channels; k++, at++) {
        const left = x > 0 ? data[at - 4] : 0;
        const up = y > 0 ? data[at - 4 * width] : 0;
        const corner = x > 0 && y > 0 ? data[at - 4 * width - 4] : 0;
        const toLeft = Math.abs(up - corner);
        const toUp = Math.abs(left - corner);
        const toCorner = Math.abs(left + up - 2 * corner);
        rows[to++] =
          data[at] - (toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner);
      }
    }
  }
  const deflated = new Blob([rows]).stream().pipeThrough(new CompressionStream('deflate'));
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, channels === 4 ? 6 : 2, 0, 0, 0);
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  return concatenate([
    Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10),
    pngChunk('IHDR', header),
    pngChunk('IDAT', new Uint8Array(await new Response(deflated).arrayBuffer())),
    pngChunk('IEND', new Uint8Array(0)),
  ]);
}

/** JPEG has no alpha, so an image that has some becomes a PNG. */
export async function encodeImage(raster: Raster, { format, quality }: Encoding): Promise<Uint8Array> {
  if (format === 'png' || (format === 'jpeg' && hasAlpha(raster))) return encodePng(raster);
  const [{ load }, options] =
    format === 'jpeg'
      ? [await import('./jpeg-encoder.generated.ts'), { ...JPEG_OPTIONS, quality }]
      : [
          await import('./webp-encoder.generated.ts'),
          // Without loss, WebP's quality is its effort.
          { ...WEBP_OPTIONS, lossless: Number(quality === 100), quality: quality === 100 ? 30 : quality },
        ];
  const bytes = (await load<Encoder>()).encode(raster.data, raster.width, raster.height, options);
  if (!bytes) throw new RangeError(`the ${format} encoder ran out of memory`);
  return bytes;
}
