// A tube is cut from one of its two main openings to the other, and opened into a strip. The two copies of each vertex
// on the seam stay at one height. In a periodic map they also stay one width apart, so that it is a map onto a cylinder.

import { countHandles, markDiagonals } from '../../mesh/cut/seams.ts';
import { ShortestPaths } from '../../mesh/cut/shortest-paths.ts';
import { loopLength, spaceDistance } from '../../mesh/geometry.ts';
import type { Mesh, Surface } from '../../mesh/mesh.ts';
import { cutSurface, repairSurface } from '../../mesh/prepare.ts';
import { boundaryLoops, groupByKey, markEdges, nextHalfEdge } from '../../mesh/topology.ts';
import { validateMesh } from '../../mesh/validate.ts';
import { counted, invalidMesh, percent, unsolvable } from '../../messages.ts';
import { Cholesky } from '../../sparse/cholesky.ts';
import { analyse, meshPattern } from '../../sparse/pattern.ts';
import { dot, greatest, sum } from '../../support/arrays.ts';
import { type Land, landOf, placeOnLoop, startingAt } from '../land.ts';
import { MOST_ASPECT } from '../settings.ts';
import { oppositeCotangent } from '../triangle-shapes.ts';

/** An opening that is left as a hole is worth a warning if it is this long, over the shorter end. */
const RIVAL_OPENING = 0.8;

function refuse(needs: string): never {
  throw invalidMesh(`a tube needs ${needs}`);
}

/** The places on a tube's outline at which its lower side starts and ends, and then its upper side, in either order. */
function cornerPlaces({ uncutVertex }: Surface, outline: Uint32Array): number[] {
  const at = (place: number): number => uncutVertex[outline.at(place % outline.length) as number];
  const edges = new Set(Array.from(outline, (_, place) => `${at(place)} ${at(place + 1)}`));
  const isSeam = (place: number): boolean => edges.has(`${at(place + 1)} ${at(place)}`);
  const places = [...outline.keys()].filter((place) => isSeam(place - 1) !== isSeam(place));
  if (places.length !== 4) refuse('one seam from end to end, and this surface was cut otherwise');
  return isSeam(places[0]) ? [...places.slice(1), places[0]] : places;
}

/** The vertices from one corner to the next, with both. */
function sideOf(outline: Uint32Array, places: number[], side: number): Uint32Array {
  const edges = (places[side + 1] - places[side] + outline.length) % outline.length;
  return startingAt(outline, outline[places[side]]).subarray(0, edges + 1);
}

/** Anticlockwise from the lower left. The lower end has `outerVertex`, or else is lower on the axis nearest the tube's. */
export function tubeCorners(surface: Surface, { positions, outlines }: Land, outerVertex?: number): number[] {
  const [outline] = outlines;
  const places = cornerPlaces(surface, outline);
  const ends = [0, 2].map((side) => sideOf(outline, places, side).slice(1));
  const rises = [0, 1, 2]
    .map((k) => ends.map((end) => sum(Array.from(end, (v) => positions[3 * v + k])) / end.length))
    .map(([first, second]) => second - first);
  const rise = greatest(rises, Math.abs);
  const isTurned = outerVertex === undefined ? rise < 0 : placeOnLoop(surface, ends[1], outerVertex) >= 0;
  return places.map((_, i) => outline[places[(i + (isTurned ? 2 : 0)) % 4]]);
}

/**
 * The harmonic angle round a cut tube, in turns, for each of its uncut vertices. Its contours run from end to end. Its
 * Dirichlet energy is the tube's conformal modulus: the height over the width of the cylinder that it is conformal to.
 */
