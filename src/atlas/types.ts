import type { FlatMap, Quality } from '../flatten/types.ts';
import type { TextureFormat } from '../io/image/raster.ts';
import type { Uvs } from '../io/writing/apply-map.ts';
import type { Repairs } from '../mesh/mesh.ts';
import type { NamedBytes } from '../support/bytes.ts';
import type { Watching } from '../support/drain.ts';

export const SEAM_MODES = ['auto', 'keep', 'none'] as const;
export type SeamMode = (typeof SEAM_MODES)[number];

export const UNWRAP_DEFAULTS = {
  seams: 'auto',
  stretch: 1.3,
  tolerance: 0.1,
  size: 2048,
  padding: 4,
} as const;
/** Where no stretch is given: the most that `unwrap` may end with, and what `flatten` aims for. */
export const USABLE_STRETCH = 2;
export const MOST_TEXELS = 8192;
/** In dB: under this a bake is visibly blurred. */
export const BLURRED_PSNR = 30.5;

export interface SeamSettings {
  /**
   * `auto` cuts until the stretch is within `stretch`. `keep` takes the mesh's own UV seams, and `none` takes none;
   * both add only what it takes to make each piece a disk.
   */
  seams?: SeamMode;
  /** For `auto`: the stretch that 95% of the area must stay under. By default that is 2, and `unwrap` aims for 1.3. */
  stretch?: number;
  /** Pairs of vertices: edges that must be seams, and edges that must not be if there is any other way. */
  markedEdges?: ArrayLike<number>;
  clearedEdges?: ArrayLike<number>;
}

export interface UnwrapSettings extends SeamSettings {
  /** The relative area error that 99% of faces must stay within. Default 0.1. */
  tolerance?: number;
  /** The texture's side, in texels. Default 2048. */
  size?: number;
  /** The least distance between islands, in texels. Default 4. */
  padding?: number;
}

export interface AtlasSettings extends Omit<UnwrapSettings, 'size'> {
  /** The texture's side, in texels. `auto` keeps about as many as the model's textures have. Default 2048. */
  size?: number | 'auto';
  /**
   * `detail` multiplies the population by the detail in the model's textures, and keeps stacked islands stacked. It has
   * its own defaults for `seams`, `stretch`, `padding` and `size`.
   */
  preset?: 'detail';
}

export interface UnwrapReport extends Quality {
  /** False if the areas miss the tolerance or, with `auto` seams, the stretch its bound; `warnings` then says how. */
  converged: boolean;
  islands: number;
  /** The share of the unit square that the islands cover. */
  fill: number;
  /** The length of all islands' edges on the surface, over the root of its area. A seam counts twice. */
  outline: number;
  size: number;
  padding: number;
  preset?: 'detail';
  /** With that preset: the faces that share the texels of others, as they did before. */
  stackedFaces?: number;
  repairs: Repairs;
  seconds: number;
  warnings: string[];
}

/** A map whose islands are packed in the unit square. */
export interface Atlas extends Omit<FlatMap, 'report'> {
  report: UnwrapReport;
}

export interface AssetOptions extends Watching {
  /** New UVs, from `unwrap`, onto which the textures are baked. Without them the textures are written as they are. */
  map?: Uvs & { report?: Partial<Pick<UnwrapReport, 'size' | 'padding' | 'preset' | 'stackedFaces'>> };
  /** 1 bakes nothing, and adds the new UVs to a GLB as a second set, for a lightmap. Default 0. */
  uvSet?: number;
  /** By default an image in a GLB keeps the format of its source, and a baked one beside an OBJ is a PNG. */
  textureFormat?: TextureFormat;
  /** From 1 to 100, for JPEG and WebP. WebP is lossless at 100. Default 90. */
  textureQuality?: number;
  /** Bake the vertices' colours into the base colour, and leave them out. */
  bakeColors?: boolean;
  /** Make one of materials that end up alike, and of the primitives of a mesh that then share one. */
  mergeMaterials?: boolean;
}

export interface BakedTexture {
  /** What it holds, such as `baseColor`. */
  name: string;
  format: string;
  size: number;
  /** Its peak signal-to-noise ratio against the old textures, over the surface, in dB. 99 if it is exact. */
  psnr: number;
}

export interface AssetFiles {
  /** The model, under the name that was given, and then the files that belong beside it. */
  files: NamedBytes[];
  /** What the format could not hold, and what could not be baked. */
  warnings: string[];
  /** True if the format's precision folds or collapses faces of the map. */
  isFolded: boolean;
  /** The images that were baked. */
  textures?: BakedTexture[];
}
