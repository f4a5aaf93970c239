// What of a file's contents a format cannot hold, in words.

import { counted, quoteAll } from '../../support/messages.ts';
import { dataOf, type SurfaceData } from '../data/surface-data.ts';
import type { OutputFormat, WritableMesh } from '../mesh-file.ts';
import { hasKeyword } from '../obj/materials.ts';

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

function describeImaging({ imaging }: WritableMesh): string[] {
  const names = [...(imaging?.metadata.points.keys() ?? [])];
  const found: [isThere: boolean | undefined, words: string][] = [
    [imaging?.transforms.some(({ from, to }) => from !== to), 'the transform'],
    [names.some((name) => name.startsWith('VolGeom')), 'the volume geometry'],
    [names.some((name) => name.startsWith('Anatomical')), 'the anatomical metadata'],
  ];
  return found.flatMap(([isThere, words]) => (isThere ? words : []));
}

/** For the formats that hold only a shape. */
export function warnOfBareShape(mesh: WritableMesh, format: string, isFlat: boolean, warn: Warn): void {
  const extras = {
    'the colours': format !== 'OFF' && mesh.colors,
    'the normals': mesh.normals,
    'the UVs': !isFlat && mesh.uvs,
  };
  warnOfLosses(
    Object.entries(extras).flatMap(([words, values]) => (values ? words : [])),
    warn,
  );
  if (mesh.faceStarts && format !== 'OFF' && format !== 'VTK')
    warn(`${format} holds only triangles, so the polygons were split`, 'left-out');
}

export function warnOfLosses(lost: string[], warn: Warn, hint = ''): void {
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
  const lost = [
    ...(mesh.contents ?? []),
    ...(format === 'obj' ? [] : describeStatements(mesh)),
    ...describeProperties(mesh, written),
    ...(!format.startsWith('gii') &&
    written.some(({ labels }) => [...(labels ?? [])].some(([key, { name }]) => name !== String(key)))
      ? ["the labels' names"]
      : []),
    ...(format.startsWith('gii') || format === 'freesurfer' ? [] : describeImaging(mesh)),
  ];
  warnOfLosses(
    lost,
    warn,
    hasNewUvs && lost.some((words) => /^[\d,]+ (material|texture|skin)/.test(words)) ? UNWRAP_HINT : '',
  );
  const { asset, uvs, statements } = mesh;
  if (format !== 'obj' || !hasNewUvs || !uvs || !statements?.some((each) => hasKeyword(each, 'mtllib')))
    return;
  const names = asset?.images.map(({ name }) => name) ?? [];
  if (names.length > 0)
    warn(
      `the MTL's ${names.length > 1 ? 'textures' : 'texture'} ${quoteAll(names)} will no longer fit, since the UVs are new${UNWRAP_HINT}`,
      'left-out',
    );
  else if (!asset || asset.missing.length > 0)
    warn(`any texture that the MTL names does not fit the new UVs${UNWRAP_HINT}`, 'left-out');
}
