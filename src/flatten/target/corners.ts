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

/** In each round, a trial goes on while a step gains this share of its energy: an earlier energy is only its start's. */
const TRIAL = { triangles: 1000, mu: 0.1, leastGains: [0.3, 0.01], mostSteps: 10, finalists: 3 };
/** Evenly spaced sets that are tried for each quarter of a turn. */
const TURNS = 5;
/** As shares of the outline: the reach over which a bend is measured, and how far apart two bends are. */
const BEND = { reach: 0.03, apart: 0.08 };

/**
 * An outline is taken for its own mirror image if the chords between so many of its points match to this share of their
 * lengths. Corners that mirror one another then win unless others have less energy by the `preference`. They are tried at
 * these shares of the outline from each end of the axis.
 */
const MIRROR = { points: 48, misfit: 0.03, preference: 1.15, reaches: [0.085, 0.125, 0.165] };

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

/** Sets of four places that are their own mirror image, if the outline is. */
function mirroredCandidates({ positions, outlines: [loop] }: Land, aspect: number): number[][] {
  const arcs = arcsOf(positions, loop);
  const placeAt = (arc: number): number =>
    loop.reduce(
      (best, _, place) => (gapBetween(arcs[place], arc) < gapBetween(arcs[best], arc) ? place : best),
      0,
    );
  // Each point has an image among four times as many, for an axis at any eighth of the way between two.
  const count = 4 * MIRROR.points;
  const points = Array.from({ length: count }, (_, i) => loop[placeAt(i / count)]);
  const chord = (i: number, j: number): number =>
    spaceDistance(positions, points[i % count], points[j % count]);
  const misfits = points.map((_, turn) => {
    let [apart, total] = [0, 0];
    for (let i = 0; i < count; i += 4) {
      for (let j = 0; j < i; j += 4) {
        apart += Math.abs(chord(i, j) - chord(count + turn - i, count + turn - j));
        total += chord(i, j);
      }
    }
    return apart / total;
  });
  const least = Math.min(...misfits);
  // A circle is its own image in every axis, and so says nothing about the surface inside it.
  if (!(least < MIRROR.misfit && least < Math.max(...misfits) / 3)) return [];
  const axis = misfits.indexOf(least) / count / 2;
  const sets = MIRROR.reaches
    .flatMap((a) =>
      MIRROR.reaches.map((b) => [axis - a, axis + a, axis + 0.5 - b, axis + 0.5 + b].map(placeAt)),
    )
    .filter((set) => new Set(set).size === 4);
  return aspect === 1 ? sets : sets.flatMap((set) => [set, [...set.slice(1), set[0]]]);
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
  const mirrored = mirroredCandidates(full, goal.aspect);
  const sets = [...candidates(full, goal.aspect), ...mirrored];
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
  const costOf = ({ places, energy }: (typeof trials)[number]): number =>
    mirrored.includes(places) ? energy / MIRROR.preference : energy;
  for (const leastGain of TRIAL.leastGains) {
    for (const trial of trials) {
      for (let step = 0, gain = Infinity; step < TRIAL.mostSteps && gain > leastGain; step++) {
        const { energy = trial.energy, energyBefore = energy } = trial.refiner.step(TRIAL.mu) ?? {};
        [trial.energy, gain] = [energy, 1 - energy / energyBefore];
      }
      trial.refiner.release();
    }
    trials = trials.sort((a, b) => costOf(a) - costOf(b)).slice(0, TRIAL.finalists);
  }
  const [best] = trials;
  // Of the turns that leave the rectangle as it is, the one that shows the surface most upright.
  const sides = goal.aspect === 1 ? 1 : 2;
  const angle = best ? uprightAngle(best.refiner.domain.points, frontView(land, 'together')) : 0;
  const shift = 4 - sides * Math.round(angle / ((sides * Math.PI) / 2));
  return (best?.places ?? sets[0]).map((_, i, places) => full.outlines[0][places[(i + shift) % 4]]);
}
