// A shapefile's .prj, as the way from its coordinates to degrees. proj4 does the mathematics, but its reading of
// well-known text passes over what it does not know. So each method, parameter and axis is translated here, and
// anything else is refused. test/corpus/projections.ts checks the result against GDAL.

import proj4 from 'proj4';

type Point = [x: number, y: number];
type Parameters = Record<string, number>;

/** The names of each of PROJ's methods in OGC's and ESRI's text, in lower case and without signs. */
const METHODS: Record<string, RegExp> = {
  tmerc: /^(transversemercator(complex|southorientated)?|gausskruger)$/,
  lcc: /^lambertconformalconic([12]sp)?$/,
  aea: /^albers(conicequalarea)?$/,
  laea: /^lambertazimuthalequalarea$/,
  stere: /^(polarstereographic|stereographic((north|south)pole)?)$/,
  sterea: /^(double|oblique)stereographic$/,
  merc: /^mercator([12]sp|auxiliarysphere)?$/,
  omerc: /^(hotineobliquemercatorazimuth|rectifiedskeworthomorphic)center$/,
  'omerc +no_uoff': /^(hotineobliquemercator(azimuthnaturalorigin)?|rectifiedskeworthomorphicnaturalorigin)$/,
  cass: /^cassini(soldner)?$/,
  cea: /^(cylindricalequalarea|behrmann)$/,
  eqc: /^(equirectangular|equidistantcylindrical|platecarree)$/,
  aeqd: /^azimuthalequidistant$/,
  eqdc: /^equidistantconic$/,
  poly: /^polyconic$/,
  krovak: /^krovak$/,
  nzmg: /^newzealandmapgrid$/,
  labrd: /^labordeobliquemercator$/,
  col_urban: /^igacplanocartesiano$/,
  bonne: /^bonne$/,
  sinu: /^sinusoidal$/,
  moll: /^mollweide$/,
  robin: /^robinson$/,
  eck6: /^eckertvi$/,
  eqearth: /^equalearth$/,
  mill: /^millercylindrical$/,
  vandg: /^vandergrinteni?$/,
};
const ANGLES: Record<string, RegExp> = {
  lon_0: /^(centralmeridian|longitudeof(center|origin))$/,
  lat_0: /^latitudeof(center|origin)$/,
  lat_1: /^(pseudo)?standardparallel1$/,
  lat_2: /^standardparallel2$/,
  alpha: /^azimuth$/,
  gamma: /^(rectifiedgridangle|xyplanerotation)$/,
};
const NUMBERS: Record<string, RegExp> = {
  k_0: /^scalefactor$/,
  x_0: /^falseeasting$/,
  y_0: /^falsenorthing$/,
  h_0: /^height$/,
  xScale: /^xscale$/,
  yScale: /^yscale$/,
};
/** Newer well-known text and PROJ's own strings are left to proj4, for the commonest systems alone. */
const PLAIN_METHOD =
  /^GEOGCRS|METHOD\["(Transverse Mercator|Lambert Conic Conformal \(2SP\)|Albers Equal Area|Lambert Azimuthal Equal Area|Popular Visualisation Pseudo Mercator)"|^\+proj=(longlat|utm|tmerc|lcc|aea|laea|merc) /;
const UNUSUAL = /"grad"|,\s*(south|west)\b|\+axis|\+pm|PRIMEM\["(?!Greenwich)/i;
const DEGREE = Math.PI / 180;
/** In metres: a point that does not project back to within this is beyond where the formulas hold. */
const ROUND_TRIP = 500;

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
const keyFor = (table: Record<string, RegExp>, name: string): string | undefined =>
  Object.keys(table).find((key) => table[key].test(plain(name)));

/** Each `KEYWORD["name", value, ...` of a text. */
function nodes(text: string, keyword: string): { name: string; values: string[] }[] {
  const found = text.matchAll(new RegExp(`\\b${keyword}\\s*\\[\\s*"([^"]*)"([^[\\]]*)`, 'gi'));
  return Array.from(found, ([, name, rest]) => {
    const [, ...values] = rest.split(',').map((value) => value.trim());
    return { name, values };
  });
}

function parametersOf(text: string, degreesPerUnit: number): Parameters {
  const parameters: Parameters = {};
  for (const { name, values } of nodes(text, 'PARAMETER')) {
    const [angle, number, value] = [keyFor(ANGLES, name), keyFor(NUMBERS, name), Number(values[0])];
    if (angle) parameters[angle] = value * degreesPerUnit;
    else if (number) parameters[number] = value;
    else if (value !== 0) throw new RangeError(`the parameter ${name} is not known`);
  }
  return parameters;
}

/** The parameters that PROJ names otherwise for this method. */
function renamed(method: string, name: string, given: Parameters): Parameters {
  const { lat_0 = 0, lat_1, lon_0 = 0, alpha, gamma } = given;
  if (/pole$|^polar/.test(name)) {
    const latitude = lat_1 ?? lat_0;
    return { lat_0: 90 * Math.sign(latitude), ...(Math.abs(latitude) < 90 && { lat_ts: latitude }) };
  }
  if (/^(merc|cea|eqc)$/.test(method))
    return { lat_ts: lat_1 ?? (name === 'behrmann' ? 30 : lat_0), lat_0: 0 };
  if (method.startsWith('omerc')) return { lonc: lon_0, gamma: gamma ?? alpha };
  if (method === 'labrd') return { azi: alpha };
  return method === 'lcc' ? { lat_1: lat_1 ?? lat_0 } : {};
}

/** From a grid's two coordinates to east and north. Files have the east-west one first, but for southing and westing. */
function axesOf(text: string, method: string, name: string, given: Parameters): (point: Point) => Point {
  const directions = nodes(text, 'AXIS')
    .slice(0, 2)
    .map(({ values }) => values[0].toLowerCase())
    .join();
  const turn =
    method === 'krovak' && 'xScale' in given
      ? [given.xScale, given.yScale, Math.round(given.gamma)].join()
      : '';
  if (directions === 'south,west' || turn === '1,1,0') return ([x, y]) => [-y, -x];
  if (directions === 'west,south' || name.endsWith('southorientated') || given.k_0 < 0)
    return ([x, y]) => [-x, -y];
  // On a polar grid, both axes run north or south.
  const isUsual = /^(|east,north|north,east|north,north|south,south)$/.test(directions);
  if (isUsual && (turn === '-1,1,90' || !('xScale' in given))) return (point) => point;
  throw new RangeError('its axes are not known');
}

/** To longitude from the grid's own prime meridian, and latitude, on its own ellipsoid. */
function unprojection(text: string, [a, rf]: string[], degreesPerUnit: number): (point: Point) => Point {
  const name = plain(nodes(text, 'PROJECTION')[0].name);
  const method = keyFor(METHODS, name);
  if (!method) throw new RangeError('its method is not known');
  const given = parametersOf(text, degreesPerUnit);
  const metres = Number(nodes(text, 'UNIT').at(-1)?.values[0]);
  const { x_0 = 0, y_0 = 0, k_0 = 1, xScale: _x, yScale: _y, ...angles } = given;
  const terms = Object.entries({ ...angles, k_0: Math.abs(k_0), ...renamed(method, name, given) });
  const isSphere =
    Number(rf) === 0 || method === 'eqc' || /auxiliarysphere$/.test(name) || /\+b=6378137\b/.test(text);
  // These two are drawn on the sphere with the ellipsoid's area.
  const radius = /^(mill|vandg)$/.test(method)
    ? Number(a) * (1 - 1 / (3 * (Number(rf) || Infinity)))
    : isSphere && a;
  const { forward, inverse } = proj4(
    `+proj=${method} ${radius ? `+a=${radius} +b=${radius}` : `+a=${a} +rf=${rf}`} +over ${terms.map(([key, value]) => `+${key}=${value}`).join(' ')}`,
  );
  const toEastNorth = axesOf(text, method, name, given);
  return ([x, y]) => {
    const flat = toEastNorth([(x - x_0) * metres, (y - y_0) * metres]);
    const degrees = inverse(flat);
    const back = forward(degrees);
    // Far from its meridian, the polyconic's inverse has several solutions.
    const isDoubtful =
      method === 'poly' && (Math.abs(degrees[0] - given.lon_0) > 45 || Math.abs(flat[1]) > 9e6);
    if (!isDoubtful && Math.hypot(back[0] - flat[0], back[1] - flat[1]) < ROUND_TRIP) return degrees;
    throw new RangeError('a point is off the globe');
  };
}

/** To WGS 84 longitude and latitude, or undefined if they are that already, or as good as. Throws where it would be wrong. */
export function toDegrees(prj: string): ((point: Point) => Point) | undefined {
  if (PLAIN_METHOD.test(prj) && !UNUSUAL.test(prj)) return proj4(prj).inverse;
  const [text] = prj.split(/\bVERT_?CS\b/i);
  const [, datum, rest] = /\b(DATUM\s*\[.*\])\s*,\s*(PRIMEM.*)/is.exec(text) ?? [];
  if (!/\bGEOGCS\b/i.test(text) || !datum) throw new RangeError('it names no globe');
  const meridian = Number(nodes(rest, 'PRIMEM')[0].values[0]);
  const degreesPerUnit = Number((Number(nodes(rest, 'UNIT')[0].values[0]) / DEGREE).toPrecision(10));
  const isProjected = /\bPROJCS\b/i.test(text);
  if (!isProjected && meridian === 0 && degreesPerUnit === 1) return undefined;
  const toOwnDegrees = isProjected
    ? unprojection(
        rest.replace(/^.*?\bUNIT\s*\[.*?(?=\bPROJECTION|\bUNIT|\bPARAMETER)/is, ''),
        nodes(datum, 'SPHEROID')[0].values,
        degreesPerUnit,
      )
    : (point: Point): number[] => point.map((angle) => angle * degreesPerUnit);
  const shift = proj4(`GEOGCS["",${datum},PRIMEM["Greenwich",0],UNIT["degree",${DEGREE}]]`).inverse;
  return (point) => {
    const [longitude, latitude] = toOwnDegrees(point);
    const east = longitude + meridian;
    return shift([Math.abs(east) > 180.0001 ? east - 360 * Math.round(east / 360) : east, latitude]);
  };
}
