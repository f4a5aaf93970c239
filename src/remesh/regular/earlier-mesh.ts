// Recognises an earlier subject's grid or icosahedron in a mesh file. A format may have split its quads, copied its
// vertices or sorted its faces, so either the order of the faces or that of the vertices may be all that is left.

import { faceCount, type Mesh } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import { validateMesh } from '../../mesh/validate.ts';
import { counted, invalidOption } from '../../messages.ts';
import { gather } from '../../support/arrays.ts';
import { gridTriangles } from './grid.ts';
import { icosphere } from './icosphere.ts';

export type Layout =
  | { target: 'sphere'; vertices: number; grid?: undefined }
  | { target: 'rectangle' | 'tube'; grid: [columns: number, rows: number] };

export interface EarlierMesh {
  layout: Layout;
  /** x, y, z for each vertex, in the layout's own numbering. */
  positions: Float64Array;
  /** x, y, z for each: its direction on the sphere, or its share of the grid's width and height, and 0. */
  places: Float64Array;
}

/** A cell is only seen to be split along its other diagonal if its corners are apart, which by a hole they may not be. */
const LEAST_AGREEMENT = 0.98;

export const describeLayout = (layout: Layout): string =>
  layout.grid
    ? `a grid of ${layout.grid.join('x')} on a ${layout.target}`
    : `an icosahedron of ${counted(layout.vertices, 'vertex', 'vertices')}`;

/** All that have so many triangles. A tube's faces would also pass for a rectangle's, and so it comes first. */
function* layoutsOf(
  count: number,
): Generator<{ layout: Layout; triangles: Uint32Array; places(): Float64Array }> {
  const frequency = Math.sqrt(count / 20);
  if (Number.isInteger(frequency)) {
    const { triangles, directions } = icosphere(frequency);
    yield { layout: { target: 'sphere', vertices: count / 2 + 2 }, triangles, places: () => directions };
  }
  for (let columns = 1; columns <= count / 2; columns++) {
    const rows = count / 2 / columns;
    for (const target of Number.isInteger(rows)
      ? (['tube', 'rectangle'] as const).slice(columns < 3 ? 1 : 0)
      : []) {
      const width = target === 'tube' ? columns : columns + 1;
      const placeOf = (v: number): number[] => [(v % width) / columns, Math.floor(v / width) / rows, 0];
      yield {
        layout: { target, grid: [columns, rows] },
        triangles: gridTriangles([columns, rows], target === 'tube'),
        places: () => new Float64Array(3 * width * (rows + 1)).map((_, i) => placeOf((i / 3) | 0)[i % 3]),
      };
    }
  }
}

export function recognise(mesh: Mesh): EarlierMesh {
  validateMesh(mesh);
  const { positions } = mesh;
  const given = triangleCorners(mesh).map((corner) => mesh.indices[corner]);
  const firstAt = new Map<string, number>();
  const welded = Uint32Array.from({ length: positions.length / 3 }, (_, v) => {
    const place = `${positions[3 * v]} ${positions[3 * v + 1]} ${positions[3 * v + 2]}`;
    if (!firstAt.has(place)) firstAt.set(place, v);
    return firstAt.get(place) as number;
  });
  const isSame = (a: number, b: number): boolean => welded[a] === welded[b];
  // Cells that were split as a, b, d and b, c, d become a, b, c and a, c, d.
  const asCells = given.slice();
  for (let h = 0; h + 6 <= given.length; h += 6)
    if (!(isSame(given[h], given[h + 3]) && isSame(given[h + 2], given[h + 4])))
      asCells.set([given[h + 4], given[h]], h + 2);
  const edgeOf = (triangles: Uint32Array, h: number): number =>
    welded[triangles[h]] * welded.length + welded[triangles[nextHalfEdge(h)]];
  const edges = new Set(Array.from(given, (_, h) => edgeOf(given, h)));
  let best: { agreement: number; earlier(): EarlierMesh } | undefined;
  for (const { layout, triangles, places } of layoutsOf(given.length / 3)) {
    const corners = layout.grid ? asCells : given;
    const byFaces = new Uint32Array(triangles.reduce((a, b) => Math.max(a, b)) + 1);
    for (let h = 0; h < corners.length; h++) byFaces[triangles[h]] = corners[h];
    const [inFaces, inEdges] = [
      (v: number, h: number): boolean => isSame(byFaces[v], corners[h]),
      (_: number, h: number): boolean =>
        (layout.grid && (h % 6) >> 1 === 1) || edges.has(edgeOf(triangles, h)),
    ].map((agrees) => triangles.filter(agrees).length / triangles.length);
    const agreement = Math.max(inFaces, inEdges);
    if (agreement < LEAST_AGREEMENT || agreement <= (best?.agreement ?? 0)) continue;
    const sources = inFaces > inEdges ? byFaces : byFaces.map((_, v) => v);
    best = {
      agreement,
      earlier: () => ({ layout, positions: gather(positions, 3, sources), places: places() }),
    };
    if (agreement === 1) break;
  }
  if (best) return best.earlier();
  throw invalidOption(
    `the mesh to be like, with ${counted(faceCount(mesh), 'face')}, is no grid or icosahedron in the order that remesh wrote`,
  );
}
