/**
 * MikkTSpace's x, y, z, w for each corner of loose triangles, which is what glTF and bakers agree on. With v up, the
 * bitangent is w × cross(normal, tangent).
 */
export async function cornerTangents(
  positions: Float64Array,
  normals: Float64Array,
  uvs: Float64Array,
): Promise<Float32Array> {
  const { MeshoptTangents } = await import('meshoptimizer/tangents');
  await MeshoptTangents.ready;
  // Single precision cannot hold a mesh that is far from the origin.
  const local = Float32Array.from(positions.map((value, i) => value - positions[i % 3]));
  const [singleNormals, singleUvs] = [normals, uvs].map((values) => Float32Array.from(values));
  return MeshoptTangents.generateTangents(null, local, 3, singleNormals, 3, singleUvs, 2, ['Compatible']);
}

export const areTangentsAlike = (tangents: Float32Array | undefined, a: number, b: number): boolean =>
  !tangents || [0, 1, 2, 3].every((k) => Math.abs(tangents[4 * a + k] - tangents[4 * b + k]) < 1e-4);

/** Between v up, as everywhere here, and v down, as in glTF. */
export const flipV = (uvs: ArrayLike<number>): Float64Array =>
  Float64Array.from(uvs).map((value, i) => (i % 2 ? 1 - value : value));
