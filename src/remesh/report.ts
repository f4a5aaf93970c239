import { percent } from '../support/messages.ts';
import type { RemeshQuality, RemeshReport, RemeshSettings } from './types.ts';

export const COUNT_TOLERANCE = 0.02;
const LEAST_MEAN_ANGLE = 45;
const MOST_BELOW_30 = 0.02;
const MOST_AREA_CV = 0.35;
const MOST_LOST_DETAIL = 0.03;

function shapeWarnings({ meanSmallestAngle, shareBelow30, areaCv }: RemeshQuality): string[] {
  const advice = 'the surface or its weights have features smaller than a triangle, so try more vertices';
  if (meanSmallestAngle < LEAST_MEAN_ANGLE || shareBelow30 > MOST_BELOW_30) {
    const thin = shareBelow30 > 0 ? `, and ${percent(shareBelow30)} are under 30` : '';
    return [
      `the triangles' smallest angles average ${meanSmallestAngle.toFixed(1)} degrees${thin}; ${advice}`,
    ];
  }
  return areaCv > MOST_AREA_CV
    ? [`triangle areas vary by ${percent(areaCv)} about their targets; ${advice}`]
    : [];
}

/** Adds a warning for each way in which the mesh is poor. A lattice makes no promise about shape. */
export function judgeRemesh(quality: RemeshQuality, settings: RemeshSettings): Omit<RemeshReport, 'seconds'> {
  const { vertices, folds, lostDetail } = quality;
  const failures: string[] = [];
  if (Math.abs(vertices / settings.vertices - 1) > COUNT_TOLERANCE) {
    failures.push(`the new mesh has ${vertices} vertices, not the ${settings.vertices} asked for`);
  }
  const warnings = settings.lattice ? [] : shapeWarnings(quality);
  if (folds > 0) {
    const advice = settings.lattice ? 'remesh without the lattice option' : 'try more vertices';
    const subject = folds === 1 ? '1 triangle is' : `${folds} triangles are`;
    (settings.lattice ? warnings : failures).push(`${subject} folded over; ${advice}`);
  }
  if (lostDetail > MOST_LOST_DETAIL) {
    warnings.push(
      `parts of the surface are ${percent(lostDetail)} of its size away from the new mesh; try more vertices`,
    );
  }
  return { ...quality, converged: failures.length === 0, warnings: [...failures, ...warnings] };
}
