import { quantilesOf } from '../flatten/result/quality.ts';
import { surfaceAreas } from '../mesh/geometry.ts';
import { angleAt, edgeLength, type Triangulation } from '../mesh/topology.ts';
import { counted, grouped, percent } from '../messages.ts';
import { sum } from '../support/arrays.ts';
import { type ClosedSurface, gradedSizes } from './closed-surface.ts';
import type { Size } from './sizing.ts';
import type { RemeshQuality, RemeshReport, RemeshSettings } from './types.ts';

export const COUNT_TOLERANCE = 0.02;
const LEAST_MEAN_ANGLE = 45;
/** With as few vertices as will do, long triangles are to be expected. */
const LEAST_MEAN_ANGLE_OF_FEWEST = 30;
const MOST_BELOW_30 = 0.02;
const MOST_UNEVENNESS = 0.35;
const MOST_LOST_DETAIL = 0.03;
const EDGE_TOLERANCE = 0.1;

/** What laying the triangles has shown already. */
export interface Known {
  /** How many triangles pierce others. */
  piercing?: number;
  /** A distance that the two surfaces stay within. */
  deviation?: number;
}

/** Of the mesh that the remesher holds. `sourceSizes` has the edge length wanted on each old triangle. */
export function measureRemesh(
  source: ClosedSurface,
  mesh: Triangulation,
  sourceTriangles: Uint32Array,
  sourceSizes: Float64Array,
  { piercing = sum(source.remesher.findPiercing()), deviation = Infinity }: Known,
): RemeshQuality {
  const { positions, triangles } = mesh;
  const sizes = gradedSizes(source, mesh, sourceTriangles, sourceSizes);
  const areas = surfaceAreas(positions, triangles);
  const angles = new Float64Array(areas.length);
  for (let t = 0; t < areas.length; t++) {
    const [a, b, c] = [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];
    const [atA, atB] = [angleAt(mesh, 3 * t), angleAt(mesh, 3 * t + 1)];
    angles[t] = (Math.max(0, Math.min(atA, atB, Math.PI - atA - atB)) * 180) / Math.PI;
    areas[t] /= (sizes[a] + sizes[b] + sizes[c]) ** 2;
  }
  const meanArea = sum(areas) / areas.length;
  return {
    vertices: positions.length / 3,
    triangles: areas.length,
    meanSmallestAngle: sum(angles) / angles.length,
    smallestAngle: angles.reduce((least, angle) => Math.min(least, angle), 60),
    shareBelow30: angles.filter((angle) => angle < 30).length / angles.length,
    areaCv: Math.sqrt(sum(areas.map((area) => (area / meanArea - 1) ** 2)) / areas.length),
    lostDetail: source.remesher.hausdorffDistance({ bound: deviation }),
    folds: source.remesher.countFolds(),
    piercing,
  };
}

/** The median over the edges of their length over the length wanted there. */
export function medianEdgeRatio(
  mesh: Triangulation,
  sourceTriangles: Uint32Array,
  sourceSizes: Float64Array,
): number {
  const ratios = Float64Array.from(
    mesh.triangles,
    (v, h) => edgeLength(mesh, h) / sourceSizes[sourceTriangles[v]],
  );
  return quantilesOf(ratios, [0.5])[0];
}

/** What the new mesh cannot show by itself. */
export interface Circumstances {
  size: Size;
  /** The median edge over its wanted length. */
  edgeRatio(): number;
  hasHardEdges?: boolean;
  /** How much the areas vary about those that the weights and the shape together ask for. */
  unevenness?: number;
  /** Whether the old mesh pierces itself. It is asked only if the new one does. */
  wasPiercing(): boolean;
}

export const missesCount = (count: number, wanted: number, name: string): boolean =>
  // A closed surface has an even number of triangles.
  Math.abs(count - wanted) > Math.max(Number(name === 'triangles'), COUNT_TOLERANCE * wanted);

function shapeWarnings(
  { meanSmallestAngle, shareBelow30 }: RemeshQuality,
  { deviation }: RemeshSettings,
  unevenness: number,
  finer: string,
): string[] {
  const thin = shareBelow30 > 0 ? `, and ${percent(shareBelow30)} are under 30` : '';
  const angles = `the triangles' smallest angles average ${meanSmallestAngle.toFixed(1)} degrees${thin}`;
  if (deviation !== undefined)
    return meanSmallestAngle < LEAST_MEAN_ANGLE_OF_FEWEST
      ? [`${angles}; for better shapes, use vertices in place of a deviation`]
      : [];
  const advice = `the surface or its weights have features smaller than a triangle, so ${finer}`;
  if (meanSmallestAngle < LEAST_MEAN_ANGLE || shareBelow30 > MOST_BELOW_30) return [`${angles}; ${advice}`];
  return unevenness > MOST_UNEVENNESS
    ? [`triangle areas vary by ${percent(unevenness)} about their targets; ${advice}`]
    : [];
}

/** Adds a warning for each way in which the mesh is poor. A lattice, a grid or an icosahedron makes no promise about shape. */
export function judgeRemesh(
  quality: RemeshQuality,
  settings: RemeshSettings,
  { size, edgeRatio, hasHardEdges, unevenness = 0, wasPiercing }: Circumstances,
): Omit<RemeshReport, 'seconds'> {
  const { folds, piercing, lostDetail } = quality;
  const { lattice, grid, target, deviation } = settings;
  const isRegular = lattice || grid !== undefined || target === 'sphere';
  const counts = size.triangles ? 'triangles' : 'vertices';
  const [count, wanted] = [quality[counts], size.triangles ?? size.vertices];
  const more = size.edgeLength ? 'try a shorter edge length' : `try more ${counts}`;
  const orFewest = hasHardEdges ? ', or use deviation, which suits a model with hard edges' : '';
  const finer =
    deviation !== undefined ? 'try a smaller deviation' : grid ? 'try a finer grid' : more + orFewest;
  const advice = lattice ? 'remesh without the lattice option' : finer;
  const failures: string[] = [];
  const warnings = isRegular ? [] : shapeWarnings(quality, settings, unevenness, finer);
  const faults = isRegular ? warnings : failures;
  if (size.edgeLength) {
    const ratio = edgeRatio();
    if (Math.abs(ratio - 1) > EDGE_TOLERANCE)
      warnings.push(`the median edge is ${percent(ratio)} of the length asked for; ${advice}`);
  } else if (target === 'sphere' && count !== wanted)
    warnings.push(
      `the new mesh has ${grouped(count)} ${counts}, the nearest to ${grouped(wanted)} that a subdivided icosahedron can have`,
    );
  else if (deviation === undefined && !grid && missesCount(count, wanted, counts))
    failures.push(`the new mesh has ${count} ${counts}, not the ${wanted} asked for`);
  if (folds > 0) faults.push(`${counted(folds, 'triangle is', 'triangles are')} folded over; ${advice}`);
  if (piercing > 0) {
    const fault = `${counted(piercing, 'triangle')} pass through one another`;
    if (wasPiercing()) warnings.push(`${fault}, as some of the old mesh's do`);
    else faults.push(`${fault}; ${advice}`);
  }
  const lost = `parts of the surface are ${percent(lostDetail)} of its size away from the new mesh`;
  if (deviation === undefined && lostDetail > MOST_LOST_DETAIL) warnings.push(`${lost}; ${finer}`);
  if (deviation !== undefined && lostDetail > deviation)
    failures.push(`${lost} (asked: ${percent(deviation)})`);
  return { ...quality, converged: failures.length === 0, warnings: [...failures, ...warnings] };
}
