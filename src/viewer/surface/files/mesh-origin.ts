import type { SampleName } from '../../../samples/samples.ts';

/** Face numbers for the presets that only a face has. */
export interface Regions {
  eyes: ArrayLike<number>;
  nose: ArrayLike<number>;
}

/** The files that a map can follow: a flat map for its cuts, and an earlier subject's grid or icosahedron. */
const REFERENCES = ['cutsFrom', 'like'] as const;
export type Reference = (typeof REFERENCES)[number];
export type References<Kind> = Partial<Record<Reference, Kind>>;

/** What `convert` makes of each of these that there is. */
export async function mapReferences<From, To>(
  references: References<From> | undefined,
  convert: (file: From) => To | Promise<To>,
): Promise<References<To>> {
  const converted: References<To> = {};
  for (const role of REFERENCES) if (references?.[role]) converted[role] = await convert(references[role]);
  return converted;
}

/** Where the open mesh came from: enough to read it again. */
export interface MeshOrigin {
  /** The same for the same mesh; the browser keeps its painting under this key. */
  id: string;
  /** The same for the same materials, textures, data and references. */
  lookId?: string;
  name: string;
  sample?: SampleName;
  /** Copies of the mesh file and then of the files it refers to. Most samples have none. */
  files: File[];
  /** Values or labels to colour it by. */
  dataFiles?: File[];
  references?: References<File>;
  regions?: Regions;
}

export type SourceRequest = Pick<MeshOrigin, 'sample' | 'files' | 'dataFiles' | 'references' | 'regions'>;

export const withoutExtension = (name: string): string => name.replace(/(.)\.[^.]*$/, '$1');
