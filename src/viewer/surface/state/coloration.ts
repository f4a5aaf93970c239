import { computed, type ReadonlySignal } from '@preact/signals-core';
import type { Model } from '../model/model.ts';
import type { History } from '../painting/history.ts';
import type { Player } from '../playback/player.ts';
import {
  type Coloration,
  curvatureScale,
  DENSITY_SCALE,
  populationScale,
  STRETCH_SCALE,
  weightSpread,
} from '../scene/color-scales.ts';
import type { SettingSignals } from './settings.ts';

interface Inputs {
  model: Model;
  history: History;
  draft: ReadonlySignal<{ weights: Float64Array } | undefined>;
  player: Player;
}

/** What the triangles are coloured by; undefined is plain shading. A stroke and a watched diffusion show the paint. */
export function colorationOf(
  { model, history, draft, player }: Inputs,
  settings: SettingSignals,
): ReadonlySignal<Coloration | undefined> {
  const scale = computed(() => populationScale(weightSpread(history.weights.value)));
  const isDiffusing = computed(() => player.snapshot.value?.diffused !== undefined);
  return computed(() => {
    const coloring = draft.value || isDiffusing.value ? 'population' : settings.coloring.value;
    if (coloring === 'population') {
      const weights = draft.value?.weights ?? history.weights.value;
      const { sourceFace } = model.surface;
      const values = new Float32Array(sourceFace.length);
      for (let t = 0; t < values.length; t++) values[t] = weights[sourceFace[t]];
      return { scale: scale.value, values };
    }
    if (coloring === 'curvature')
      return { scale: curvatureScale(model.curvatureSpan), values: model.curvatures };
    const snapshot = coloring === 'shading' ? undefined : player.snapshot.value;
    if (!snapshot) return undefined;
    return coloring === 'density'
      ? { scale: DENSITY_SCALE, values: snapshot.densities }
      : { scale: STRETCH_SCALE, values: snapshot.stretches };
  });
}
