import { BufferAttribute, BufferGeometry, type InterleavedBufferAttribute } from 'three';
import { type FlattenOptions, flatten } from './api/flatten.ts';
import { type UnwrapOptions, unwrap } from './api/unwrap.ts';
import { hasSeams } from './engine/surface-engine.ts';
import { applyMap, fitUnitSquare, type MappedMesh } from './io/writing/apply-map.ts';
import { checkRoundedUvs } from './io/writing/single-precision.ts';
import type { Mesh } from './mesh/mesh.ts';
import { entriesOf, splitVertices } from './mesh/split-vertices.ts';
import { invalidMesh } from './messages.ts';
import { gather } from './support/arrays.ts';

type Attribute = BufferAttribute | InterleavedBufferAttribute;

function toMesh(geometry: BufferGeometry): Mesh {
  const position: Attribute | undefined = geometry.getAttribute('position');
  if (position?.itemSize !== 3) {
    throw invalidMesh('the geometry has no position attribute of three components');
  }
  // Only these know of half floats, and only these are on interleaved attributes in every supported three.
  const positions = new Float64Array(3 * position.count);
  for (let v = 0; v < position.count; v++)
    positions.set([position.getX(v), position.getY(v), position.getZ(v)], 3 * v);
  const indices = geometry.index?.array ?? new Uint32Array(position.count).map((_, vertex) => vertex);
  return { positions, indices };
}

function withOldUvs(mesh: Mesh, geometry: BufferGeometry): Mesh {
  const uv: Attribute | undefined = geometry.getAttribute('uv');
  if (!uv) return mesh;
  const uvs = new Float64Array(2 * uv.count).map((_, i) => (i % 2 ? uv.getY(i >> 1) : uv.getX(i >> 1)));
  return { ...mesh, uvs };
}

/** The same kind of attribute, with the stored values of the `sources` vertices. */
function gatherAttribute(attribute: Attribute, sources: Uint32Array): BufferAttribute {
  const { array, itemSize } = attribute;
  const [stride, offset] = 'data' in attribute ? [attribute.data.stride, attribute.offset] : [itemSize, 0];
  const gathered = new (array.constructor as Float32ArrayConstructor)(itemSize * sources.length);
  for (let i = 0; i < gathered.length; i++)
    gathered[i] = array[stride * sources[Math.floor(i / itemSize)] + offset + (i % itemSize)];
  if ('data' in attribute) return new BufferAttribute(gathered, itemSize, attribute.normalized);
  return Object.assign(attribute.clone(), { array: gathered, count: sources.length });
}

/** An indexed copy of the geometry with the UVs of `mapped`. Vertices and triangles keep their order; copies follow. */
function withUvs(
  geometry: BufferGeometry,
  mapped: MappedMesh,
  report: { warnings: string[] },
): BufferGeometry {
  const { indices, uvIndices = indices } = mapped;
  const split = splitVertices(indices, mapped.positions.length / 3, (a, b) => uvIndices[a] === uvIndices[b]);
  const sources = entriesOf(split, indices);
  const gathered = (attribute: Attribute): Attribute =>
    'isInstancedBufferAttribute' in attribute ? attribute : gatherAttribute(attribute, sources);

  // A clone would keep `type` and `parameters`, from which `toJSON` and `ObjectLoader` make the stock shape anew.
  const result = new BufferGeometry().copy(geometry);
  for (const [name, attribute] of Object.entries(result.attributes))
    result.setAttribute(name, gathered(attribute));
  for (const targets of Object.values(result.morphAttributes))
    targets.splice(0, targets.length, ...targets.map(gathered));
  const uvs = Float32Array.from(mapped.uvs);
  checkRoundedUvs(mapped, uvs, 'a BufferGeometry', (warning) => report.warnings.push(warning));
  const splitUvs = Float32Array.from(gather(uvs, 2, entriesOf(split, uvIndices)));
  result.setAttribute('uv', new BufferAttribute(splitUvs, 2));
  // Tangents follow the UVs that have just been replaced.
  result.deleteAttribute('tangent');
  result.setIndex(new BufferAttribute(split.indices, 1));
  result.userData = { ...geometry.userData, equimap: report };
  return result;
}

/**
 * A copy whose `uv` attribute is its flattening, fitted to the unit square, and whose `userData.equimap` is the report.
 * @example
 * scene.add(new Mesh(await flattenGeometry(new SphereGeometry()), material));
 */
export async function flattenGeometry(
  geometry: BufferGeometry,
  options: FlattenOptions = {},
): Promise<BufferGeometry> {
  const mesh = toMesh(geometry);
  const map = await flatten(hasSeams(options) ? withOldUvs(mesh, geometry) : mesh, options);
  return withUvs(geometry, fitUnitSquare(applyMap(mesh, map)), map.report);
}

/**
 * The same with packed islands, as `unwrap` makes them. The old UVs stay in `uv1` unless that is taken, for old textures.
 * @example
 * model.geometry = await unwrapGeometry(model.geometry, { size: 1024 });
 */
export async function unwrapGeometry(
  geometry: BufferGeometry,
  options: UnwrapOptions = {},
): Promise<BufferGeometry> {
  const mesh = toMesh(geometry);
  const map = await unwrap(withOldUvs(mesh, geometry), options);
  const source = new BufferGeometry().copy(geometry);
  source.userData = geometry.userData;
  if (geometry.hasAttribute('uv') && !geometry.hasAttribute('uv1'))
    source.setAttribute('uv1', source.getAttribute('uv'));
  return withUvs(source, applyMap(mesh, map), map.report);
}
