// The ways of laying an earlier subject's icosahedron or grid on a surface, and how each is improved. A way is judged by
// the distance that a Procrustes superposition leaves between the earlier vertices and their partners. On a rectangle,
// partners are the iterative closest points of Besl and McKay (1992).

import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { arcsOf, gapBetween, inOrderFromFirst } from '../../flatten/target/fixed-start.ts';
import { superpose, transformed } from '../../mesh/align/procrustes.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import { countingNumbers, gather } from '../../support/arrays.ts';
import { interpolate, type Samples as OnSurface, sampleWith } from '../samples.ts';
import type { EarlierMesh } from './earlier-mesh.ts';
import type { SheetLocator } from './grid.ts';
import { SphereLocator } from './sphere-locator.ts';

const STARTS = { sphere: 1000, tube: 24, rectangle: 24 };
/** The rows of the table that stands in for the sphere's map during the search. */
const TABLE_ROWS = 48;
/** What a whole turn of the outline counts for, in diagonals, when a corner is placed. */
const ARC_COST = 0.03;
/** So many samples of a rectangle come first, and go anticlockwise round its rim from the lower left corner. */
export const RIM = 48;

export type Samples = Pick<EarlierMesh, 'positions' | 'places'>;

export interface Fit<Way> {
  way: Way;
  /** The subject's point for each sample, and how far they are from agreeing. */
  partners: Float64Array;
  distance: number;
}

export interface Search<Way> {
  /** Ways from all over. */
  starts(samples: Samples): Fit<Way>[];
  refine(fit: Fit<Way>, samples: Samples, isFinal: boolean): Fit<Way>;
}

const fitOf = <Way>(way: Way, partners: Float64Array, { positions }: Samples): Fit<Way> => ({
  way,
  partners,
  distance: superpose(partners, positions).distance,
});

/** Compass search: moves to a better neighbour while there is one, and then halves the step. */
function descend<Way>(
  from: Fit<Way>,
  neighbours: (way: Way, step: number) => Fit<Way>[],
  first: number,
  last: number,
): Fit<Way> {
  let best = from;
  for (let step = first; step > last; ) {
    const next = neighbours(best.way, step).reduce((a, b) => (b.distance < a.distance ? b : a), best);
    if (next === best) step /= 2;
    best = next;
  }
  return best;
}

const pointsOf = ({ triangles, positions }: Surface, samples: OnSurface): Float64Array =>
  interpolate(samples, triangles, positions, 3);

/** A way is a turn of the icosahedron. */
export function onSphere(surface: Surface, points: Float64Array): Search<Matrix4> {
  const locator = new SphereLocator(points, surface.triangles);
  const exactly = (places: Float64Array): Float64Array =>
    pointsOf(
      surface,
      sampleWith(locator, places.length / 3, (i) => locator.find(places, i)),
    );
  const [width, cell] = [2 * TABLE_ROWS + 2, Math.PI / TABLE_ROWS];
  const table = exactly(
    new Float64Array(3 * width * (TABLE_ROWS + 2)).map((_, i) => {
      const [around, down] = [cell * (Math.floor(i / 3) % width) - Math.PI, cell * Math.floor(i / 3 / width)];
      return [Math.cos(around) * Math.sin(down), Math.sin(around) * Math.sin(down), Math.cos(down)][i % 3];
    }),
  );
  const roughly = (places: Float64Array): Float64Array => {
    for (let i = 0; i < places.length; i += 3) {
      const x = (Math.atan2(places[i + 1], places[i]) + Math.PI) / cell;
      const y = Math.atan2(Math.hypot(places[i], places[i + 1]), places[i + 2]) / cell;
      const along = (at: number): number => table[at] + (x % 1) * (table[at + 3] - table[at]);
      for (let k = 0, at = 3 * (width * Math.floor(y) + Math.floor(x)); k < 3; k++, at++)
        places[i + k] = along(at) + (y % 1) * (along(at + 3 * width) - along(at));
    }
    return places;
  };
  const turnOf = (...parts: number[]): Matrix4 =>
    new Matrix4().makeRotationFromQuaternion(new Quaternion(...parts).normalize());
  return {
    // The super-Fibonacci spiral of Alexa (2022) spreads turns evenly.
    starts: (samples) =>
      Array.from({ length: STARTS.sphere }, (_, i) => {
        const [share, angle] = [(i + 0.5) / STARTS.sphere, 2 * Math.PI * (i + 0.5)];
        const circle = (square: number, period: number): number[] =>
          [Math.sin, Math.cos].map((wave) => Math.sqrt(square) * wave(angle / period));
        const turn = turnOf(...circle(share, Math.SQRT2), ...circle(1 - share, 1.533751168755204));
        return fitOf(turn, roughly(transformed(samples.places, turn)), samples);
      }),
    refine({ way }, samples, isFinal): Fit<Matrix4> {
      const fitAt = (turn: Matrix4): Fit<Matrix4> =>
        fitOf(turn, (isFinal ? exactly : roughly)(transformed(samples.places, turn)), samples);
      const neighbours = (turn: Matrix4, step: number): Fit<Matrix4>[] =>
        [0, 1, 2].flatMap((axis) =>
          [-step, step].map((by) => fitAt(turnOf(...[0, 0, 0, 2].with(axis, by)).multiply(turn))),
        );
      return isFinal
        ? descend(fitAt(way), neighbours, 0.004, 2e-4)
        : descend(fitAt(way), neighbours, 0.15, 0.003);
    },
  };
}

