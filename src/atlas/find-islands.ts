import { HEMISPHERES } from '../flatten/land.ts';
import { unfold } from '../flatten/start/unfold.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import { findSeams, type UncutSurface } from '../mesh/cut/seams.ts';
import type { Mesh, Surface } from '../mesh/mesh.ts';
import { cutSurface } from '../mesh/prepare.ts';
import type { Repaired } from '../mesh/repair/repair.ts';
import { markEdges, triangleOf } from '../mesh/topology.ts';
import { countingNumbers, gather, scatter, sum } from '../support/arrays.ts';
import { autoIslands } from './auto-islands.ts';
import { type Cuttable, cutAlong, type FlatIsland, type Island } from './islands/island.ts';
import { overlapsItself } from './islands/overlaps.ts';
import { relax, solveInScaffold } from './islands/relax.ts';
import { joinIntoNets } from './panels/nets.ts';
import { findPanels, measureBends } from './panels/panels.ts';
import { attachTrims } from './panels/trims.ts';
import { seamCosts } from './seams/costs.ts';
import { either, type GivenEdges, givenEdges, paintedTriangles } from './seams/given-seams.ts';
import { cortexPose, findPose, USUAL_POSE } from './seams/pose.ts';
import { findSymmetry } from './seams/symmetry.ts';
import type { ResolvedUnwrap } from './settings.ts';

/** A piece with only the seams that `flatten` would give it. */
function* wholeIsland(piece: Island, surface: UncutSurface, tolerance: number): Generator<void, FlatIsland> {
  const sourceCorner = piece.source.map((h) => surface.sourceCorner[h]);
  const isSeam = findSeams({ ...piece, sourceCorner, areas: piece.shapes.areas });
  const [disk] = isSeam ? cutAlong(piece, isSeam) : [piece];
  const points = unfold(disk);
  const island = points && { ...disk, points };
  if (island) relax(island, tolerance);
  yield;
  return island && !overlapsItself(island) ? island : yield* solveInScaffold(disk, tolerance);
}

/** The first cuts of `auto`: along the given seams, and round the nets of made things. It prices all further ones. */
function cutAlongPanels(
  surface: UncutSurface,
  whole: Cuttable,
  edges: GivenEdges,
  stretch: number,
  anatomy?: string,
): Island[] {
  const { twins, areas } = surface;
  const { targets, isDiagonal } = whole;
  const { isGiven, isCleared } = edges;
  const bent = { ...measureBends(surface), isGiven, isJoined: either(isDiagonal, isCleared) };
  const panels = findPanels(bent);
  const { panelOf, isDevelopable, isPlain } = panels;
  const symmetry = findSymmetry(surface, targets);
  const isMade = sum(areas.filter((_, t) => isPlain[t])) > sum(areas) / 2;
  const side = HEMISPHERES.get(anatomy);
  const pose = side ? cortexPose(bent, side) : isMade ? USUAL_POSE : findPose(bent, symmetry?.plane);
  const costs = seamCosts(bent, panels, { ...edges, targets, pose, symmetry });
  const priced = { ...bent, costs, mirror: symmetry?.mirror };
  const isBetweenPanels = markEdges(twins, (h, twin) => panelOf[triangleOf(h)] !== panelOf[triangleOf(twin)]);
  const isSeam = either(isGiven, isBetweenPanels);
  const isInPanel = isSeam.map((mark, h) => (mark ? 0 : isPlain[triangleOf(h)]));
  const isRolled = joinIntoNets(priced, panels, isSeam);
  const isTrim = attachTrims(priced, panels, isSeam, stretch);
  const guides = {
    symmetry,
    pose,
    isInPanel,
    isRolled: isRolled.map((mark, t) => (isTrim[t] ? 0 : mark)),
    isSpared: paintedTriangles(surface, targets).map((mark, t) => mark | Number(pose.face?.[t] === 1)),
  };
  const isFlat = targets.map((_, t) => (isTrim[t] ? 0 : isDevelopable[t]));
  return cutAlong({ ...whole, guides, costs, isFlat }, isSeam);
}

/** The islands of a surface, each in a map of its own. It yields now and then, for whoever may want to stop it. */
export function* findIslands(
  mesh: WritableMesh,
  surface: UncutSurface,
  targets: Float64Array,
  settings: ResolvedUnwrap,
): Generator<void, FlatIsland[]> {
  const { seams, stretch, tolerance } = settings;
  const { triangles, twins } = surface;
  const edges = givenEdges(mesh, surface, targets, settings);
  const whole: Cuttable = {
    ...surface,
    guides: {},
    source: countingNumbers(triangles.length),
    targets,
    costs: new Float64Array(twins.length),
    isDiagonal: edges.isDiagonal,
    isFlat: new Float64Array(targets.length),
    boosts: new Float64Array(targets.length).fill(1),
  };
  if (seams === 'auto')
    return yield* autoIslands(cutAlongPanels(surface, whole, edges, stretch, mesh.anatomy), settings);
  const islands: FlatIsland[] = [];
  for (const piece of cutAlong(whole, edges.isGiven))
    islands.push(yield* wholeIsland(piece, surface, tolerance));
  return islands;
}

/** The surface cut into the islands, with their maps as one. */
export function cutIntoIslands(
  mesh: Mesh,
  repaired: Repaired,
  islands: FlatIsland[],
): { surface: Surface; points: Float64Array } {
  const { twins } = repaired.surface;
  const isSeam = new Uint8Array(twins.length);
  for (const island of islands) {
    for (let h = 0; h < island.source.length; h++)
      isSeam[island.source[h]] = Number(island.twins[h] < 0 && twins[island.source[h]] >= 0);
  }
  const surface = cutSurface(mesh, repaired, isSeam);
  const joined = new Float64Array((2 * surface.positions.length) / 3);
  for (const { source, triangles, points } of islands) {
    const vertices = source.map((h) => surface.triangles[h]);
    scatter(gather(points, 2, triangles), 2, vertices, joined);
  }
  return { surface, points: joined };
}
