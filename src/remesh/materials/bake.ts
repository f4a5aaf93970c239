// Gives a new mesh UVs of its own, and bakes on them the old surface's materials, with its lost detail as a normal map,
// as in Cohen, Olano and Manocha (1998).

import { bakeTransfer, type Locate } from '../../atlas/bake/transfer.ts';
import { resolveUnwrap } from '../../atlas/settings.ts';
import type { UnwrapSettings } from '../../atlas/types.ts';
import { unwrapSteps } from '../../atlas/unwrap.ts';
import { UvNumbering } from '../../flatten/result/uv-numbering.ts';
import type { WritableMesh } from '../../io/mesh-file.ts';
import { completeNormals } from '../../io/writing/normals.ts';
import { dot3, pointAt } from '../../mesh/geometry.ts';
import type { Surface } from '../../mesh/mesh.ts';
import { triangleCorners } from '../../mesh/planar/polygon.ts';
import { triangleOf } from '../../mesh/topology.ts';
import { countingNumbers, gather } from '../../support/arrays.ts';
import { type Watching, watch } from '../../support/drain.ts';
import type { ClosedSurface } from '../closed-surface.ts';
import { CREASE } from '../features/creases.ts';
import type { Built } from '../remesh.ts';
import type { Remeshed } from '../types.ts';
import { smoothNormals } from './normals.ts';

/** The old mesh as the surface's triangles, with the normals that it is shaded by: its own, or else smooth between creases. */
function shadedOriginal({ mesh, sourceCorner, sourceFace }: Surface, source: ClosedSurface): WritableMesh {
  const old: WritableMesh = mesh;
  const atCorners = (entries: ArrayLike<number>): Uint32Array =>
    sourceCorner.map((corner) => entries[corner]);
  const given = old.normals && completeNormals(old);
  const { normals, normalIndices = source.triangles } = given
    ? { ...given, normalIndices: atCorners(given.normalIndices) }
    : smoothNormals(source, (h) => source.bends[h] < CREASE);
  const corners = gather(normals, 3, normalIndices);
  for (let h = 0; h < sourceCorner.length; h++) {
    // A face that repair turned over may have kept the normals of its back.
    if (dot3(pointAt(corners, h), pointAt(source.normals, triangleOf(h))) < -0.5)
      for (let k = 0; k < 3; k++) corners[3 * h + k] *= -1;
  }
  const { asset } = old;
  return {
    positions: old.positions,
    indices: atCorners(old.indices),
    colors: old.colors,
    uvs: old.uvs,
    uvIndices: atCorners(old.uvIndices ?? old.indices),
    normals: corners,
    normalIndices: countingNumbers(sourceCorner.length),
    asset: asset && {
      ...asset,
      faceMaterials: Int32Array.from(sourceFace, (face) => asset.faceMaterials[face]),
      gltf: asset.gltf && { ...asset.gltf, parts: [] },
    },
  };
}

/** Takes a point of a new triangle to the nearest point of the same side of the old surface. */
function locator({ source: { remesher }, positions, sourceTriangles, remeshed: { mesh } }: Built): Locate {
  const corners = triangleCorners(mesh).map((corner) => mesh.indices[corner]);
  remesher.loadMesh({ places: positions, olds: sourceTriangles, corners });
  const spot = { triangle: 0, weights: new Float64Array(3) };
  return (t, second, third) => {
    spot.triangle = remesher.locate({ t, second, third });
    for (let corner = 0; corner < 3; corner++) spot.weights[corner] = remesher.locatedWeight({ corner });
    return spot;
  };
}

/** A grid keeps the UVs that it has. */
export async function bakeMaterials(
  built: Built,
  settings: UnwrapSettings,
  { onProgress, signal }: Watching,
): Promise<Remeshed> {
  const began = performance.now();
  const { surface, source, remeshed, weights } = built;
  const { colors: _colors, asset: _asset, statements: _statements, ...bare } = remeshed.mesh;
  const { positions, indices, faceStarts } = bare;
  const unwrapped = faceStarts
    ? undefined
    : await watch(unwrapSteps({ positions, indices }, { ...settings, weights }), {
        signal,
        onProgress: (share) => onProgress?.(share / 2),
      });
  const numbering = unwrapped && new UvNumbering(unwrapped.surface);
  const mesh =
    unwrapped && numbering
      ? { ...bare, uvs: numbering.uvsOf(unwrapped.points), uvIndices: numbering.uvIndices }
      : bare;
  const { report } = remeshed;
  const warnings = [...report.warnings, ...(unwrapped?.report.warnings ?? [])];
  const asset = await bakeTransfer(
    { ...mesh, asset: remeshed.mesh.asset },
    shadedOriginal(surface, source),
    locator(built),
    { ...resolveUnwrap(settings), signal, onProgress: (share) => onProgress?.((1 + share) / 2) },
    (warning) => warnings.push(warning),
  );
  return {
    ...remeshed,
    mesh: { ...mesh, asset },
    report: {
      ...report,
      seconds: report.seconds + (performance.now() - began) / 1000,
      warnings,
      unwrap: unwrapped?.report,
    },
  };
}
