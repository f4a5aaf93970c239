import type { Snapshot } from '../playback/snapshot.ts';

interface Drawing extends Pick<Snapshot, 'points' | 'halfSize'> {
  triangles: Uint32Array;
  /** CSS colours. */
  palette: string[];
  /** An entry of `palette` for each triangle. */
  fills: Uint16Array;
  /** Pairs of vertices. */
  outline: Uint32Array;
  wireframe: boolean;
}

const SIDE = 1000;
const MARGIN = 4;
const INK = '#10141a';

/** The flat map as SVG: one path for each colour, and one for the outline. */
export function exportSvg({
  points,
  halfSize,
  triangles,
  palette,
  fills,
  outline,
  wireframe,
}: Drawing): Blob {
  const scale = SIDE / (2 * Math.max(...halfSize));
  const [width, height] = halfSize.map((half) => Math.ceil(2 * (half * scale + MARGIN)));
  const at = (v: number): string =>
    `${(width / 2 + scale * points[2 * v]).toFixed(2)} ${(height / 2 - scale * points[2 * v + 1]).toFixed(2)}`;

  const paths = palette.map((): string[] => []);
  fills.forEach((fill, t) => {
    paths[fill].push(`M${at(triangles[3 * t])}L${at(triangles[3 * t + 1])}L${at(triangles[3 * t + 2])}Z`);
  });
  const edges: string[] = [];
  for (let e = 0; e < outline.length; e += 2) edges.push(`M${at(outline[e])}L${at(outline[e + 1])}`);

  return new Blob([
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">\n`,
    // Without wires, a stroke in the fill's own colour hides the hairlines between triangles.
    `<g id="faces" stroke-width="${wireframe ? 0.3 : 0.6}" stroke-linejoin="round">\n`,
    ...paths.flatMap((path, i) =>
      path.length > 0
        ? `<path fill="${palette[i]}" stroke="${wireframe ? INK : palette[i]}" d="${path.join('')}"/>\n`
        : [],
    ),
    `</g>\n<path id="outline" fill="none" stroke="${INK}" stroke-width="1.5" stroke-linecap="round" d="${edges.join('')}"/>\n</svg>\n`,
  ]);
}