/** A way is a shift round the tube, as a share of its width, and whether the tube is upside down. */
export function onTube(surface: Surface, locator: SheetLocator): Search<[number, boolean]> {
  const fitAt = (way: [number, boolean], samples: Samples): Fit<[number, boolean]> => {
    const [{ places }, [shift, isTurned]] = [samples, way];
    const find = (i: number): boolean =>
      isTurned
        ? locator.locate(shift - places[3 * i], 1 - places[3 * i + 1])
        : locator.locate(shift + places[3 * i], places[3 * i + 1]);
    return fitOf(way, pointsOf(surface, sampleWith(locator, places.length / 3, find)), samples);
  };
  return {
    starts: (samples) =>
      Array.from({ length: 2 * STARTS.tube }, (_, i) =>
        fitAt([(i >> 1) / STARTS.tube, i % 2 === 1], samples),
      ),
    refine: ({ way }, samples, isFinal) =>
      descend(
        fitAt(way, samples),
        ([shift, isTurned], step) => [-step, step].map((by) => fitAt([shift + by, isTurned], samples)),
        0.02,
        isFinal ? 1e-4 : 0.002,
      ),
  };
}

/** A motion of the earlier grid, and the share of the outline's length at which its rim was first laid. */
interface Motion {
  matrix: Matrix4;
  shift: number;
}

export function onRectangle(
  { positions, triangles }: Surface,
  outline: Uint32Array,
): Search<Motion> & { corners(way: Motion, samples: Samples): number[] } {
  const arcs = arcsOf(positions, outline);
  const edges = Uint32Array.from(
    { length: 3 * outline.length },
    (_, h) => outline[Math.ceil(h / 3) % outline.length],
  );
  const [inside, onOutline] = [triangles, edges].map((each) => new NearestTriangle(positions, each));
  const rimOf = (samples: Samples): Float64Array => samples.positions.subarray(0, 3 * RIM);
  const arcsFrom = (shift: number, samples: Samples): Float64Array =>
    arcsOf(rimOf(samples), countingNumbers(RIM))
      .subarray(0, RIM)
      .map((arc) => (shift + arc) % 1);
  const nearestTo = (moved: Float64Array): Float64Array => {
    const partners = new Float64Array(moved.length);
    for (let i = 0; i < moved.length / 3; i++) {
      const search = i < RIM ? onOutline : inside;
      search.find(moved, i);
      search.write(partners, i);
    }
    return partners;
  };
  const iterated = ({ matrix, shift }: Motion, samples: Samples, iterations: number): Fit<Motion> => {
    const partners = nearestTo(transformed(samples.positions, matrix));
    const way = { matrix: superpose(samples.positions, partners).matrix, shift };
    return iterations > 1 ? iterated(way, samples, iterations - 1) : fitOf(way, partners, samples);
  };
  return {
    starts: (samples) =>
      Array.from({ length: STARTS.rectangle }, (_, i) => {
        const shift = i / STARTS.rectangle;
        const partners = arcsFrom(shift, samples).map(
          (arc) => outline[arcs.findLastIndex((start) => start <= arc)],
        );
        return iterated(
          { matrix: superpose(rimOf(samples), gather(positions, 3, partners)).matrix, shift },
          samples,
          3,
        );
      }),
    refine: ({ way }, samples, isFinal) => iterated(way, samples, isFinal ? 30 : 12),
    corners({ matrix, shift }, samples): number[] {
      const [moved, expected] = [transformed(samples.positions, matrix), arcsFrom(shift, samples)];
      const taken: number[] = [];
      for (let i = 0; i < RIM; i += RIM / 4) {
        // The two sides of a cut are equally near, and the length along the outline tells them apart.
        const costs = Array.from(outline, (v, place) =>
          taken.includes(place)
            ? Infinity
            : Math.hypot(...[0, 1, 2].map((k) => positions[3 * v + k] - moved[3 * i + k])) / inside.extent +
              ARC_COST * gapBetween(arcs[place], expected[i]),
        );
        taken.push(costs.indexOf(costs.reduce((a, b) => Math.min(a, b))));
      }
      return inOrderFromFirst(taken, outline.length).map((place) => outline[place]);
    },
  };
}
