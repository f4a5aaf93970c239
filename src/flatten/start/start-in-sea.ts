// The usual start, for one piece without holes. Its outline is known before the rest, so the sea can be made first, and
// the initial map then shares one ordering and analysis with the flow and the refinement.

import { concatenated, countingNumbers } from '../../mesh/arrays.ts';
import { loopArea } from '../../mesh/geometry.ts';
import { scale } from '../../sparse/vectors.ts';
import type { Land } from '../land.ts';
import { isUnfolded } from '../result/density-error.ts';
import { type Resolution, tryGradedSea } from '../sea/graded-sea.ts';
import { Workspace } from '../workspace.ts';
import { ConvexMapper } from './convex-map.ts';
import { convexOutline } from './convex-outline.ts';
import { frontView } from './front-view.ts';
import { CRUSHED, tightestShares } from './initial-map.ts';

/** Below this many triangles a second analysis costs next to nothing. */
const WORTH_SHARING = 5000;

/** The mean-value map, of unit area, in its sea. Undefined for land that needs more care. */
export function startInSea(land: Land, resolution: Resolution): Workspace | undefined {
  if (land.shapes.areas.length < WORTH_SHARING) return undefined;
  if (land.pieces.count > 1 || land.holes.length > 0 || frontView(land, 'together').planar[0])
    return undefined;
  const [loop] = land.outlines;
  const [outline, outlinePoints] = [
    convexOutline(land.positions, loop),
    new Float64Array((2 * land.positions.length) / 3),
  ];
  const area = loopArea(outline, countingNumbers(loop.length));
  if (!(area > 0)) return undefined;
  scale(outline, 1 / Math.sqrt(area));
  for (let i = 0; i < outline.length; i++) outlinePoints[2 * loop[i >> 1] + (i & 1)] = outline[i];
  const sea = tryGradedSea(outlinePoints, land, resolution);
  if (!sea) return undefined;
  const workspace = new Workspace(sea);
  const solved = new ConvexMapper(land, workspace).solve(
    { weights: 'mean-value', roundness: 0, pull: 0 },
    outline,
  );
  if (!solved || !(tightestShares(land, solved)[0] > CRUSHED)) return undefined;
  workspace.domain = { ...sea, points: concatenated([solved, sea.points.subarray(solved.length)]) };
  return isUnfolded(workspace.domain.points, sea.triangles) ? workspace : undefined;
}
