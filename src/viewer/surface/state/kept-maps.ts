import type { MapRequest } from '../workers/map-maker.ts';
import { type FinishedMap, keyOf } from './recipe.ts';

const BUDGET_BYTES = 256 * 2 ** 20;

/** The maps that were made of one mesh, so that undo, or a return to a setting, brings back the very same one. */
export class KeptMaps {
  /** The most recently used is last. */
  private entries: { weights: Float64Array; key: string; map: FinishedMap }[] = [];

  add(weights: Float64Array, key: string, map: FinishedMap): void {
    this.entries = [
      ...this.entries.filter((each) => each.weights !== weights || each.key !== key),
      { weights, key, map },
    ];
    const bytes = (): number =>
      this.entries.reduce((total, { map }) => total + map.uvs.byteLength + map.uvIndices.byteLength, 0);
    while (this.entries.length > 2 && bytes() > BUDGET_BYTES) this.entries.shift();
  }

  find({ weights, recipe }: MapRequest): FinishedMap | undefined {
    const key = keyOf(recipe);
    const map = this.entries.find((each) => each.weights === weights && each.key === key)?.map;
    if (map) this.add(weights, key, map);
    return map;
  }
}
