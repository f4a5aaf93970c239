// Joins developable panels into nets, as for a paper model: along straight edges, the most telling first, for as long
// as nothing overlaps. A net has no stretch at all.
import { nextHalfEdge } from '../../mesh/topology.ts';
import { alongAxis, SCRAP } from '../islands/island.ts';
import type { Chain, Panels, Priced } from './panels.ts';
import { chainsOf, triangleOf } from './panels.ts';
import type { Motion } from './unroll.ts';
import {
  CLOSED,
  laidApart,
  liesAgainst,
  motionOnto,
  moveTriangle,
  squaredGap,
  unrollFrom,
} from './unroll.ts';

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

/** Whether the start of half-edge p lies on half-edge h, other than as one of its own vertices. */
function touches(laid: Float64Array, triangles: Uint32Array, p: number, h: number, reach: number): boolean {
  const next = nextHalfEdge(h);
  const ux = laid[2 * next] - laid[2 * h];
  const uy = laid[2 * next + 1] - laid[2 * h + 1];
  const x = laid[2 * p] - laid[2 * h];
  const y = laid[2 * p + 1] - laid[2 * h + 1];
  const along = Math.max(0, Math.min(1, (x * ux + y * uy) / (ux * ux + uy * uy)));
  if ((x - along * ux) ** 2 + (y - along * uy) ** 2 > reach) return false;
  const end = along < 0.5 ? h : next;
  return triangles[end] !== triangles[p] || squaredGap(laid, p, end) > reach;
}

const sideOf = (laid: Float64Array, a: number, b: number, p: number): number =>
  (laid[2 * b] - laid[2 * a]) * (laid[2 * p + 1] - laid[2 * a + 1]) -
  (laid[2 * b + 1] - laid[2 * a + 1]) * (laid[2 * p] - laid[2 * a]);

/** Whether two rims cross or touch, other than where they are joined on the surface too. */
function collide(
  laid: Float64Array,
  { triangles, lengths }: Priced,
  rim: number[],
  others: number[],
): boolean {
  const boxOf = (edges: number[], box: Float64Array): Float64Array => {
    box[0] = box[1] = box[2] = box[3] = Infinity;
    for (const h of edges) {
      for (let k = 0; k < 2; k++) {
        const [from, to] = [laid[2 * h + k], laid[2 * nextHalfEdge(h) + k]];
        box[k] = Math.min(box[k], Math.min(from, to) - CLOSED * lengths[h]);
        box[2 + k] = Math.min(box[2 + k], -Math.max(from, to) - CLOSED * lengths[h]);
      }
    }
    return box;
  };
  const meets = (box: Float64Array, h: number): boolean => {
    const next = nextHalfEdge(h);
    return (
      Math.max(laid[2 * h], laid[2 * next]) >= box[0] &&
      Math.max(laid[2 * h + 1], laid[2 * next + 1]) >= box[1] &&
      Math.min(laid[2 * h], laid[2 * next]) <= -box[2] &&
      Math.min(laid[2 * h + 1], laid[2 * next + 1]) <= -box[3]
    );
  };
  const box = boxOf(rim, new Float64Array(4));
  const near = others.filter((h) => meets(box, h));
  return rim.some((a) => {
    boxOf([a], box);
    return near.some((c) => {
      if (!meets(box, c)) return false;
      const [b, d] = [nextHalfEdge(a), nextHalfEdge(c)];
      const reach = (CLOSED * Math.min(lengths[a], lengths[c])) ** 2;
      if (touches(laid, triangles, a, c, reach) || touches(laid, triangles, c, a, reach)) return true;
      const sharesEnd = [a, b].some((p) => Math.min(squaredGap(laid, p, c), squaredGap(laid, p, d)) <= reach);
      return (
        !sharesEnd &&
        sideOf(laid, a, b, c) * sideOf(laid, a, b, d) < 0 &&
        sideOf(laid, c, d, a) * sideOf(laid, c, d, b) < 0
      );
    });
  });
}

/** Closes the hinges among `isSeam`, in place. Gives 1 for the triangles of tubes and cones, which need a slit first. */
export function joinIntoNets(surface: Priced, panels: Panels, isSeam: Uint8Array): Uint8Array {
  const { positions, triangles, twins, areas, lengths, isGiven, mirror } = surface;
  const laid = laidApart(surface.shapes.corners);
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
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (inner[h] >= 0) continue;
        net.rim.push(h);
        net.perimeter += lengths[h];
      }
    }
  });
  const netAt = (h: number): Net | undefined => (h < 0 ? undefined : netOf[triangleOf(h)]);
  const isOnAxis = lengths.map((_, h) =>
    Number(alongAxis(positions, triangles[h], triangles[nextHalfEdge(h)])),
  );
  /** Four times the direction that the model's axes have in a net, if they have one. */
  const grainOf = ({ rim }: Net): number => {
    let [longest, least] = [-1, 0];
    for (const h of rim) if (isOnAxis[h] * lengths[h] > least) [longest, least] = [h, lengths[h]];
    const next = nextHalfEdge(longest);
    return 4 * Math.atan2(laid[2 * next + 1] - laid[2 * longest + 1], laid[2 * next] - laid[2 * longest]);
  };
  const move = ({ members }: Net, motion: Motion): void => {
    for (const t of members) moveTriangle(laid, t, motion);
  };

  const join = (h: number, length: number, share: number): boolean => {
    const [here, there] = [netAt(h), netAt(twins[h])];
    if (!here || !there || here === there || isGiven[h]) return false;
    const least = Math.min(here.area, there.area) / panels.pieceAreas[triangleOf(h)];
    const isScrap = least < SCRAP;
    if (!isScrap && Math.max(share, length / Math.min(here.perimeter, there.perimeter)) < LEAST_HINGE)
      return false;
    // The mirror image of a hinge between the same two nets could not close as well.
    const images = mirror && mirror[h] >= 0 && !isImage(h) ? [netAt(mirror[h]), netAt(twins[mirror[h]])] : [];
    if (least > MINOR && images.includes(here) && images.includes(there)) return false;
    const [guest, host, edge] =
      here.members.length < there.members.length ? [here, there, h] : [there, here, twins[h]];
    move(guest, motionOnto(laid, edge, twins[edge]));
    const turn = grainOf(guest) - grainOf(host);
    if (!isScrap && (Math.abs(Math.sin(turn)) > ASKEW || Math.cos(turn) < 0)) return false;
    if (collide(laid, surface, guest.rim, host.rim)) return false;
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
  const hinges = chainsOf(surface, panels.curvatures, isSeam, CLOSED).flatMap((chain) => {
    const { edges, length, cost } = chain;
    for (const side of edges) chainOf[side] = chain;
    const h = edges.reduce((best, side) => (lengths[side] > lengths[best] ? side : best));
    const [here, there] = [netAt(h), netAt(twins[h])];
    if (!here || !there || here.members[0] >= there.members[0]) return [];
    // Like faces belong together, as do the walls of a gear.
    const share = length / Math.max(here.perimeter, there.perimeter);
    return { h, length, share, worth: share * (cost / length) ** HIDING };
  });
  hinges.sort((a, b) => b.worth - a.worth);
  for (const { h, length, share } of hinges)
    if (join(h, length, share) && mirror && mirror[h] >= 0) join(mirror[h], length, share);
  return panels.isDevelopable.map((mark, t) => (netOf[t] ? 0 : mark));
}
