// Landmarks on the sphere. The map is first turned as near to them as it goes, and springs then do the rest.

import { checkPins } from '../flatten/settings.ts';
import { describeMisses, givenPins, KEPT_AREA, longest, pullToPins } from '../flatten/target/pins.ts';
import type { Pin } from '../flatten/types.ts';
import { bestTurn, transformed } from '../mesh/align/procrustes.ts';
import { plus, pointAt, type Vector3 } from '../mesh/geometry.ts';
import type { Surface } from '../mesh/mesh.ts';
import { invalidOption } from '../messages.ts';
import { CONSTRAINT } from '../optimize/constraints.ts';
import { concatenated, gather, scatter } from '../support/arrays.ts';
import { solidAngles, WHOLE_SPHERE } from './sphere-distortion.ts';
import type { SphereRefiner } from './sphere-refiner.ts';

/** The axes, as pins too weak to settle anything but the spin about a single one. */
const WEAK_AXES = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1).map((x) => x / 100);

function directionOf({ u, v }: Pin): Vector3 {
  const [longitude, latitude] = [2 * Math.PI * (u - 0.5), Math.PI * (v - 0.5)];
  const radius = Math.cos(latitude);
  return [Math.cos(longitude) * radius, Math.sin(longitude) * radius, Math.sin(latitude)];
}

export class SpherePins {
  /** The surface's vertices, and x, y, z for each. */
  readonly vertices: number[];
  private readonly directions: Float64Array;
  private readonly pins: Pin[];

  constructor(
    private readonly surface: Surface,
    given: readonly Pin[],
  ) {
    checkPins(given);
    const stray = given.find(({ u, v }) => Math.min(u, v) < 0 || Math.max(u, v) > 1);
    if (stray)
      throw invalidOption(
        `vertex ${stray.vertex} is pinned to ${stray.u}, ${stray.v}; on the sphere, u and v are the longitude and latitude, each from 0 to 1`,
      );
    this.pins = givenPins(surface, given);
    this.vertices = this.pins.map(({ vertex }) => vertex);
    this.directions = Float64Array.from(this.pins.flatMap(directionOf));
  }

  /** A map of the surface, turned as near to the pins as it goes. */
  turned(places: Float64Array): Float64Array {
    if (this.vertices.length === 0) return places;
    const [from, to] = [gather(places, 3, this.vertices), this.directions];
    return transformed(places, bestTurn(concatenated([from, WEAK_AXES]), concatenated([to, WEAK_AXES])));
  }

  /** Draws a map to the pins, and holds it there. `numbers` are the refiner's for the surface's vertices. */
  *draw(refiner: SphereRefiner, numbers: Uint32Array): Generator<void, void> {
    const [vertices, { directions }] = [this.vertices.map((v) => numbers[v]), this];
    yield* pullToPins({
      step: (mu, stiffness) =>
        refiner.step(mu, { vertices, places: directions, stiffness: stiffness / WHOLE_SPHERE }),
      snap(): number {
        const { places, level } = refiner;
        const there = places.slice();
        scatter(directions, 3, vertices, there);
        const before = solidAngles(places, level.triangles);
        if (!solidAngles(there, level.triangles).every((angle, t) => angle > KEPT_AREA * before[t]))
          return longest(there.map((x, i) => x - places[i])) / Math.sqrt(WHOLE_SPHERE);
        refiner.places = there;
        return 0;
      },
    });
    refiner.constraints = new Uint8Array(numbers.length);
    for (const v of vertices) refiner.constraints[v] = CONSTRAINT.fixed;
  }

  describeMissed(places: Float64Array): string[] {
    const misses = this.pins.map((pin) => plus(pointAt(places, pin.vertex), directionOf(pin), -1));
    const shares = misses.map((miss) => Math.hypot(...miss) / 2);
    return describeMisses(this.surface, this.pins, shares);
  }
}
