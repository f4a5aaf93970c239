import { spaceDistance } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { counted, type EquimapError, invalidMesh, invalidOption } from '../../messages.ts';
import { FULL_STEP } from '../../optimize/continuation.ts';
import { dot, scale, sum } from '../../support/arrays.ts';
import { amountsAtVertices, type Land, naturalHoleAreas, placeOnLoop } from '../land.ts';
import { CoarseLevel } from '../levels/coarse-level.ts';
import { Refiner } from '../refine/refine.ts';
import type { ResolvedSettings } from '../settings.ts';
import { frontView, uprightAngle } from '../start/placement.ts';
import { triangleShapes } from '../triangle-shapes.ts';
import { arcsOf, gapBetween, inOrderFromFirst, tryFixedStart, withRoomFor } from './fixed-start.ts';
import type { Goal } from './goal.ts';
import { givenPins } from './pins.ts';
import { tubeAspect, tubeCorners } from './tube.ts';

// A rectangle's corners are chosen by trial, on a coarse copy of the land. That is mapped to a disk, and from there
// roughly to the rectangle for each likely set: the sharpest bends, and even spacings.

/** The disk has settled once a step leaves this share of its energy. So many trials go on after each of their steps. */
const TRIAL = { triangles: 1000, mu: 0.1, diskSteps: 15, settled: 0.8, finalists: [4, 2, 1] };
/** Evenly spaced sets that are tried for each quarter of a turn. */
const TURNS = 5;
/** A set that is askew to the surface's main axis must have this many times less energy, so a face stays symmetric. */
const ASKEW = 1.1;
/** Of scores this close the first wins, whatever rounding says. */
const TIE = 1e-4;
/** As shares of the outline: the reach over which a bend is measured, and how far apart two bends are. */
const BEND = { reach: 0.03, apart: 0.08 };

/** For each vertex of a loop, 0 where it runs straight and 1 where it doubles back. */
function bendsOf(positions: Float64Array, loop: Uint32Array): Float64Array {
  const arcs = arcsOf(positions, loop);
  const reached = (from: number, step: number): number => {
    let place = (from + step) % loop.length;
    while (gapBetween(arcs[place], arcs[from]) < BEND.reach && place !== from)
      place = (place + step) % loop.length;
    return loop[place];
  };
  return Float64Array.from(loop, (v, place) => {
    const [before, after] = [reached(place, loop.length - 1), reached(place, 1)];
    const [a, b] = [spaceDistance(positions, before, v), spaceDistance(positions, v, after)];
    const across = spaceDistance(positions, before, after);
    return 0.5 + (a * a + b * b - across * across) / (4 * a * b) || 0;
  });
}

/** The four places on a loop that score best, one for each corner, in the loop's order from the first. */
function pickFour(bends: Float64Array, cost: (place: number, taken: number[]) => number): number[] {
  const taken: number[] = [];
  while (taken.length < 4) {
    const scores = bends.map((bend, place) =>
      taken.includes(place) ? -Infinity : bend - cost(place, taken),
    );
    const best = scores.reduce((a, b) => Math.max(a, b));
    taken.push(scores.findIndex((score) => score >= best - TIE));
  }
  return inOrderFromFirst(taken, bends.length);
}

function sharpestBends({ positions, outlines: [loop] }: Land): number[] {
  const arcs = arcsOf(positions, loop);
  return pickFour(bendsOf(positions, loop), (place, taken) =>
    Number(taken.some((other) => gapBetween(arcs[place], arcs[other]) < BEND.apart)),
  );
}

/** The direction in a map along which the surface spreads most. Any mirror line of the surface is along or across it. */
function mainAxis(land: Land, points: Float64Array): number {
  const { positions, shapes, area } = land;
  const masses = amountsAtVertices(land, shapes.areas);
  const moment = (axis: number, k: number): number => {
    const mean = sum(masses.map((mass, v) => mass * positions[3 * v + k])) / sum(masses);
    return sum(masses.map((mass, v) => mass * (positions[3 * v + k] - mean) * points[2 * v + axis]));
  };
  const [x, y] = [0, 1].map((axis) => Float64Array.from([0, 1, 2], (k) => moment(axis, k) / area ** 1.5));
  // The tie-break gives a round surface an axis that turns with it.
  return Math.atan2(2 * dot(x, y), dot(x, x) - dot(y, y) + TIE ** 2) / 2;
}

/** Evenly spaced sets of corners, as turns from the main axis. */
function evenSpacings(aspect: number): { turns: number[]; handicap: number }[] {
  const half = aspect / (4 * aspect + 4);
  return Array.from({ length: (aspect === 1 ? 1 : 2) * TURNS }, (_, turn) => ({
    turns: [-half, half, 0.5 - half, 0.5 + half].map((corner) => corner + turn / (4 * TURNS)),
    handicap: turn % TURNS === 0 ? 1 : ASKEW,
  }));
}

interface Trial {
  places: number[];
  handicap: number;
  refiner: Refiner;
  energy: number;
}

/** The one with the least energy after a few steps, if there are any. */
function bestOf(all: Trial[]): Trial[] {
  return TRIAL.finalists.reduce((trials, finalists) => {
    for (const trial of trials) {
      trial.energy = trial.handicap * (trial.refiner.step(TRIAL.mu)?.energy ?? Infinity);
      trial.refiner.release();
    }
    return trials.toSorted((a, b) => a.energy - b.energy).slice(0, finalists);
  }, all);
}

