// What of a file's contents a format cannot hold, in words.

import { counted, quoteAll } from '../../messages.ts';
import { dataOf, type SurfaceData } from '../data/surface-data.ts';
import { hasKeyword, type OutputFormat, type WritableMesh } from '../mesh-file.ts';

export type WarningKind = 'folded' | 'left-out';
export type Warn = (warning: string, kind: WarningKind) => void;

const UNWRAP_HINT = '; unwrap keeps the look of a model';

/** How many different arguments the statements with one of these keywords have. */
function countStatements({ statements = [] }: WritableMesh, keywords: RegExp): number {
  const decoder = new TextDecoder('latin1');
  return new Set(statements.map(({ bytes }) => decoder.decode(bytes)).filter((line) => keywords.test(line)))
    .size;
}

export function describeStatements(mesh: WritableMesh, { withMaterials = true } = {}): string[] {
  const counts: [number, string][] = [
    // A glTF's objects are its nodes, which its contents name.
    [
      mesh.contents?.some((words) => / nodes?$/.test(words)) ? 0 : countStatements(mesh, /^[og]\s/i),
      'group name',
    ],
    [withMaterials ? countStatements(mesh, /^usemtl\s/i) : 0, 'material'],
    [withMaterials ? (mesh.contents ? 0 : (mesh.asset?.images.length ?? 0)) : 0, 'texture'],
    [countStatements(mesh, /^[lp]\s/i), 'polyline'],
  ];
  return counts.flatMap(([count, item]) => (count > 0 ? counted(count, item) : []));
}

export function describeProperties(mesh: WritableMesh, written: SurfaceData[] = []): string[] {
  const names = dataOf(mesh)
    .map(({ name }) => name)
    .filter((name) => !written.some((data) => data.name === name));
  return names.length > 0 ? [`the ${names.length > 1 ? 'properties' : 'property'} ${quoteAll(names)}`] : [];
}

function describeImaging({ imaging }: WritableMesh): Loss[] {
  const names = [...(imaging?.metadata.points.keys() ?? [])];
  return [
    imaging?.transforms.some(({ from, to }) => from !== to) && 'the transform',
    names.some((name) => name.startsWith('VolGeom')) && 'the volume geometry',
    names.some((name) => name.startsWith('Anatomical')) && 'the anatomical metadata',
  ];
}

/** For the formats that hold only a shape. */
export function warnOfBareShape(mesh: WritableMesh, format: string, isFlat: boolean, warn: Warn): void {
  const lost = [
    format !== 'OFF' && mesh.colors && 'the colours',
    mesh.normals && 'the normals',
    !isFlat && mesh.uvs && 'the UVs',
  ];
  warnOfLosses(lost, warn);
  if (mesh.faceStarts && format !== 'OFF' && format !== 'VTK')
    warn(`${format} holds only triangles, so the polygons were split`, 'left-out');
}

/** Words for something that is lost, or nothing where it is not. */
type Loss = string | false | undefined;

export function warnOfLosses(losses: Loss[], warn: Warn, hint = ''): void {
  const lost = losses.filter(Boolean);
  if (lost.length > 0) warn(`left out ${lost.join(', ')}${hint}`, 'left-out');
}

/** Names what writing the mesh alone loses. `hasNewUvs` if the UVs that its textures were made for are replaced. */
export function warnOfMeshLosses(
  mesh: WritableMesh,
  format: OutputFormat,
  hasNewUvs: boolean,
  written: SurfaceData[],
  warn: Warn,
): void {
  const isGifti = format.startsWith('gii');
  const labels = written.flatMap((data) => [...(data.labels ?? [])]);
  const lost = [
    ...(mesh.contents ?? []),
    ...(format === 'obj' ? [] : describeStatements(mesh)),
    ...describeProperties(mesh, written),
    !isGifti && labels.some(([key, { name }]) => name !== String(key)) && "the labels' names",
    ...(isGifti || format === 'freesurfer' ? [] : describeImaging(mesh)),
  ];
  const losesLook = lost.some((words) => words && /^[\d,]+ (material|texture|skin)/.test(words));
  warnOfLosses(lost, warn, hasNewUvs && losesLook ? UNWRAP_HINT : '');
  const { asset, uvs, statements } = mesh;
  if (format !== 'obj' || !hasNewUvs || !uvs || !statements?.some((each) => hasKeyword(each, 'mtllib')))
    return;
  const names = asset?.images.map(({ name }) => name) ?? [];
  const textures = `${names.length > 1 ? 'textures' : 'texture'} ${quoteAll(names)}`;
  if (names.length > 0)
    warn(`the MTL's ${textures} will no longer fit, since the UVs are new${UNWRAP_HINT}`, 'left-out');
  else if (!asset || asset.missing.length > 0)
    warn(`any texture that the MTL names does not fit the new UVs${UNWRAP_HINT}`, 'left-out');
}
