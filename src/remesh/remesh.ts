// Remeshing from start to finish: close the seams, turn the population into edge lengths, lay the new triangles
// (tilers.ts or regular/), carry the attributes over, and measure the result.

import { trianglePopulation } from '../flatten/population.ts';
import { triangleShapes } from '../flatten/triangle-shapes.ts';
import type { WritableMesh } from '../io/mesh-file.ts';
import type { Surface } from '../mesh/mesh.ts';
import { edgesWhere, findTwins, triangleOf, uvsJump } from '../mesh/topology.ts';
import { counted, invalidOption } from '../messages.ts';
import { countingNumbers } from '../support/arrays.ts';
import { type ClosedSurface, closeSeams } from './closed-surface.ts';
import { tooFew } from './features/features.ts';
import { carryAttributes, carryData } from './materials/attributes.ts';
import { carryMaterials, materialLabels } from './materials/materials.ts';
import { newNormals } from './materials/normals.ts';
import { asQuads, tileGrid } from './regular/grid.ts';
import { tileSphere } from './regular/icosphere.ts';
import { judgeRemesh, measureRemesh, medianEdgeRatio, missesCount } from './report.ts';
import { interpolate } from './samples.ts';
import { checkRemeshSettings } from './settings.ts';
import { resolveSize, targetSizes } from './sizing.ts';
import type { Job, Tiled } from './tilers.ts';
import { tileIsotropically, tileWithin, tileWithLattice, warnOfSeams } from './tilers.ts';
import type { Remeshed, RemeshSettings, TriangleMesh } from './types.ts';

/** A new mesh, with what it takes to find the old surface under it. */
export interface Built {
  remeshed: Remeshed;
  surface: Surface;
  source: ClosedSurface;
  /** For each new vertex, x, y, z in the source's units, and the old triangle that it is on. */
  positions: Float64Array;
  sourceTriangles: Uint32Array;
  /** The weight of each new face, if there is a population. */
  weights?: Float64Array;
}

/** A look that will be baked needs no edges but those between what is opaque and what is not. */
function seamsOf(surface: Surface, source: ClosedSurface, isBaked: boolean, uvSeams: number[]): Job['seams'] {
  const { asset }: WritableMesh = surface.mesh;
  const materials = materialLabels(surface.mesh);
  const labels = isBaked
    ? Array.from(materials, (m) => asset?.materials[m]?.alphaMode ?? 'OPAQUE')
    : materials;
  const labelAt = (h: number): unknown => labels[surface.sourceFace[triangleOf(h)]];
  const borders = edgesWhere(source.twins, (h, twin) => labelAt(h) !== labelAt(twin));
  return [
    { edges: borders, loss: 'the borders between materials, which are ragged' },
    { edges: uvSeams, loss: 'the seams of the UVs, so a texture is smeared along them' },
  ];
}

function* tile(
  job: Job,
  { deviation, grid, lattice, target }: RemeshSettings,
): Generator<number, Tiled & { directions?: Float64Array; missing?: Uint32Array }> {
  const { surface, points, size, warnings } = job;
  if (deviation !== undefined) return yield* tileWithin(job, deviation);
  if (grid || target === 'sphere') warnOfSeams(job, 'use unwrap to bake the look');
  if (target === 'sphere') return tileSphere(surface.triangles, points, size.vertices);
  if (grid) {
    const tiling = tileGrid(surface, points, grid, target === 'tube');
    if (tiling.missing.length > 0)
      warnings.push(
        `${counted(tiling.missing.length, 'grid point falls', 'grid points fall')} in holes; each stands on the nearest rim, and the quads there span the hole`,
      );
    return tiling;
  }
  const tiling = yield* lattice ? tileWithLattice(job) : tileIsotropically(job);
  const [count, wanted] = size.triangles
    ? [tiling.triangles.length / 3, size.triangles]
    : [tiling.samples.sourceTriangles.length, size.vertices];
  if (
    size.edgeLength ||
    count < wanted ||
    !missesCount(count, wanted, size.triangles ? 'triangles' : 'vertices')
  )
    return tiling;
  throw tooFew(
    size,
    "the surface's pieces, handles and boundary",
    size.vertices + (count - wanted) / (size.triangles ? 2 : 1),
  );
}

