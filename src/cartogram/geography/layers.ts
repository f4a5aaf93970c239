// Which other layers move with the map.

import type { MapSource } from '../../io/map/read-map.ts';
import { EquimapError, invalidOption, quote, quoteAll } from '../../messages.ts';
import type { CartogramOptions } from '../types.ts';
import { countRegions, type GeoMap, objectNames, toGeoMap } from './geo-map.ts';

export interface Layer extends GeoMap {
  /** What the result calls it. No two layers have the same. */
  title: string;
}

function ownLayers(source: MapSource, map: GeoMap, options: CartogramOptions, warnings: string[]): string[] {
  const { object, name } = map;
  const others = objectNames(source).filter((key) => key !== object);
  if (options.layers) return [...new Set(options.layers)].filter((key) => key !== object);
  if (object === undefined || others.length === 0) return [];
  // Counties drawn over a map of states would hide it.
  const finer = others.filter((key) => countRegions(source, key) > countRegions(source, object));
  const kept = others.filter((key) => !finer.includes(key));
  if (options.object === undefined) {
    const choice = `sized the object ${quote(object)}, which has the most regions, and moved ${quoteAll(kept)} with it`;
    warnings.push(`${name}: ${choice}; set object to size another`);
  }
  if (finer.length > 0)
    warnings.push(
      `${name}: left out ${quoteAll(finer)}, with more regions than ${quote(object)}; set layers to choose what moves with the map`,
    );
  return kept;
}

export function gatherLayers(
  source: MapSource,
  map: GeoMap,
  options: CartogramOptions,
  warnings: string[],
): Layer[] {
  if (options.layers !== undefined && !Array.isArray(options.layers))
    throw invalidOption('layers must be a list of the names of objects');
  // A fault in an object that nobody asked for is no reason to refuse the map.
  const checked = (key: string): GeoMap[] => {
    try {
      return [toGeoMap(source, map.name, key)];
    } catch (error) {
      if (options.layers || !(error instanceof EquimapError)) throw error;
      warnings.push(`${error.message}; ${quote(key)} was left out`);
      return [];
    }
  };
  const maps = [
    ...ownLayers(source, map, options, warnings).flatMap(checked),
    ...Object.entries(options.overlays ?? {}).flatMap(([name, overlay]) => {
      const objects = objectNames(overlay);
      return objects.length > 0
        ? objects.map((key) => toGeoMap(overlay, name, key))
        : toGeoMap(overlay, name);
    }),
  ];
  const titles = new Set<string>();
  return maps.map((layer) => {
    const stem = layer.object ?? layer.name.replace(/^.*[/\\]|\.\w+$/g, '');
    let title = stem;
    for (let n = 2; titles.has(title); n++) title = `${stem}-${n}`;
    titles.add(title);
    return { ...layer, title };
  });
}
