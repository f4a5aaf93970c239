// A rectangle's corners are chosen by trial: a few likely sets are each solved roughly, on a coarse copy of the land.

import { spaceDistance } from '../../mesh/geometry.ts';
import { scale } from '../../sparse/vectors.ts';
import type { Land } from '../land.ts';
import { CoarseLevel } from '../levels/coarse-level.ts';
import { Refiner } from '../refine/refine.ts';
import { naturalHoleAreas } from '../sea/hole-areas.ts';
import { frontView } from '../start/front-view.ts';
import { uprightAngle } from '../start/placement.ts';
import { Workspace } from '../workspace.ts';
import { arcsOf, tryFixedStart, withRoomFor } from './fixed-start.ts';
import type { Goal } from './goal.ts';

const TRIAL = { triangles: 1000, mu: 0.1, firstSteps: 3, moreSteps: 5, finalists: 3 };
/** Evenly spaced sets that are tried for each quarter of a turn. */
const TURNS = 5;
/** As shares of the outline: the reach over which a bend is measured, and how far apart two bends are. */
const BEND = { reach: 0.03, apart: 0.08 };

const gapBetween = (a: number, b: number): number => Math.abs(a - b - Math.round(a - b));

/** For each vertex of a loop, 0 where it runs straight and 1 where it doubles back. */
function bendsOf(positions: Float64Array, loop: Uint32Array, arcs: Float64Array): Float64Array {
  const reached = (from: number, step: number): number => {
    let place = (from + step) % loop.length;
    while (gapBetween(arcs[place], arcs[from]) < BEND.reach && place !== from)
      place = (place + step) % loop.length;
    return loop[place];
  };
  return Float64Array.from(loop, (v, place) => {
    const [before, after] = [reached(place, loop.length - 1), reached(place, 1)];
    const [a, b, across] = [
      spaceDistance(positions, before, v),
      spaceDistance(positions, v, after),
      spaceDistance(positions, before, after),
    ];
    return 0.5 + (a * a + b * b - across * across) / (4 * a * b) || 0;
  });
}

/** Sets of four places on the outline, in its order: its sharpest bends, and even spacings drawn to bends nearby. */
function candidates({ positions, outlines: [loop] }: Land, aspect: number): number[][] {
  const arcs = arcsOf(positions, loop);
  const bends = bendsOf(positions, loop, arcs);
  const places = [...loop.keys()];
  const pickFour = (score: (place: number, corner: number, taken: number[]) => number): number[] => {
    const taken: number[] = [];
    for (let corner = 0; corner < 4; corner++) {
      const scores = places.map((place) => (taken.includes(place) ? -Infinity : score(place, corner, taken)));
      taken.push(scores.indexOf(scores.reduce((a, b) => Math.max(a, b))));
    }
    return taken.toSorted(
      (a, b) => ((a - taken[0] + loop.length) % loop.length) - ((b - taken[0] + loop.length) % loop.length),
    );
  };
  const sharpest = pickFour(
    (place, _, taken) =>
      bends[place] - Number(taken.some((other) => gapBetween(arcs[place], arcs[other]) < BEND.apart)),
  );
  const lower = aspect / (2 * aspect + 2);
  const even = Array.from({ length: (aspect === 1 ? 1 : 2) * TURNS }, (_, turn) =>
    pickFour(
      (place, corner) =>
        bends[place] -
        (4 * TURNS * gapBetween(arcs[place], turn / (4 * TURNS) + [0, lower, 0.5, 0.5 + lower][corner])) ** 2,
    ),
  );
  const all = [sharpest, ...(aspect === 1 ? [] : [[...sharpest.slice(1), sharpest[0]]]), ...even];
  return [...new Map(all.map((set) => [String(set), set])).values()];
}

export function chooseCorners(full: Land, goal: Goal): number[] {
  const areas = scale(full.shapes.areas.slice(), 1 / full.area);
  const level = areas.length > 2 * TRIAL.triangles ? new CoarseLevel(full, TRIAL.triangles) : undefined;
  const [land, targets] = [level?.land ?? full, level?.restrict(areas).targets ?? areas];
  const holeAreas = naturalHoleAreas(full, areas);
  const sets = candidates(full, goal.aspect);
  let trials = sets.flatMap((places) => {
    const start = tryFixedStart(
      land,
      { ...goal, corners: places.map((place) => land.outlines[0][place]) },
      'mean-value',
    );
    if (!start) return [];
    const refiner = new Refiner(
      { land, targets, holeAreas },
      new Workspace(start),
      withRoomFor(start.points, land, holeAreas),
    );
    return { places, refiner, energy: Infinity };
  });
  for (const steps of [TRIAL.firstSteps, TRIAL.moreSteps]) {
    for (const trial of trials) {
      for (let step = 0; step < steps; step++)
        trial.energy = trial.refiner.step(TRIAL.mu)?.energy ?? trial.energy;
      trial.refiner.release();
    }
    trials = trials.sort((a, b) => a.energy - b.energy).slice(0, TRIAL.finalists);
  }
  const [best] = trials;
  // Of the turns that leave the rectangle as it is, the one that shows the surface most upright.
  const sides = goal.aspect === 1 ? 1 : 2;
  const angle = best ? uprightAngle(best.refiner.domain.points, frontView(land, 'together')) : 0;
  const shift = 4 - sides * Math.round(angle / ((sides * Math.PI) / 2));
  return (best?.places ?? sets[0]).map((_, i, places) => full.outlines[0][places[(i + shift) % 4]]);
}
