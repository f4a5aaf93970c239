import { faceCount } from '../../mesh/mesh.ts';
import { validateMesh } from '../../mesh/validate.ts';
import { counted, EquimapError, grouped, invalidOption, quote } from '../../messages.ts';
import { concatenate } from '../../support/bytes.ts';
import { carriedTo, dataOf, onVertices, type SurfaceData, withData } from '../data/surface-data.ts';
import { OUTPUT_FORMATS, type OutputFormat, type WritableMesh } from '../mesh-file.ts';
import { encodeObj } from '../obj/write-obj.ts';
import { applyMap, fitUnitSquare, layFlat, type OnSphere, onSphere, type Uvs } from './apply-map.ts';
import { joinSoup } from './join-soup.ts';
import type { Warn, WarningKind } from './losses.ts';
import { describeProperties, warnOfBareShape, warnOfLosses, warnOfMeshLosses } from './losses.ts';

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

async function arrange(mesh: WritableMesh, options: WriteOptions, warn: Warn): Promise<WritableMesh> {
  const { map, sphere, unitSquare, flat, keepVertices } = options;
  if (sphere) return arrange(onSphere(mesh, sphere), { ...options, sphere: undefined }, warn);
  validateMesh(map ? { ...mesh, uvs: map.uvs, uvIndices: map.uvIndices } : mesh);
  const given = map ? applyMap(mesh, map) : mesh;
  const mapped = mesh.isSoup ? joinSoup(given) : given;
  if (!unitSquare && !flat && !keepVertices) return mapped;
  const { uvs } = mapped;
  if (!uvs) throw invalidOption('unitSquare, flat and keepVertices need a map, or a mesh with UVs');
  const fitted = unitSquare ? fitUnitSquare({ ...mapped, uvs }) : { ...mapped, uvs };
  const kept = keepVertices ? (await import('./keep-vertices.ts')).keepVertices(fitted) : fitted;
  const lost = faceCount(fitted) - faceCount(kept);
  const along = `${counted(lost, 'face')} along the cuts, so that every vertex keeps its number`;
  if (lost > 0) warnOfLosses([along], warn);
  if (!flat) return kept;
  const [before, after] = [kept.positions.length / 3, kept.uvs.length / 2];
  if (after !== before && !mesh.isSoup)
    warn(
      `the flat map has ${counted(after, 'vertex')} and the surface ${grouped(before)}, so the surface's data files do not fit it; use keepVertices to keep their numbers`,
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
    const cause = `cannot write ${quote(String(format))}; use ${OUTPUT_FORMATS.join(', ')}`;
    throw new EquimapError('UNSUPPORTED_FORMAT', cause);
  }
  const { map, data = [] } = options;
  const [mesh, title] = [withData(given, data), TITLES[format]];
  const warn: Warn = (warning, kind) => options.onWarning?.(warning, kind);
  if (format === 'csv' || format.endsWith('.gii')) return encodeData(mesh, format, options, warn);
  const flat = options.flat || (title !== undefined && map !== undefined);
  const { keepVertices = Boolean(map && mesh.masked && (title === 'GIFTI' || title === 'FreeSurfer')) } =
    options;
  const arranged = await arrange(mesh, { ...options, flat, keepVertices }, warn);
  const written =
    title === 'GIFTI' ? carriedTo(arranged, data) : /^(ply|vt.)$/.test(format) ? dataOf(arranged) : [];
  warnOfMeshLosses(mesh, format, map !== undefined || options.unitSquare === true, written, warn);
  if (format === 'glb') return (await import('../gltf/write-glb.ts')).encodeGlb(arranged, warn);
  if (format === 'ply') return (await import('../ply/write-ply.ts')).encodePly(arranged, warn);
  if (!title) return encodeObj(arranged);
  warnOfBareShape(arranged, title, flat, warn);
  if (format === 'off') return (await import('../off.ts')).encodeOff(arranged);
  if (format === 'vtk') return (await import('../vtk/write-vtk.ts')).encodeLegacyVtk(arranged);
  if (format === 'vtp') return (await import('../vtk/write-vtk.ts')).encodeXmlVtk(arranged);
  const positions = (await import('./single-precision.ts')).singlePositions(arranged, title, warn);
  if (format === 'stl') return (await import('../stl.ts')).encodeStl(arranged, positions);
  if (format === 'freesurfer')
    return (await import('../brain/freesurfer.ts')).encodeFreeSurferSurface(arranged, positions);
  const { encodeGifti } = await import('../brain/write-gifti.ts');
  const arrays = written.map((each) => onVertices(arranged, each));
  const parts = encodeGifti(arranged, positions, arrays, flat ? 'Flat' : options.sphere && 'Spherical');
  return format === 'gii' ? parts : [(await import('../brain/gzip.ts')).gzip(concatenate(parts))];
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
  const arranged = await arrange(mesh, { ...options, keepVertices }, () => {});
  const chosen = options.data?.length ? carriedTo(mesh, options.data) : dataOf(mesh);
  const data = chosen.map((each) => onVertices(mesh, each));
  warnOfLosses(describeProperties(mesh, chosen), warn);
  if (format === 'csv') return (await import('./write-csv.ts')).encodeCsv(arranged, data);
  if (data.length === 0)
    throw invalidOption(`a .${format} file holds only data, and there are none; set data`);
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
