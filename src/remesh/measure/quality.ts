import { quantilesOf } from '../../flatten/result/quantiles.ts';
import { spaceDistance, sum, surfaceArea } from '../../mesh/geometry.ts';
import { SurfaceWalker } from '../../mesh/spatial/closest-point.ts';
import { NearestTriangle } from '../../mesh/spatial/nearest-triangle.ts';
import { nextHalfEdge } from '../../mesh/topology.ts';
import type { ClosedSurface, Triangulation } from '../closed-surface.ts';
import { gradedSizes } from '../improve/sizing-field.ts';
import { sharpestCosine, variation } from '../triangle-measures.ts';
import type { RemeshQuality } from '../types.ts';
import { hausdorffDistance } from './deviation.ts';
import { isFolded } from './folds.ts';
import { findPiercing } from './piercing.ts';

/** `sourceSizes` holds the edge length wanted on each old triangle. `piercing` is counted unless it is given. */
export function measureRemesh(
  source: ClosedSurface,
  mesh: Triangulation,
  sourceTriangles: Uint32Array,
  sourceSizes: Float64Array,
  piercing?: number,
): RemeshQuality {
  const { positions, triangles } = mesh;
  const count = triangles.length / 3;
  const walker = new SurfaceWalker(source);
  let angleSum = 0;
  let smallestAngle = 60;
  let below30 = 0;
  let folds = 0;
  const sizes = gradedSizes(mesh, sourceTriangles, sourceSizes);
  const search = new NearestTriangle(positions, triangles);
  const areas = new Float64Array(count);
  for (let h = 0; h < triangles.length; h += 3) {
    const a = triangles[h];
    const b = triangles[h + 1];
    const c = triangles[h + 2];
    const angle = (Math.acos(sharpestCosine(positions, a, b, c)) * 180) / Math.PI;
    angleSum += angle;
    smallestAngle = Math.min(smallestAngle, angle);
    if (angle < 30) below30++;
    if (isFolded(source, walker, mesh, sourceTriangles, h / 3)) folds++;
    const size = sizes[a] + sizes[b] + sizes[c];
    areas[h / 3] = surfaceArea(positions, a, b, c) / (size * size);
  }
  return {
    vertices: positions.length / 3,
    triangles: count,
    meanSmallestAngle: angleSum / count,
    smallestAngle,
    shareBelow30: below30 / count,
    areaCv: variation(areas),
    lostDetail: hausdorffDistance(mesh, source, source.search(), hausdorffDistance(source, mesh, search)),
    folds,
    piercing: piercing ?? sum(findPiercing(mesh, search.tree)),
  };
}

/** The median over the edges of their length over the length wanted there. */
export function medianEdgeRatio(
  { positions, triangles }: Triangulation,
  sourceTriangles: Uint32Array,
  sourceSizes: Float64Array,
): number {
  const ratios = Float64Array.from(
    triangles,
    (v, h) => spaceDistance(positions, v, triangles[nextHalfEdge(h)]) / sourceSizes[sourceTriangles[v]],
  );
  return quantilesOf(ratios, [0.5])[0];
}
