// Joins developable panels into nets, as for a paper model: along straight edges, the most telling first, for as long
// as nothing overlaps. A net has no stretch at all.

import { laidApart } from '../../flatten/triangle-shapes.ts';
import { nextHalfEdge, triangleOf } from '../../mesh/topology.ts';
import { bestBy, greatest, sum } from '../../support/arrays.ts';
import { alongAxis, SCRAP } from '../islands/island.ts';
import { type Chain, chainsOf, type Panels, type Priced } from './panels.ts';
import { CLOSED, collide, liesAgainst, motionOnto, moveTriangle, unrollFrom } from './unroll.ts';

/** A hinge is worth having if it is this share of an outline: a hexagon stays on its prism, and a disk comes off. */
const LEAST_HINGE = 0.14;
/** How much the hiding of a seam counts beside its length, as a power. */
const HIDING = 0.3;
/** The sine of four times the angle by which two nets' axes may differ. */
const ASKEW = Math.sin((4 * 0.8 * Math.PI) / 180);
/** A net with less of its piece than this is joined even where that breaks the symmetry. */
const MINOR = 0.02;

interface Net {
  members: number[];
  /** The half-edges of its outline and holes, and their length. */
  rim: number[];
  perimeter: number;
  area: number;
}

/** Closes the hinges among `isSeam`, in place. Gives 1 for the triangles of tubes and cones, which need a slit first. */
export function joinIntoNets(surface: Priced, panels: Panels, isSeam: Uint8Array): Uint8Array {
  const { triangles, twins, areas, lengths, isGiven, mirror } = surface;
  const scrap = SCRAP * sum(areas);
  const laid = laidApart(surface.shapes);
  const inner = twins.map((twin, h) => (isSeam[h] ? -1 : twin));
  const isLaid = new Uint8Array(areas.length);
  const netOf = new Array<Net | undefined>(areas.length).fill(undefined);
  panels.panelOf.forEach((panel, seed) => {
    const members = panel === seed && panels.isDevelopable[seed] && unrollFrom(laid, inner, seed, isLaid);
    if (!members) return;
    const net: Net = { members, rim: [], perimeter: 0, area: 0 };
    for (const t of members) {
      netOf[t] = net;
      net.area += areas[t];
      for (let h = 3 * t; h < 3 * t + 3; h++) if (inner[h] < 0) net.rim.push(h);
    }
    for (const h of net.rim) net.perimeter += lengths[h];
  });
  const netAt = (h: number): Net | undefined => (h < 0 ? undefined : netOf[triangleOf(h)]);
  const axialLengths = lengths.map((length, h) => (alongAxis(surface, h) ? length : 0));
  /** Four times the direction that the model's axes have in a net, if they have one. */
  const grainOf = ({ rim }: Net): number => {
    const longest = bestBy(rim, (h) => axialLengths[h]) ?? -1;
    const next = nextHalfEdge(longest);
    return 4 * Math.atan2(laid[2 * next + 1] - laid[2 * longest + 1], laid[2 * next] - laid[2 * longest]);
  };

  const join = (h: number, length: number, share: number, isLastCall: boolean): boolean => {
    const [here, there] = [netAt(h), netAt(twins[h])];
    if (!here || !there || here === there || isGiven[h]) return false;
    const least = Math.min(here.area, there.area) / panels.pieceAreas[triangleOf(h)];
    const isScrap = isLastCall && Math.min(here.area, there.area) < scrap;
    if (isLastCall && !isScrap) return false;
    if (!isScrap && Math.max(share, length / Math.min(here.perimeter, there.perimeter)) < LEAST_HINGE)
      return false;
    // The mirror image of a hinge between the same two nets could not close as well.
    const images = mirror && mirror[h] >= 0 && !isImage(h) ? [netAt(mirror[h]), netAt(twins[mirror[h]])] : [];
    if (!isScrap && least > MINOR && images.includes(here) && images.includes(there)) return false;
    const [guest, host, edge] =
      here.members.length < there.members.length ? [here, there, h] : [there, here, twins[h]];
    const motion = motionOnto(laid, edge, twins[edge]);
    for (const t of guest.members) moveTriangle(laid, t, motion);
    const turn = grainOf(guest) - grainOf(host);
    if (!isScrap && (Math.abs(Math.sin(turn)) > ASKEW || Math.cos(turn) < 0)) return false;
    if (collide(laid, triangles, guest.rim, host.rim)) return false;
    for (const side of guest.rim) {
      if (netAt(twins[side]) !== host || isGiven[side] || !liesAgainst(laid, side, twins[side])) continue;
      isSeam[side] = isSeam[twins[side]] = 0;
      host.perimeter -= 2 * lengths[side];
    }
    for (const t of guest.members) netOf[host.members[host.members.push(t) - 1]] = host;
    host.rim = host.rim.concat(guest.rim).filter((side) => isSeam[side] || twins[side] < 0);
    host.perimeter += guest.perimeter;
    host.area += guest.area;
    return true;
  };
  /** Whether the plane of symmetry halves the hinge of a half-edge, or holds it. */
  const isImage = (h: number): boolean =>
    !!mirror && [h, twins[h]].some((side) => chainOf[side] === chainOf[mirror[h]]);

  const chainOf = new Array<Chain | undefined>(twins.length).fill(undefined);
  const hinges = chainsOf(surface, panels, isSeam, CLOSED).flatMap((chain) => {
    const { edges, length, cost } = chain;
    for (const side of edges) chainOf[side] = chain;
    const h = greatest(edges, (side) => lengths[side]);
    const [here, there] = [netAt(h), netAt(twins[h])];
    if (!here || !there || here.members[0] >= there.members[0]) return [];
    // Like faces belong together, as do the walls of a gear.
    const share = length / Math.max(here.perimeter, there.perimeter);
    return { h, length, share, worth: share * (cost / length) ** HIDING };
  });
  hinges.sort((a, b) => b.worth - a.worth);
  // What is still a scrap in the end takes any hinge that it can.
  for (const isLastCall of [false, true])
    for (const { h, length, share } of hinges)
      if (join(h, length, share, isLastCall) && mirror && mirror[h] >= 0)
        join(mirror[h], length, share, isLastCall);
  return panels.isDevelopable.map((mark, t) => (netOf[t] ? 0 : mark));
}