/** Puts the triangles of each material together, unless their order is part of the result. */
function inOrderOfMaterials(
  { mesh, sourceFace }: Surface,
  triangles: Uint32Array,
  unders: Uint32Array,
): void {
  const labels = materialLabels(mesh);
  const order = countingNumbers(unders.length).sort(
    (a, b) => labels[sourceFace[unders[a]]] - labels[sourceFace[unders[b]]] || a - b,
  );
  triangles.set(triangles.map((_, h) => triangles[3 * order[(h / 3) | 0] + (h % 3)]));
  unders.set(order.map((t) => unders[t]));
}

/** With `isBaked`, the old UVs are left behind, for the caller to bake the look onto new ones. */
export function* buildSteps(
  surface: Surface,
  points: Float64Array,
  settings: RemeshSettings,
  isBaked = false,
): Generator<number, Built> {
  const start = performance.now();
  checkRemeshSettings(settings);
  const { grid, target, keepBoundary: keepsBoundary = false } = settings;
  if (points.length < (target === 'sphere' ? 3 : 2) * surface.uncutVertex.length)
    throw invalidOption(
      `the map is not one of this surface onto ${target === 'sphere' ? 'a sphere' : 'the plane'}`,
    );
  const source = closeSeams(surface);
  const shapes = triangleShapes(surface.positions, surface.triangles);
  const population = trianglePopulation(surface, settings, shapes).values;
  const size = resolveSize(source, population, settings);
  const sizes = targetSizes(source, population, size);
  const keepsUvs = !isBaked && !grid;
  const uvSeams = keepsUvs ? edgesWhere(source.twins, uvsJump(surface.mesh, surface.sourceCorner)) : [];
  const seams = seamsOf(surface, source, isBaked, uvSeams);
  const warnings: string[] = [];
  const { samples, triangles, beside, unevenness, hasHardEdges, directions, missing, ...known } = yield* tile(
    { surface, source, points, sizes, size, keepsBoundary, seams, warnings },
    settings,
  );
  yield 0.95;

  const { sourceTriangles } = samples;
  const positions = interpolate(samples, source.triangles, source.positions, 3);
  const loadMesh = (): void =>
    source.remesher.loadMesh({ places: positions, olds: sourceTriangles, corners: triangles });
  loadMesh();
  const unders = source.remesher.trianglesUnder({
    seams: Uint32Array.from(seams.flatMap(({ edges }) => edges)),
    beside: beside ?? new Int32Array(0),
  });
  if (!grid && !directions && new Set(materialLabels(surface.mesh)).size > 1) {
    inOrderOfMaterials(surface, triangles, unders);
    loadMesh();
  }
  const tiled = { positions, triangles, twins: findTwins(triangles, sourceTriangles.length) };
  const faceUnders = grid ? unders.filter((_, t) => t % 2 === 0) : unders;
  const oldFaces = faceUnders.map((t) => surface.sourceFace[t]);
  const mesh: TriangleMesh = {
    ...carryData(surface, samples, oldFaces, missing),
    ...carryAttributes(surface, source, keepsUvs ? uvSeams : undefined, triangles, samples, unders),
    ...newNormals(source, tiled, sourceTriangles),
    ...carryMaterials(surface.mesh, oldFaces, isBaked ? 'baked' : keepsUvs ? 'kept' : 'lost', warnings),
  };
  if (surface.backFaces.length > 0)
    warnings.push(
      `left out the backs of ${counted(surface.backFaces.length, 'two-sided face')}; draw the new mesh from both sides`,
    );

  const report = judgeRemesh(measureRemesh(source, tiled, sourceTriangles, sizes, known), settings, {
    size,
    unevenness,
    hasHardEdges,
    wasPiercing: source.isPiercing,
    edgeRatio: () => medianEdgeRatio(tiled, sourceTriangles, sizes),
  });
  const remeshed = {
    mesh: grid ? asQuads(mesh, grid, target === 'tube') : mesh,
    points: directions ?? interpolate(samples, surface.triangles, points, 2),
    ...(missing && { missing }),
    report: {
      ...report,
      seconds: (performance.now() - start) / 1000,
      warnings: [...report.warnings, ...warnings],
    },
  };
  const isWeighted = settings.weights ?? settings.vertexWeights ?? settings.population;
  return {
    remeshed,
    surface,
    source,
    positions,
    sourceTriangles,
    weights: isWeighted && Float64Array.from(faceUnders, (t) => sizes[t] ** -2),
  };
}
