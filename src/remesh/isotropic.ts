import { Anchors, releaseCreases } from './anchors.ts';
import { SurfaceWalker } from './closest-point.ts';
import type { EditableMesh } from './editable-mesh.ts';
import { flipToFit } from './fit.ts';
import { flipToDelaunay } from './flip.ts';
import { polish } from './polish.ts';
import { relax } from './relax.ts';
import { type LengthLimits, resize, updateSizes } from './resize.ts';
import { removeOldVertices } from './retile.ts';
import type { Source } from './source.ts';

/** A stretched lattice is a balance that relaxation cannot leave; tight limits break it up. */
const TIGHT = { shortest: 0.76, longest: 1.25 };
const LOOSE = { shortest: 0.68, longest: 1.42 };
const SETTLING_ROUNDS = 3;
/** While more than this share of the vertices is added or removed in a round, the map was a poor start. */
const BUSY_SHARE = 0.12;
const MOST_EXTRA_ROUNDS = 30;
const OVERSHOOT = 1.7;
const LAST_OVERSHOOT = 1.3;
const POLISHES = 4;

/** Evens out a mesh by the surface's own metric, after Botsch and Kobbelt (2004), and ends on the count. */
export function* makeIsotropic(
  mesh: EditableMesh,
  source: Source,
  hostSizes: Float64Array,
  vertices: number,
): Generator<void> {
  const walker = new SurfaceWalker(source);
  const anchors = new Anchors(mesh, source, walker);
  const runRound = (limits: LengthLimits): number => {
    updateSizes(mesh, hostSizes, vertices);
    anchors.add();
    const edits = resize(mesh, walker, vertices, limits);
    flipToDelaunay(mesh);
    relax(mesh, walker, OVERSHOOT);
    relax(mesh, walker, OVERSHOOT);
    removeOldVertices(mesh, 0.2);
    releaseCreases(mesh);
    return edits;
  };
  runRound(TIGHT);
  yield;
  for (let settled = 0, extra = 0; settled < SETTLING_ROUNDS; ) {
    const isBusy =
      runRound(LOOSE) > BUSY_SHARE * vertices || Math.abs(mesh.vertexCount / vertices - 1) > 0.01;
    if (!isBusy || extra++ >= MOST_EXTRA_ROUNDS) settled++;
    yield;
  }
  matchCount(mesh, source, hostSizes, vertices);
  flipToDelaunay(mesh);
  relax(mesh, walker, LAST_OVERSHOOT);
  flipToDelaunay(mesh);
  yield;
  flipToFit(mesh, walker);
  for (let turn = 1; polish(mesh, source, walker, turn < POLISHES); turn++) {
    matchCount(mesh, source, hostSizes, vertices);
  }
}

/** Brings the count to `vertices`, as far as the topology allows, with no other change. */
export function matchCount(
  mesh: EditableMesh,
  source: Source,
  hostSizes: Float64Array,
  vertices: number,
): void {
  const walker = new SurfaceWalker(source);
  while (mesh.vertexCount !== vertices) {
    updateSizes(mesh, hostSizes, vertices);
    if (resize(mesh, walker, vertices, { shortest: 0, longest: Infinity }) === 0) return;
    flipToDelaunay(mesh);
  }
}
