import { EquimapError } from '../../errors.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { validateMesh } from '../../mesh/validate.ts';
import { concatenate } from '../../support/bytes.ts';
import { counted, grouped, quote } from '../../support/messages.ts';
import { encodeFreeSurferSurface } from '../brain/freesurfer.ts';
import { carriedTo, dataOf, onVertices, type SurfaceData, withData } from '../data/surface-data.ts';
import { OUTPUT_FORMATS, type OutputFormat, type WritableMesh } from '../mesh-file.ts';
import { encodeObj } from '../obj/write-obj.ts';
import { encodePly } from '../ply/write-ply.ts';
import { applyMap, fitUnitSquare, layFlat, type OnSphere, onSphere, type Uvs } from './apply-map.ts';
import { joinSoup } from './join-soup.ts';
import { keepVertices } from './keep-vertices.ts';
import type { Warn, WarningKind } from './losses.ts';
import { describeProperties, warnOfBareShape, warnOfLosses, warnOfMeshLosses } from './losses.ts';
import { singlePositions } from './single-precision.ts';
import { encodeOff, encodeStl } from './stl-and-off.ts';

export interface WriteOptions {
  /** A flattening of the mesh, to write as its UVs in place of any it has. A format without UVs, such as GIFTI, gets it as `flat` does. */
  map?: Uvs;
  /** A map from `sphere`, to write in place of the mesh's positions. */
  sphere?: OnSphere;
  /** Scale the UVs to fit the unit square, keeping their proportions. */
  unitSquare?: boolean;
  /** Write the UVs as the geometry too, in the plane z = 0. */
  flat?: boolean;
  /**
   * Give each vertex one place in the map, and leave out the faces along its cuts, so that files of data still fit. By
   * default that is done only for a masked mesh in GIFTI or FreeSurfer's format.
   */
  keepVertices?: boolean;
  /** Values or labels to write with the mesh, in a format that has a place for them. */
  data?: readonly SurfaceData[];
  /**
   * Told if the format cannot hold the map without folding it, and of whatever else it cannot hold. It is always given
   * one `kind`; the type lets a program call it without.
   */
  onWarning?: (warning: string, ...kind: WarningKind[]) => void;
}

/** The formats that have no UVs, as messages call them. */
const TITLES: Partial<Record<OutputFormat, string>> = {
  gii: 'GIFTI',
  'gii.gz': 'GIFTI',
  stl: 'STL',
  off: 'OFF',
  vtk: 'VTK',
  vtp: 'VTK',
  freesurfer: 'FreeSurfer',
};

function arrange(mesh: WritableMesh, { sphere, ...options }: WriteOptions, warn: Warn): WritableMesh {
  if (sphere) return arrange(onSphere(mesh, sphere), options, warn);
  const { map, unitSquare, flat } = options;
  validateMesh(map ? { ...mesh, uvs: map.uvs, uvIndices: map.uvIndices } : mesh);
  const given = map ? applyMap(mesh, map) : mesh;
  const mapped = mesh.isSoup ? joinSoup(given) : given;
  if (!unitSquare && !flat && !options.keepVertices) return mapped;
  const { uvs } = mapped;
  if (!uvs)
    throw new EquimapError(
      'INVALID_OPTION',
      'unitSquare, flat and keepVertices need a map, or a mesh with UVs',
    );
  const fitted = unitSquare ? fitUnitSquare({ ...mapped, uvs }) : { ...mapped, uvs };
  const kept = options.keepVertices ? keepVertices(fitted) : fitted;
  const lost = faceCount(fitted) - faceCount(kept);
  if (lost > 0)
    warn(
      `left out ${counted(lost, 'face')} along the cuts, so that every vertex keeps its number`,
      'left-out',
    );
  if (!flat) return kept;
  const [before, after] = [kept.positions.length / 3, kept.uvs.length / 2];
  if (after !== before && !mesh.isSoup)
    warn(
      `the flat map has ${counted(after, 'vertex', 'vertices')} and the surface ${grouped(before)}, so the surface's data files do not fit it; use keepVertices to keep their numbers`,
      'left-out',
    );
  return layFlat(kept);
}

