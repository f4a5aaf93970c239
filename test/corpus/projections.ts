// Checks the reading of .prj files against GDAL (Debian's gdal-bin and proj-bin): every projection method that EPSG's
// grids use, in ESRI's and OGC's well-known text and in WKT 2. GDAL projects three points of a grid's area with the
// very text that is read here. The result must be those points again, or a refusal where one is expected.
import { spawnSync } from 'node:child_process';
import { toDegrees } from '../../src/io/map/prj.ts';
import { demand } from './demand.ts';

const READ = {
  'transverse Mercator': `27700 2157 29902 25832 31467 31370 3006 3067 2180 3763 20790 2100 2039 2193 28355 7856 32633
    32718 4547 2331 5186 5179 6677 30169 3414 2326 3826 22185 31983 3116 26917 2236 28407 31287 31251 3003 23700 20539`,
  'south-oriented transverse Mercator': '2046 2053 22275 22289 29371',
  'Lambert conformal conic':
    '2154 27572 27561 3347 3978 2263 2229 3034 3112 3301 6372 24378 26191 2062 3812 24200',
  Albers: '5070 3005 3338 3577 3083 3310 9674',
  'Lambert azimuthal': '3035 3571 6931 6932 9311 9947',
  'polar stereographic': '3413 3995 3996 3031 3976 3032 5041 5042 5937',
  'oblique stereographic': '28992 3844 2953 2172 22780',
  Mercator: '3857 3395 3832 3001 3388 3994 5641 5330',
  'oblique Mercator': '2056 21781 3078 3375 3168 29873 26931 8441 29701',
  Cassini: '3068 28191 2066 30200 3377 8044',
  Krovak: '5514 5513 2065 5221 8353',
  'other national methods': '27200 5880 29101 5472 6247 3295',
  'world maps':
    '6933 4087 8857 ESRI:54009 ESRI:54030 ESRI:54008 ESRI:54003 ESRI:54029 ESRI:54010 ESRI:54024 ESRI:102005',
  'degrees and grads': '4326 4269 4810 4805 4806 4801 4817 4813',
};
const REFUSED =
  '2963 3993 3139 5515 5516 31300 2218 3052 22700 2985 32600 22300 ESRI:54012 ESRI:54042 ESRI:54021';
/** In degrees, about 700 m. GDAL knows more shifts between datums than a .prj states, and they reach 500 m. */
const TOLERANCE = 0.006;

function run(program: string, args: string[], input = ''): string {
  const { stdout, error } = spawnSync(program, args, { input, encoding: 'utf8' });
  if (error) throw new Error(`${program} is needed: install gdal-bin and proj-bin`);
  return stdout;
}

/** For each dialect that has the system, the furthest miss in degrees, or null if it is refused. */
function misses(code: string): { dialect: string; miss: number | null }[] {
  const id = code.includes(':') ? code : `EPSG:${code}`;
  const info = run('projinfo', ['--single-line', '-o', 'WKT1_ESRI,WKT1_GDAL,WKT2_2019', id]);
  const [south, west, north, east] = /BBOX\[([^\]]*)/.exec(info)[1].split(',').map(Number);
  const width = east - west + (east < west ? 360 : 0);
  const points = [0.1, 0.45, 0.9].map((share) => [
    ((west + share * width + 180) % 360) - 180,
    south + share * (north - south),
  ]);
  return Array.from(info.matchAll(/^(WKT\S+) string:\n([A-Z]+\[.*)/gm), ([, dialect, text]) => {
    const input = `${points.map((point) => point.join(' ')).join('\n')}\n`;
    const lines = run('gdaltransform', ['-s_srs', 'EPSG:4326', '-t_srs', text, '-output_xy'], input)
      .trim()
      .split('\n');
    try {
      const inverse = toDegrees(text) ?? ((point) => point);
      const each = points.map(([longitude, latitude], p) => {
        const [x, y] = inverse((lines[p] ?? '').split(' ').map(Number) as [number, number]);
        return Math.hypot(
          (((x - longitude + 540) % 360) - 180) * Math.cos((y * Math.PI) / 180),
          y - latitude,
        );
      });
      return { dialect, miss: Math.max(...each) };
    } catch {
      return { dialect, miss: null };
    }
  });
}

const codesOf = (list: string): string[] => list.split(/\s+/);
for (const [family, list] of Object.entries(READ)) {
  demand(
    `.prj files of ${family} (${codesOf(list).length} systems) agree with GDAL`,
    () => {
      const checked = codesOf(list).flatMap((code) => misses(code).map((found) => ({ code, ...found })));
      // WKT 2 is read for the commonest methods alone.
      const faults = checked.filter(({ dialect, miss }) =>
        miss === null ? dialect.startsWith('WKT1') : !(miss < TOLERANCE),
      );
      if (faults.length > 0) throw new Error(JSON.stringify(faults));
      return { texts: checked.length };
    },
    { texts: [2 * codesOf(list).length, Infinity] },
  );
}
demand(
  '.prj files of methods that proj4 lacks are refused',
  () => ({
    read: codesOf(REFUSED)
      .flatMap(misses)
      .filter(({ miss }) => miss !== null).length,
  }),
  { read: 0 },
);
