import { counted, grouped, percent } from '../support/messages.ts';
import type { RemeshQuality, RemeshReport, RemeshSettings } from './types.ts';

export const COUNT_TOLERANCE = 0.02;
const LEAST_MEAN_ANGLE = 45;
/** With as few vertices as will do, long triangles are to be expected. */
const LEAST_MEAN_ANGLE_OF_FEWEST = 30;
const MOST_BELOW_30 = 0.02;
const MOST_UNEVENNESS = 0.35;
const MOST_LOST_DETAIL = 0.03;

/** What the new mesh cannot show by itself. */
export interface Circumstances {
  /** How much the areas vary about those that the weights and the shape together ask for. */
  unevenness?: number;
  /** Whether the old mesh pierces itself. It is asked only if the new one does. */
  wasPiercing(): boolean;
}

function shapeWarnings(
  { meanSmallestAngle, shareBelow30 }: RemeshQuality,
  { deviation }: RemeshSettings,
  unevenness = 0,
): string[] {
  const thin = shareBelow30 > 0 ? `, and ${percent(shareBelow30)} are under 30` : '';
  const angles = `the triangles' smallest angles average ${meanSmallestAngle.toFixed(1)} degrees${thin}`;
  if (deviation !== undefined)
    return meanSmallestAngle < LEAST_MEAN_ANGLE_OF_FEWEST
      ? [`${angles}; for better shapes, use vertices in place of a deviation`]
      : [];
  const advice = 'the surface or its weights have features smaller than a triangle, so try more vertices';
  if (meanSmallestAngle < LEAST_MEAN_ANGLE || shareBelow30 > MOST_BELOW_30) return [`${angles}; ${advice}`];
  return unevenness > MOST_UNEVENNESS
    ? [`triangle areas vary by ${percent(unevenness)} about their targets; ${advice}`]
    : [];
}

/** Adds a warning for each way in which the mesh is poor. A lattice, a grid or an icosahedron makes no promise about shape. */
export function judgeRemesh(
  quality: RemeshQuality,
  settings: RemeshSettings,
  { unevenness, wasPiercing }: Circumstances,
): Omit<RemeshReport, 'seconds'> {
  const { vertices, folds, piercing, lostDetail } = quality;
  const { lattice, grid, target, deviation, vertices: wanted = vertices } = settings;
  const isRegular = lattice || grid !== undefined || target === 'sphere';
  const failures: string[] = [];
  const warnings = isRegular ? [] : shapeWarnings(quality, settings, unevenness);
  const faults = isRegular ? warnings : failures;
  const finer =
    deviation !== undefined ? 'try a smaller deviation' : grid ? 'try a finer grid' : 'try more vertices';
  const advice = lattice ? 'remesh without the lattice option' : finer;
  if (target === 'sphere' && vertices !== wanted)
    warnings.push(
      `the new mesh has ${grouped(vertices)} vertices, the nearest to ${grouped(wanted)} that a subdivided icosahedron can have`,
    );
  else if (Math.abs(vertices / wanted - 1) > COUNT_TOLERANCE)
    failures.push(`the new mesh has ${vertices} vertices, not the ${wanted} asked for`);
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
