import { type GeoProjection, geoAzimuthalEqualArea, geoConicEqualArea, geoEqualEarth } from 'd3-geo';
import type { Inset, Plane } from '../types.ts';

/** The sphere with the Earth's area, in metres. */
const EARTH_RADIUS = 6_371_007;
const METRES_PER_DEGREE = (EARTH_RADIUS * Math.PI) / 180;

export const wrapped = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);

/** From degrees to metres, with north up. */
export function projectionOf({ name, longitude, latitude, parallels = [0, 0] }: Plane): GeoProjection {
  const family =
    name === 'albers'
      ? geoConicEqualArea().parallels(parallels)
      : name === 'azimuthal'
        ? geoAzimuthalEqualArea()
        : geoEqualEarth();
  return family
    .rotate([-longitude, -latitude])
    .center([0, 0])
    .scale(EARTH_RADIUS)
    .translate([0, 0])
    .reflectY(true);
}

/** As PROJ, and so GDAL and QGIS, write it. */
export function projString({ name, longitude, latitude, parallels: [south, north] = [0, 0] }: Plane): string {
  // A cone whose parallels mirror one another is a cylinder.
  const cone =
    Math.abs(south + north) < 1e-4 ? `cea +lat_ts=${north}` : `aea +lat_0=0 +lat_1=${south} +lat_2=${north}`;
  const family = { albers: cone, azimuthal: `laea +lat_0=${latitude}`, 'equal-earth': 'eqearth' }[name];
  return `+proj=${family} +lon_0=${longitude} +R=${EARTH_RADIUS} +units=m +no_defs`;
}

/** The linear map that puts north up, and makes circles round, near a point of the plane. */
export function uprightAt(plane: Plane, [x, y]: [number, number]): Inset['upright'] {
  const projection = projectionOf(plane);
  const [longitude, latitude] = projection.invert?.([x, y]) ?? [];
  if (longitude === undefined || latitude === undefined || !(Math.abs(latitude) < 85)) return undefined;
  const step = 1 / METRES_PER_DEGREE;
  const [here, east, north] = [
    [longitude, latitude],
    [longitude + step / Math.cos((latitude * Math.PI) / 180), latitude],
    [longitude, latitude + step],
  ].map((point) => projection(point as [number, number]) as number[]);
  const [a, b, c, d] = [east[0] - here[0], north[0] - here[0], east[1] - here[1], north[1] - here[1]];
  const size = Math.sqrt(a * d - b * c);
  return Math.abs(size - 1) < 0.01 ? [d / size, -b / size, -c / size, a / size] : undefined;
}
