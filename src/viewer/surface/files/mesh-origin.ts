import type { SampleName } from '../../../samples/samples.ts';

/** Face numbers for the presets that only a face has. */
export interface Regions {
  eyes: ArrayLike<number>;
  nose: ArrayLike<number>;
}

/** Where the open mesh came from: enough to read it again. */
export interface MeshOrigin {
  /** The same for the same mesh; the browser keeps its painting under this key. */
  id: string;
  /** The same for the same materials, textures and data. */
  lookId?: string;
  name: string;
  sample?: SampleName;
  /** Copies of the mesh file and then of the files it refers to. Most samples have none. */
  files: File[];
  /** Values or labels to colour it by. */
  dataFiles?: File[];
  regions?: Regions;
}

export type SourceRequest = Pick<MeshOrigin, 'sample' | 'files' | 'dataFiles' | 'regions'>;

export const PROJECT_EXTENSION = 'equimap';

/** Browsers and mail programs sometimes add `.zip` to a project's name. */
export const isProjectName = (name: string): boolean => /\.(equimap|zip)$/i.test(name);

export const withoutExtension = (name: string): string => name.replace(/(.)\.[^.]*$/, '$1');
