// Some writers put all of a region's lands into one Polygon, whose later rings GeoJSON takes for holes.

import { boundsOf } from '../../mesh/geometry.ts';
import { wrapped } from '../globe/plane.ts';
import { circlesGlobe, longitudeSpan } from '../globe/projection.ts';
import { pointFinder, pointInside } from './polygon-search.ts';
import { type Polygon, type Ring, ringArea, type Shape } from './polygons.ts';

/** Takes out the jumps at the antimeridian, and puts the ring on the same turn of the globe as `longitude`. */
function unwrapped(ring: Ring, longitude: number): Ring {
  const points = ring.slice();
  for (let i = 0; i < ring.length; i += 2) {
    const before = i > 0 ? points[i - 2] : longitude;
    points[i] = before + wrapped(ring[i] - before);
  }
  return points;
}

/** A ring in no other is land, one in land is a hole, and one in a hole is land again. Most polygons come back as they are. */
export function separateLands(polygon: Polygon, isDegrees: boolean): Shape {
  if (polygon.length < 2) return [polygon];
  const spans = isDegrees ? polygon.map(longitudeSpan) : [];
  // Round a pole, only the order of the rings tells which side is inside.
  if (spans.some(circlesGlobe)) return [polygon];
  const rings = polygon
    .map((given) => {
      const ring = isDegrees ? unwrapped(given, (spans[0].west + spans[0].east) / 2) : given;
      return { given, ring, area: Math.abs(ringArea(ring)), bounds: boundsOf(ring) };
    })
    .filter(({ area }, r) => area > 0 || r === 0)
    .sort((a, b) => b.area - a.area);
  const findIn = pointFinder(rings.map(({ ring }) => pointInside([ring])));
  // Largest first, so each ring ends up with the smallest one round it.
  const parents = new Int32Array(rings.length).fill(-1);
  const owners: (Polygon | undefined)[] = [];
  rings.forEach(({ given, ring, area, bounds }, r) => {
    const owner = owners[parents[r]];
    if (owner) owner.push(given);
    else owners[r] = [given];
    // Holes that merely overlap are still holes.
    const isWithin = (other: number): boolean =>
      rings[other].area < area &&
      (!owner || rings[other].bounds.every((side, k) => (k < 2 ? side > bounds[k] : side < bounds[k])));
    for (const other of findIn([ring], isWithin)) parents[other] = r;
  });
  const lands = owners.filter((owner) => owner !== undefined);
  return lands.length === 1 && lands[0][0] === polygon[0] ? [polygon] : lands;
}