function harmonicAngle(cut: Surface): { turns: Float64Array; modulus: number } {
  const { outlines, shapes, triangles } = landOf(cut);
  const turns = new Float64Array(cut.uncutVertex.length);
  const isPastSeam = new Uint8Array(turns.length);
  for (const v of sideOf(outlines[0], cornerPlaces(cut, outlines[0]), 1)) isPastSeam[v] = 1;
  const uncut = triangles.map((v) => cut.uncutVertex[v]);
  const pattern = meshPattern(uncut, turns.length);
  const { starts, mirror, halfEdgeSlots } = pattern;
  const solver = new Cholesky(analyse(pattern));
  const { values } = solver;
  let modulus = 0;
  for (let h = 0; h < uncut.length; h++) {
    const weight = oppositeCotangent(shapes, h) / 2;
    const [from, to] = [uncut[h], uncut[nextHalfEdge(h)]];
    const jump = isPastSeam[triangles[nextHalfEdge(h)]] - isPastSeam[triangles[h]];
    for (const slot of [halfEdgeSlots[h], mirror[halfEdgeSlots[h]]]) values[slot] -= weight;
    for (const v of [from, to]) values[starts[v]] += weight;
    turns[from] += weight * jump;
    turns[to] -= weight * jump;
    modulus += weight * jump * jump;
  }
  // The angle is known only up to a constant, and the rows of the seam's copies are empty.
  for (const [v, original] of cut.uncutVertex.entries())
    if (v === 0 || v !== original) values[starts[v]] += 1;
  const forces = turns.slice();
  if (!solver.factor()) throw unsolvable('the mesh has triangles too thin for a tube');
  solver.solve(turns);
  solver.release();
  return { turns, modulus: modulus - dot(turns, forces) };
}

/** The width over the height that suits a tube's strip. */
export const tubeAspect = (cut: Surface): number =>
  Math.min(MOST_ASPECT, Math.max(1 / MOST_ASPECT, 1 / harmonicAngle(cut).modulus));

/** Repairs a mesh, and cuts it between its two longest openings. `outerVertex` may name another for one of them. */
export function prepareTube(mesh: Mesh, outerVertex?: number): Surface {
  validateMesh(mesh);
  const repaired = repairSurface(mesh);
  const { positions, triangles, twins, pieces, sourceCorner } = repaired.surface;
  const vertexCount = positions.length / 3;
  const chosen = triangles[sourceCorner.findIndex((corner) => mesh.indices[corner] === outerVertex)];
  const openings = boundaryLoops(triangles, twins)
    .map((loop) => ({ loop, length: loopLength(positions, loop), isChosen: Number(loop.includes(chosen)) }))
    .sort((a, b) => b.isChosen - a.isChosen || b.length - a.length);
  const handles = countHandles(repaired.surface);
  if (pieces.count > 1) refuse(`a surface in one piece, and this has ${counted(pieces.count, 'piece')}`);
  if (openings.length < 2) refuse(`two openings, and this has ${openings.length ? 'one' : 'none'}`);
  if (handles > 0) refuse(`a surface without handles, and this has ${counted(handles, 'handle')}`);

  const [lower, upper, ...holes] = openings;
  const onHole = new Set(holes.flatMap(({ loop }) => [...loop]));
  const [leaving, isDiagonal] = [groupByKey(triangles, vertexCount), markDiagonals(repaired.surface)];
  /** The half-edges of the cheapest way from end to end that touches no hole. */
  const wayFor = (costAt: (vertex: number) => number): Set<number> => {
    const lengthOf = (h: number): number => {
      const [from, to] = [triangles[h], triangles[nextHalfEdge(h)]];
      if (isDiagonal[h] || onHole.has(to)) return Infinity;
      return spaceDistance(positions, from, to) * (costAt(from) + costAt(to));
    };
    const paths = new ShortestPaths(triangles, leaving, lengthOf, lower.loop);
    const goal = paths.update((v) => upper.loop.includes(v));
    if (goal < 0) refuse('a way along edges from end to end that touches no hole, and this has none');
    return new Set(paths.pathTo(goal));
  };
  const seamAlong = (way: Set<number>): Uint8Array =>
    markEdges(twins, (h, twin) => way.has(h) || way.has(twin));
  // The shortest way along edges may wind round the tube, so the seam follows the contour of the angle at its middle.
  const shortest = wayFor(() => 1);
  const copy = { ...repaired, surface: { ...repaired.surface, triangles: triangles.slice() } };
  const { turns } = harmonicAngle(cutSurface(mesh, copy, seamAlong(shortest)));
  const middle = sum(Array.from(shortest, (h) => turns[triangles[h]])) / shortest.size;
  const straight = wayFor((v) => 1 / vertexCount + Math.sin(Math.PI * (turns[v] - middle)) ** 2);
  const surface = cutSurface(mesh, repaired, seamAlong(straight));
  if (holes.length > 0 && !lower.isChosen && holes[0].length > RIVAL_OPENING * upper.length)
    surface.warnings.push(
      `the two longest openings are the tube's ends, but a third is ${percent(holes[0].length / upper.length)} as long as the second; set outerVertex to a vertex on it to make it an end`,
    );
  return surface;
}
