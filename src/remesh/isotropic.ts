import { SurfaceWalker } from './closest-point.ts';
import { anchorDetail, flipToFit } from './detail.ts';
import type { EditableMesh } from './editable-mesh.ts';
import { flipToDelaunay } from './flip.ts';
import { polish, releaseCreases } from './polish.ts';
import { relax } from './relax.ts';
import { resize, updateSizes } from './resize.ts';
import { removeOldVertices } from './retile.ts';
import type { Source } from './source.ts';

const SHORTEST_EDGE = 0.7;
const LONGEST_EDGE = 1.4;
/** A round that adds or removes under this share of the vertices only settles the mesh. */
const SETTLED_SHARE = 0.04;
const SETTLING_ROUNDS = 3;
/** Stubborn spots can keep a small mesh busy, so after this many rounds the right count is enough. */
const USUAL_ROUNDS = 8;
const MOST_ROUNDS = 40;
const SWEEPS = 2;

/** Evens out a mesh by the surface's own metric, after Botsch and Kobbelt (2004), and ends on the count. */
export function* makeIsotropic(
  mesh: EditableMesh,
  source: Source,
  hostSizes: Float64Array,
  vertices: number,
): Generator<void> {
  const walker = new SurfaceWalker(source);
  let suspects: Uint32Array = source.hosts.map((_, old) => old);
  for (let round = 0, settled = 0; round < MOST_ROUNDS && settled < SETTLING_ROUNDS; round++) {
    removeOldVertices(mesh, 0.2);
    updateSizes(mesh, hostSizes, vertices);
    if (round > 0) releaseCreases(mesh);
    suspects = anchorDetail(mesh, source, walker, suspects);
    const edits = resize(mesh, walker, vertices, { shortest: SHORTEST_EDGE, longest: LONGEST_EDGE });
    if (edits < SETTLED_SHARE * vertices || (round >= USUAL_ROUNDS && mesh.vertexCount === vertices))
      settled++;
    flipToDelaunay(mesh);
    for (let sweep = 0; sweep < SWEEPS; sweep++) relax(mesh, walker);
    yield;
  }
  matchCount(mesh, source, hostSizes, vertices);
  flipToDelaunay(mesh);
  relax(mesh, walker);
  flipToDelaunay(mesh);
  yield;
  flipToFit(mesh, walker);
  polish(mesh, source, walker);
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