function chooseCorners(full: Land, goal: Goal): number[] {
  const areas = scale(full.shapes.areas.slice(), 1 / full.area);
  const level = areas.length > 2 * TRIAL.triangles ? new CoarseLevel(full, [], TRIAL.triangles) : undefined;
  const [land, targets] = [level?.land ?? full, level?.restrict(areas).targets ?? areas];
  const holeAreas = naturalHoleAreas(full, areas);
  const refinerFrom = (shape: Land, trialGoal: Goal): Refiner | undefined => {
    const start = tryFixedStart(shape, trialGoal, 'mean-value', []);
    if (!start) return undefined;
    const points = withRoomFor(start.domain.points, land, holeAreas);
    return new Refiner({ land, targets, holeAreas }, start, points);
  };
  // Mean-value weights reproduce a flat mesh. With those of an area-preserving disk, each trial starts near its end.
  const disk = refinerFrom(land, { ...goal, target: 'disk' });
  if (!disk) return sharpestBends(full).map((place) => full.outlines[0][place]);
  for (let step = 0; step < TRIAL.diskSteps; step++) {
    const result = disk.step(TRIAL.mu);
    if (!result || (result.energy >= TRIAL.settled * result.energyBefore && result.length > FULL_STEP)) break;
  }
  disk.release();
  const points = disk.domain.points.subarray(0, 2 * disk.domain.landVertices);
  const positions = land.positions.map((_, i) => (i % 3 < 2 ? points[i - Math.floor(i / 3)] : 0));
  const flat = { ...land, positions, shapes: triangleShapes(positions, land.triangles) };
  const axis = mainAxis(land, points);
  const turnOf = (v: number): number => (Math.atan2(points[2 * v + 1], points[2 * v]) - axis) / (2 * Math.PI);
  const turns = Float64Array.from(land.outlines[0], turnOf);
  const bends = bendsOf(full.positions, full.outlines[0]);
  const placesNear = (wanted: number[]): number[] =>
    pickFour(bends, (place, taken) => (4 * TURNS * gapBetween(turns[place], wanted[taken.length])) ** 2);
  const trialOf = (places: number[], handicap: number): Trial[] => {
    const refiner = refinerFrom(flat, { ...goal, corners: places.map((place) => land.outlines[0][place]) });
    return refiner ? [{ places, handicap, refiner, energy: Infinity }] : [];
  };
  const sharpest = sharpestBends(full);
  const [best] = bestOf([
    ...evenSpacings(goal.aspect).flatMap((even) => trialOf(placesNear(even.turns), even.handicap)),
    ...trialOf(sharpest, ASKEW),
    ...(goal.aspect === 1 ? [] : trialOf([...sharpest.slice(1), sharpest[0]], ASKEW)),
  ]);
  // Of the turns that leave the rectangle as it is, the one that shows the surface most upright.
  const sides = goal.aspect === 1 ? 1 : 2;
  const angle = best ? uprightAngle(best.refiner.domain.points, frontView(land, 'together')) : 0;
  const shift = 4 - sides * Math.round(angle / ((sides * Math.PI) / 2));
  return (best?.places ?? sharpest).map((_, i, places) => full.outlines[0][places[(i + shift) % 4]]);
}

/** The corners in the outline's own direction. The first two stay the ends of the lower side. */
function givenCorners(surface: Surface, outline: Uint32Array, given: number[]): number[] {
  const places = given.map((vertex) => {
    const place = placeOnLoop(surface, outline, vertex);
    if (place < 0) throw invalidOption(`the corner ${vertex}, counting from 0, is no vertex of the outline`);
    return place;
  });
  const descents = places.filter((place, i) => places[(i + 1) % 4] < place).length;
  if (descents === 2 || new Set(places).size < 4) {
    const sorted = given.toSorted((a, b) => places[given.indexOf(a)] - places[given.indexOf(b)]);
    throw invalidOption(
      `the corners are not in order round the outline, which passes them as ${sorted.join(',')}`,
    );
  }
  return (descents === 1 ? [0, 1, 2, 3] : [1, 0, 3, 2]).map((i) => outline[places[i]]);
}

/** Undefined for a free map without pins. */
export function goalOf(surface: Surface, land: Land, settings: ResolvedSettings): Goal | undefined {
  const { target, aspect, corners, pins } = settings;
  if (target === 'free' && pins.length === 0) return undefined;
  const [needs, pieces] = [target === 'free' ? 'pins need' : `a ${target} needs`, land.pieces.count];
  const unfit = (lack: string): EquimapError => invalidMesh(`${needs} ${lack}`);
  if (pieces > 1) throw unfit(`a surface in one piece, and this has ${counted(pieces, 'piece')}`);
  const goal: Goal = { target, aspect: aspect ?? 1, corners: [], pins: givenPins(surface, pins) };
  if (target === 'tube')
    return {
      ...goal,
      aspect: aspect ?? tubeAspect(surface),
      corners: tubeCorners(surface, land, settings.outerVertex),
      isPeriodic: aspect !== undefined,
    };
  if (target !== 'rectangle') return goal;
  if (land.outlines[0].length < 4) throw unfit('four vertices on the outline, and this has three');
  goal.corners = corners
    ? givenCorners(surface, land.outlines[0], Array.from(corners))
    : (settings.surfaceCorners ?? chooseCorners(land, goal));
  return goal;
}
