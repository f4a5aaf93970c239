import { EquimapError } from '../errors.ts';
import type { NamedBytes } from '../support/bytes.ts';
import type { AssetImage } from './asset.ts';
import type { ReadOptions } from './mesh-file.ts';

/** An address, an absolute path, or one that climbs out of the model's folder. */
export const leavesFolder = (path: string): boolean => /^([a-z][\w+.-]*:|\/)|(^|\/)\.\.\/|\0/i.test(path);

export const fileNameOf = (path: string): string => path.slice(path.search(/[^/\\]*$/));

/**
 * An image or a material library, which a mesh can do without. Exporters often write the path that it had on their
 * own machine, so it is looked for by its bare name too, and never outside the model's folder.
 */
export async function findResource(
  path: string,
  { readResource }: ReadOptions,
): Promise<NamedBytes | undefined> {
  const given = path.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
  for (const name of new Set([given, fileNameOf(given), `textures/${fileNameOf(given)}`])) {
    if (leavesFolder(name) || /(^|\/)\.{0,2}$/.test(name)) continue;
    try {
      const bytes = await readResource?.(name);
      if (bytes) return { name, bytes };
    } catch (error) {
      // A caller's reader may throw for a file that is not there. One that has thought about it is heard.
      if (error instanceof EquimapError) throw error;
    }
  }
  return undefined;
}

/** One that is not to be had keeps its name, for messages. */
export const findImage = async (path: string, options: ReadOptions): Promise<AssetImage> =>
  (await findResource(path, options)) ?? { name: path };
