import { EquimapError } from '../../errors.ts';
import { validateMesh } from '../../mesh/validate.ts';
import { concatenate } from '../../support/bytes.ts';
import { quote } from '../../support/messages.ts';
import { OUTPUT_FORMATS, type OutputFormat, type WritableMesh } from '../mesh-file.ts';
import { encodeObj } from '../obj/write-obj.ts';
import { encodePly } from '../ply/write-ply.ts';
import type { OnSphere } from './apply-map.ts';
import { applyMap, fitUnitSquare, layFlat, onSphere, type Uvs } from './apply-map.ts';
import { joinSoup } from './join-soup.ts';
import type { Warn, WarningKind } from './losses.ts';
import { warnOfBareShape, warnOfMeshLosses } from './losses.ts';
import { singlePositions } from './single-precision.ts';
import { encodeOff, encodeStl } from './stl-and-off.ts';

export interface WriteOptions {
  /** A flattening of the mesh, to write as its UVs in place of any it has. GIFTI, STL and OFF have no UVs, and get it as `flat` does. */
  map?: Uvs;
  /** A map from `sphere`, to write in place of the mesh's positions. */
  sphere?: OnSphere;
  /** Scale the UVs to fit the unit square, keeping their proportions. */
  unitSquare?: boolean;
  /** Write the UVs as the geometry too, in the plane z = 0. */
  flat?: boolean;
  /**
   * Told if the format cannot hold the map without folding it, and of whatever else it cannot hold. It is always given
   * one `kind`; the type lets a program call it without.
   */
  onWarning?: (warning: string, ...kind: WarningKind[]) => void;
}

function arrange(mesh: WritableMesh, { map, sphere, unitSquare, flat }: WriteOptions): WritableMesh {
  if (sphere) return arrange(onSphere(mesh, sphere), { map, unitSquare, flat });
  validateMesh(map ? { ...mesh, uvs: map.uvs, uvIndices: map.uvIndices } : mesh);
  const given = map ? applyMap(mesh, map) : mesh;
  const mapped = mesh.isSoup ? joinSoup(given) : given;
  if (!unitSquare && !flat) return mapped;
  const { uvs } = mapped;
  if (!uvs) throw new EquimapError('INVALID_OPTION', 'unitSquare and flat need a map, or a mesh with UVs');
  const fitted = unitSquare ? fitUnitSquare({ ...mapped, uvs }) : { ...mapped, uvs };
  return flat ? layFlat(fitted) : fitted;
}

/** The file in pieces, so that a large one can go to disk without being held whole. */
export async function encodeMesh(
  mesh: WritableMesh,
  format: OutputFormat,
  options: WriteOptions = {},
): Promise<Iterable<Uint8Array>> {
  if (!OUTPUT_FORMATS.includes(format)) {
    throw new EquimapError(
      'UNSUPPORTED_FORMAT',
      `cannot write ${quote(String(format))}; use ${OUTPUT_FORMATS.join(', ')}`,
    );
  }
  const hasUvs = format === 'obj' || format === 'ply' || format === 'glb';
  const flat = options.flat || (!hasUvs && options.map !== undefined);
  const arranged = arrange(mesh, { ...options, flat });
  const warn: Warn = (warning, kind) => options.onWarning?.(warning, kind);
  warnOfMeshLosses(mesh, format, options.map !== undefined || options.unitSquare === true, warn);
  if (format === 'obj') return encodeObj(arranged);
  if (format === 'ply') return encodePly(arranged, warn);
  if (format === 'glb') return (await import('../gltf/write-glb.ts')).encodeGlb(arranged, warn);
  const title = format === 'off' ? 'OFF' : format === 'stl' ? 'STL' : 'GIFTI';
  warnOfBareShape(arranged, title, flat, warn);
  if (format === 'off') return encodeOff(arranged);
  const positions = singlePositions(arranged, title, warn);
  if (format === 'stl') return encodeStl(arranged, positions);
  const [{ encodeGifti }, { gzip }] = await Promise.all([
    import('../brain/write-gifti.ts'),
    import('../brain/gzip.ts'),
  ]);
  const parts = encodeGifti(arranged, positions, flat ? 'Flat' : options.sphere && 'Spherical');
  return format === 'gii' ? parts : [gzip(concatenate(parts))];
}

/** The contents of an OBJ, PLY, GLB, GIFTI, STL or OFF file. Vertices and faces keep their order. */
export async function writeMesh(
  mesh: WritableMesh,
  format: OutputFormat,
  options: WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return concatenate(await encodeMesh(mesh, format, options));
}