/** The file in pieces, so that a large one can go to disk without being held whole. */
export async function encodeMesh(
  given: WritableMesh,
  format: OutputFormat,
  options: WriteOptions = {},
): Promise<Iterable<Uint8Array>> {
  if (!OUTPUT_FORMATS.includes(format)) {
    throw new EquimapError(
      'UNSUPPORTED_FORMAT',
      `cannot write ${quote(String(format))}; use ${OUTPUT_FORMATS.join(', ')}`,
    );
  }
  const { map, data = [] } = options;
  const [mesh, title] = [withData(given, data), TITLES[format]];
  const warn: Warn = (warning, kind) => options.onWarning?.(warning, kind);
  if (format === 'csv' || format.endsWith('.gii')) return encodeData(mesh, format, options, warn);
  const flat = options.flat || (title !== undefined && map !== undefined);
  const { keepVertices = Boolean(map && mesh.masked && (title === 'GIFTI' || title === 'FreeSurfer')) } =
    options;
  const arranged = arrange(mesh, { ...options, flat, keepVertices }, warn);
  const written =
    title === 'GIFTI' ? carriedTo(arranged, data) : /^(ply|vt.)$/.test(format) ? dataOf(arranged) : [];
  warnOfMeshLosses(mesh, format, map !== undefined || options.unitSquare === true, written, warn);
  if (format === 'glb') return (await import('../gltf/write-glb.ts')).encodeGlb(arranged, warn);
  if (!title) return format === 'ply' ? encodePly(arranged, warn) : encodeObj(arranged);
  warnOfBareShape(arranged, title, flat, warn);
  if (format === 'off') return encodeOff(arranged);
  if (title === 'VTK')
    return (await import('../vtk/write-vtk.ts'))[format === 'vtk' ? 'encodeLegacyVtk' : 'encodeXmlVtk'](
      arranged,
    );
  const positions = singlePositions(arranged, title, warn);
  if (format === 'stl') return encodeStl(arranged, positions);
  if (format === 'freesurfer') return encodeFreeSurferSurface(arranged, positions);
  const [{ encodeGifti }, { gzip }] = await Promise.all([
    import('../brain/write-gifti.ts'),
    import('../brain/gzip.ts'),
  ]);
  const arrays = written.map((each) => onVertices(arranged, each));
  const parts = encodeGifti(arranged, positions, arrays, flat ? 'Flat' : options.sphere && 'Spherical');
  return format === 'gii' ? parts : [gzip(concatenate(parts))];
}

/** The formats that hold a row for each vertex, and no faces. Without `data`, they get the mesh's own properties. */
async function encodeData(
  mesh: WritableMesh,
  format: OutputFormat,
  options: WriteOptions,
  warn: Warn,
): Promise<Iterable<Uint8Array>> {
  const keepVertices = options.map !== undefined;
  // There are no faces to lose.
  const arranged = arrange(mesh, { ...options, keepVertices }, () => {});
  const chosen = options.data?.length ? carriedTo(mesh, options.data) : dataOf(mesh);
  const data = chosen.map((each) => onVertices(mesh, each));
  warnOfLosses(describeProperties(mesh, chosen), warn);
  if (format === 'csv') return (await import('./write-csv.ts')).encodeCsv(arranged, data);
  if (data.length === 0)
    throw new EquimapError(
      'INVALID_OPTION',
      `a .${format} file holds only data, and there are none; set data`,
    );
  return (await import('../brain/write-gifti.ts')).encodeGiftiData(data, mesh.anatomy);
}

/** The contents of a mesh file. Vertices and faces keep their order. */
export async function writeMesh(
  mesh: WritableMesh,
  format: OutputFormat,
  options: WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return concatenate(await encodeMesh(mesh, format, options));
}
