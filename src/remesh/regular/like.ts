// Makes a subject's grid or icosahedron agree with an earlier subject's. Every way of laying it on the subject is tried
// coarsely, and the best are refined, so the poses do not matter. The same search with the earlier subject's mirror
// image, and the ways that came second, tell whether the match is doubtful.

import { centred, superpose, transformed } from '../../mesh/align/procrustes.ts';
import type { Mesh, Surface } from '../../mesh/mesh.ts';
import { invalidOption, percent } from '../../messages.ts';
import { gather } from '../../support/arrays.ts';
import type { RemeshReport, RemeshSettings } from '../types.ts';
import { describeLayout, type EarlierMesh, type Layout, recognise } from './earlier-mesh.ts';
import { SheetLocator } from './grid.ts';
import { frequencyFor } from './icosphere.ts';
import { type Fit, onRectangle, onSphere, onTube, RIM, type Samples, type Search } from './match-search.ts';

/** How many of the earlier vertices judge a way while all are compared, and once the best is known. */
const SAMPLES = { search: 100, polish: 300 };
/** So many ways that differ are refined. Two differ if they put the vertices this far apart, over the surface's radius. */
const FINALISTS = 4;
const APART = 0.4;
/** A match is doubtful if a mirror image leaves under this share of its distance; */
const MIRRORED = 0.75;
/** if another way leaves under this many times its distance; */
const RIVAL = 1.2;
/** or if more than this share of the radius is left. Distances under `NOISE` are all alike. */
const POOR = 0.3;
const NOISE = 0.005;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Vertices from all over. A rectangle's start with its rim, which a mirror image has the other way round. */
function samplesOf({ layout, positions, places }: EarlierMesh, most: number, isMirrored = false): Samples {
  const count = positions.length / 3;
  const spread = Array.from({ length: Math.min(count, most) }, (_, i) =>
    count <= most ? i : Math.floor(((i * GOLDEN) % 1) * count),
  );
  const [columns, rows] = layout.grid ?? [0, 0];
  const rim = Array.from({ length: layout.target === 'rectangle' ? RIM : 0 }, (_, i) => {
    const along = ((4 * i) / RIM) % 1;
    const [u, v] = [
      [along, 0],
      [1, along],
      [1 - along, 1],
      [0, 1 - along],
    ][Math.floor((4 * i) / RIM)];
    return (columns + 1) * Math.round(v * rows) + Math.round(u * columns);
  });
  const picked = [...(isMirrored ? rim.reverse() : rim), ...spread];
  const pick = (values: Float64Array): Float64Array =>
    gather(values, 3, picked).map((x, i) => (isMirrored && i % 3 === 0 ? -x : x));
  return { positions: pick(positions), places: pick(places) };
}

/** The best fits that differ from one another, the best first. */
function distinct<Way>(fits: Fit<Way>[]): Fit<Way>[] {
  const kept: Fit<Way>[] = [];
  for (const fit of fits.toSorted((a, b) => a.distance - b.distance)) {
    const isNear = ({ partners }: Fit<Way>): boolean =>
      Math.hypot(...partners.map((x, i) => x - fit.partners[i])) < APART * centred(partners).size;
    if (!kept.some(isNear) && kept.push(fit) === FINALISTS) break;
  }
  return kept;
}

/** One subject's alignment to an earlier mesh. Call the method for the layout's target, and then `judge`. */
export class Likeness {
  private readonly earlier: EarlierMesh;
  private isMirrored = false;
  private hasRival = false;

  /** Throws if the settings ask for another layout than the earlier mesh has. */
  constructor(mesh: Mesh, settings: RemeshSettings & { corners?: unknown; pins?: readonly unknown[] }) {
    this.earlier = recognise(mesh);
    const { layout } = this;
    const { target = layout.target, grid = layout.grid, vertices, pins } = settings;
    const isSameCount =
      vertices === undefined ||
      (!layout.grid && frequencyFor(Number(vertices)) === frequencyFor(layout.vertices));
    if (target !== layout.target || String(grid) !== String(layout.grid) || !isSameCount)
      throw invalidOption(
        `the mesh to be like is ${describeLayout(layout)}; ask for the same, or leave the target and the size out`,
      );
    if (settings.corners || (pins?.length && target === 'sphere'))
      throw invalidOption('the mesh to be like decides the corners or the turn; leave corners and pins out');
  }

  get layout(): Layout {
    return this.earlier.layout;
  }

  /** The surface's vertices for the rectangle's corners, anticlockwise from the lower left. */
  corners(surface: Surface, outline: Uint32Array): number[] {
    const search = onRectangle(surface, outline);
    return search.corners(this.bestWay(search), samplesOf(this.earlier, 0));
  }

  /** A map onto the sphere, turned to match. */
  turnedSphere(surface: Surface, points: Float64Array): Float64Array {
    return transformed(points, this.bestWay(onSphere(surface, points)).invert());
  }

  /** A tube's periodic map, shifted so that the first column is at x = 0, and turned over if need be. */
  turnedTube(surface: Surface, points: Float64Array): Float64Array {
    const locator = new SheetLocator(surface, points, true);
    const [shift, isTurned] = this.bestWay(onTube(surface, locator));
    const [x, top] = [(shift - Math.floor(shift)) * locator.period, locator.bounds[3]];
    return points.map((value, i) => (isTurned ? (i % 2 ? top : x) - value : value - (i % 2 ? 0 : x)));
  }

  /** The report of the new mesh, whose vertices are at `positions`, with how well it agrees. */
  judge(positions: ArrayLike<number>, report: RemeshReport): RemeshReport {
    const { matrix, distance } = superpose(Float64Array.from(positions), this.earlier.positions);
    const left = `${percent(distance)} of the surface's radius from their partners`;
    const fault = this.isMirrored
      ? `the mesh to be like fits better as a mirror image, as a left hemisphere does a right one, and the vertices are ${left}; mirror one of the two surfaces, and reverse its faces`
      : distance > POOR &&
        `the vertices are still ${left} in the mesh to be like; check that the two are the same part, cut and weighted alike`;
    const doubt =
      this.hasRival &&
      'the mesh to be like fits almost as well another way round, since the surface is nearly symmetric; check the result, or set corners or pins instead';
    return {
      ...report,
      converged: report.converged && !fault,
      warnings: [fault || doubt || [], report.warnings].flat(),
      like: { distance, matrix: matrix.toArray() },
    };
  }

  private bestWay<Way>(search: Search<Way>): Way {
    const [[best, rival], [mirrored]] = [false, true].map((isMirrored) => {
      const samples = samplesOf(this.earlier, SAMPLES.search, isMirrored);
      return distinct(distinct(search.starts(samples)).map((fit) => search.refine(fit, samples, false)));
    });
    this.isMirrored = mirrored.distance + NOISE < MIRRORED * best.distance;
    this.hasRival = rival?.distance < RIVAL * best.distance + NOISE;
    return search.refine(best, samplesOf(this.earlier, SAMPLES.polish), true).way;
  }
}
