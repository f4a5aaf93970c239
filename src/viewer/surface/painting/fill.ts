import type { Cut } from '../model/cut.ts';
import { CREASE_COSINE } from '../model/drawn-mesh.ts';
import type { Model } from '../model/model.ts';
import { bendAt } from '../model/suited-task.ts';
import type { SettingValues } from '../state/settings.ts';

/** The triangles that can be reached from some others without crossing a half-edge that `isStop`. */
function flood({ twins }: Model, starts: number[], isStop: (h: number) => boolean): Set<number> {
  const reached = new Set(starts);
  for (const t of reached) {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const next = Math.floor(twins[h] / 3);
      if (next >= 0 && !reached.has(next) && !isStop(h)) reached.add(next);
    }
  }
  return reached;
}

const faceAt = ({ surface }: Model, h: number): number => surface.sourceFace[(h / 3) | 0];

function stopsOf(model: Model, { isSeam }: Cut, bound: SettingValues['fillBound']): (h: number) => boolean {
  const materials = model.parts.Material.ofFace;
  const tests = {
    seams: (h: number): boolean => isSeam[h] === 1,
    materials: (h: number): boolean =>
      materials[faceAt(model, h)] !== materials[faceAt(model, model.twins[h])],
    creases: (h: number): boolean =>
      faceAt(model, h) !== faceAt(model, model.twins[h]) && Math.cos(bendAt(model, h)) < CREASE_COSINE,
  };
  return bound === 'all' ? (h) => Object.values(tests).some((isStop) => isStop(h)) : tests[bound];
}

/** The faces that can be reached from some triangles without crossing what bounds a fill. */
export function facesToFill(
  model: Model,
  cut: Cut,
  starts: number[],
  bound: SettingValues['fillBound'],
): Set<number> {
  return new Set(
    Array.from(flood(model, starts, stopsOf(model, cut, bound)), (t) => model.surface.sourceFace[t]),
  );
}

/**
 * The half-edges round the region that a triangle is in: the paint about it, down to half its strength, or where there is
 * none, what a fill would cover.
 */
export function regionOutline(model: Model, cut: Cut, weights: Float64Array, start: number): number[] {
  const paintAt = (h: number): number => Math.log(weights[faceAt(model, h)]);
  const own = paintAt(3 * start);
  const region = flood(
    model,
    [start],
    own === 0 ? stopsOf(model, cut, 'all') : (h) => !(Math.abs(paintAt(model.twins[h]) / own - 1) < 0.5),
  );
  return [...region]
    .flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2])
    .filter((h) => model.twins[h] >= 0 && !region.has((model.twins[h] / 3) | 0));
}
