// Density-equalizing maps onto the sphere, coarse to fine as in Praun and Hoppe (2003). Each level minimizes the energy
// of the flat maps, with solid angles for areas. The levels are in the canonical numbering, so that the map is repeatable.

import { amountsAtVertices, type Land, landOf } from '../flatten/land.ts';
import { populationShares } from '../flatten/population.ts';
import {
  areaErrorOverTolerance,
  describeShortfall,
  describeStretch,
  measureProgress,
} from '../flatten/result/convergence.ts';
import { DEFAULT_TOLERANCE } from '../flatten/settings.ts';
import type { Frame, Population, Stage } from '../flatten/types.ts';
import { renumbered } from '../mesh/align/canonical-order.ts';
import { bestTurn, centred, transformed } from '../mesh/align/procrustes.ts';
import { dot3, normalOf, plus, pointAt } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { findTwins } from '../mesh/topology.ts';
import { checkTolerance, counted } from '../messages.ts';
import { Continuation, FULL_STEP } from '../optimize/continuation.ts';
import type { NewtonStep } from '../optimize/newton-system.ts';
import { gather } from '../support/arrays.ts';
import { pause } from '../support/drain.ts';
import { once } from '../support/once.ts';
import { Stopwatch } from '../support/stopwatch.ts';
import { Levels } from './levels.ts';
import { measureSphere, sphereError } from './measure.ts';
import { SpherePins } from './pins.ts';
import { solidAngles } from './sphere-distortion.ts';
import { SphereRefiner } from './sphere-refiner.ts';
import type { SphereReport, SphereSettings } from './types.ts';

/** The weight on shape on the coarser levels, and while the brush moves. */
const COARSE_MU = 0.05;
/** A coarser level is done when Newton's decrement is under this share of its energy. Small ones are cheap to settle well. */
const SETTLED = { small: 0.02, large: 1 };
/** A level of this many triangles weighs shape as much as area, and a smaller one more, so that none grows unwieldy. */
const STIFF_TRIANGLES = 30;
const SMALL_LEVEL = 3000;
/** Triangles this few are too large for Newton's steps, and are only relaxed. */
const TINY_LEVEL = 150;
/** A new level is relaxed in about as many sweeps as visit this many triangles, and again after a step that is hindered. */
const SWEEPS = { least: 2, most: 100, triangles: 12_000 };
const HINDERED = 0.3;
const MOST_STEPS = { coarse: 30, fine: 300 };
/** Levels with fewer triangles than this share of the surface's are not shown. */
const SHOWN_SHARE = 0.02;

export interface SphereSolution {
  /** x, y, z for each vertex of the surface. */
  points: Float64Array;
  report: SphereReport;
}

interface Iterate {
  stage: Stage;
  /** As they are shown. */
  places(): Float64Array;
}

function stepOrRelax(refiner: SphereRefiner, mu: number): NewtonStep | undefined {
  const result = refiner.step(mu);
  if (!result || result.length < HINDERED) refiner.relax(mu, SWEEPS.least);
  return result;
}

/** Solves a coarse level well enough to start the next from. Returns the number of steps. */
function settle(refiner: SphereRefiner, mu: number): number {
  const settled = refiner.level.survivors.length < SMALL_LEVEL ? SETTLED.small : SETTLED.large;
  let steps = 0;
  while (steps < MOST_STEPS.coarse) {
    const result = stepOrRelax(refiner, mu);
    steps++;
    if (!result?.length || (result.length > FULL_STEP && result.decrement < settled * (result.energy + mu)))
      break;
  }
  refiner.release();
  return steps;
}

/** Maps one closed surface to the sphere again and again. Its frames have x, y, z for their points. */
export class SphereSolver {
  private readonly land: Land;
  private readonly tolerance: number;
  private readonly pins: SpherePins;
  private readonly parts = once(() => {
    const { land } = this;
    const order = renumbered(land, findTwins(land.triangles, land.positions.length / 3));
    const levels = new Levels(order.positions, order.triangles);
    const masses = amountsAtVertices(land, land.shapes.areas);
    return { order, levels, masses, refiners: levels.all.map((level) => new SphereRefiner(level)) };
  });
  /** Has the last map, for the brush to go on from. */
  private finest: SphereRefiner | undefined;

  constructor(
    private readonly surface: Surface,
    { tolerance = DEFAULT_TOLERANCE, pins = [] }: SphereSettings,
  ) {
    checkTolerance(tolerance, DEFAULT_TOLERANCE);
    [this.land, this.tolerance] = [landOf(surface), tolerance];
    this.pins = new SpherePins(surface, pins);
  }

  /** A later run shows the last map, and then only the steps on the surface itself. Its answer is that of a first run. */
  async *run(population: Population, signal?: AbortSignal): AsyncGenerator<Frame, SphereSolution> {
    signal?.throwIfAborted();
    const { surface, tolerance } = this;
    const clock = new Stopwatch({ all: 0 });
    const { values: targets, warnings } = populationShares(surface, population);
    const earlier = this.finest?.places;
    const steps = { coarse: 0, refine: 0 };
    let shown = 0;
    const frameOf = ({ stage, places }: Iterate): Frame => {
      const points = once(places);
      return {
        stage,
        step: shown++,
        backend: 'cpu',
        triangles: surface.triangles,
        warnings,
        get points(): Float64Array {
          return points();
        },
        get error(): number {
          return sphereError(surface, points(), targets);
        },
      };
    };
    this.finest?.release();
    if (earlier) yield frameOf({ stage: 'initial', places: () => this.shown(earlier) });
    const iterates = this.solve(targets, steps);
    try {
      for (const iterate of iterates) {
        clock.book('all');
        if (!earlier || iterate.stage === 'refine') yield frameOf(iterate);
        await pause(signal);
        clock.skip();
      }
    } finally {
      for (const refiner of this.parts().refiners) refiner.release();
    }
    const { level, places, constraints } = this.parts().refiners.at(-1) as SphereRefiner;
    this.finest ??= new SphereRefiner(level);
    Object.assign(this.finest, { places, constraints });
    const points = this.shown(places);
    const quality = measureSphere(surface, points, targets);
    const misses = [...this.pins.describeMissed(points), ...describeShortfall(quality, 'refined', tolerance)];
    const { crossings: _, ...figures } = quality;
    clock.book('all');
    return {
      points,
      report: {
        converged: misses.length === 0,
        ...figures,
        repairs: { ...surface.repairs },
        steps,
        seconds: clock.seconds.all,
        warnings: [...warnings, ...misses, ...describeStretch(quality, false), ...describeSides(surface)],
      },
    };
  }

  /** One quick and rough step from the last map towards a population. Undefined if there is none. */
  sketch(population: Population): Pick<Frame, 'points' | 'triangles'> | undefined {
    const { finest } = this;
    if (!finest) return undefined;
    const { values: targets } = populationShares(this.surface, population);
    finest.retarget(gather(targets, 1, this.parts().order.oldTriangles));
    finest.sketch(COARSE_MU);
    return { points: this.shown(finest.places), triangles: this.surface.triangles };
  }

  dispose(): void {
    this.finest?.release();
    this.finest = undefined;
  }

  private *solve(targets: Float64Array, steps: SphereReport['steps']): Generator<Iterate, void> {
    const { surface, land, tolerance } = this;
    const { order, levels, refiners } = this.parts();
    const finest = refiners[refiners.length - 1];
    const { targets: shares, ringTargets } = levels.restrict(
      gather(targets, 1, order.oldTriangles),
      levels.all,
    );
    for (const [i, refiner] of refiners.entries()) {
      const [{ level }, coarser] = [refiner, refiners[i - 1]];
      refiner.retarget(shares[i]);
      refiner.constraints = undefined;
      refiner.places = coarser
        ? levels.finer(coarser.places, coarser.level, level, ringTargets)
        : levels.start();

      const count = level.survivors.length;
      const mu = Math.max(COARSE_MU, STIFF_TRIANGLES / count);
      refiner.relax(mu, Math.min(SWEEPS.most, SWEEPS.least + Math.floor(SWEEPS.triangles / count)));
      if (refiner === finest) break;
      if (count > TINY_LEVEL) steps.coarse += settle(refiner, mu);
      const { places } = refiner;
      if (count > SHOWN_SHARE * targets.length)
        yield {
          stage: 'initial',
          places: () => this.turned(levels.finer(places, level, finest.level, ringTargets)),
        };
    }
    const iterate = (): Iterate => {
      const { places } = finest;
      steps.refine++;
      return { stage: 'refine', places: () => this.shown(places) };
    };
    if (this.pins.vertices.length > 0) {
      finest.places = gather(this.turned(finest.places), 3, order.vertices);
      for (const _ of this.pins.draw(finest, order.ranks)) yield iterate();
    }
    const errorOverTolerance = (): number => {
      const angles = solidAngles(gather(finest.places, 3, order.ranks), land.triangles);
      return areaErrorOverTolerance(measureProgress(surface, angles, targets), tolerance);
    };
    const step = (mu: number): NewtonStep | undefined => stepOrRelax(finest, mu);
    for (const _ of new Continuation(tolerance).run(step, errorOverTolerance, MOST_STEPS.fine))
      yield iterate();
  }

  /** The finest level's places in the surface's numbering. With pins they have been turned already. */
  private shown(places: Float64Array): Float64Array {
    return this.pins.vertices.length > 0 ? gather(places, 3, this.parts().order.ranks) : this.turned(places);
  }

  /** In the surface's numbering, and turned to match it, or else the pins. */
  private turned(places: Float64Array): Float64Array {
    const { order, masses } = this.parts();
    const own = gather(places, 3, order.ranks);
    const turn = bestTurn(own, centred(this.land.positions, masses).points, masses);
    return this.pins.turned(transformed(own, turn));
  }
}

function describeSides({ positions, triangles, backFaces }: Surface): string[] {
  let volume = 0;
  for (let t = 0; 3 * t < triangles.length; t++) {
    const corner = plus(pointAt(positions, triangles[3 * t]), pointAt(positions, 0), -1);
    volume += dot3(normalOf(positions, triangles, t), corner);
  }
  const backs = counted(backFaces.length, 'face is', 'faces are');
  return [
    ...(volume < 0
      ? ["the faces look inwards and the sphere's look outwards, so the map is a mirror image"]
      : []),
    ...(backFaces.length > 0 ? [`${backs} the back of another, and still looks inwards`] : []),
  ];
}
