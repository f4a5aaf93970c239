import type { AssetOptions, Atlas } from '../../atlas/types.ts';
import type { OutputFormat, WritableMesh } from '../../io/mesh-file.ts';
import type { WarningKind } from '../../io/writing/losses.ts';
import { encodeMesh, type WriteOptions, writeMesh } from '../../io/writing/write-mesh.ts';
import type { NamedBytes } from '../../support/bytes.ts';
import { concerning, type Outcome, type Written } from '../job.ts';

/** The file's contents, and the report as it stands for that file: rounding to its format can fold a map. */
export async function meshOutcome(
  path: string,
  format: OutputFormat,
  mesh: WritableMesh,
  report: Outcome['report'],
  options: WriteOptions = {},
): Promise<Written> {
  const written = { ...report, warnings: [...report.warnings] };
  const onWarning = (warning: string, kind: WarningKind): void => {
    written.warnings.push(`${path}: ${warning}`);
    if (kind === 'folded') written.converged = false;
  };
  const { data = [] } = options;
  // Workbench takes a .surf.gii only if it holds nothing but the surface, so its data go beside it.
  const stem = /([^/\\]*)\.surf\.gii$/i.exec(path)?.[1];
  const contents = await concerning(path, () =>
    encodeMesh(mesh, format, { ...options, data: stem ? [] : data, onWarning }),
  );
  const companions: NamedBytes[] = [];
  for (const kind of stem ? (['shape.gii', 'label.gii'] as const) : []) {
    const own = data.filter(({ labels }) => Boolean(labels) === (kind === 'label.gii'));
    if (own.length > 0)
      companions.push({ name: `${stem}.${kind}`, bytes: await writeMesh(mesh, kind, { data: own }) });
  }
  return { contents, companions, report: written };
}

/** The same for a model with its materials, baked onto `map` if there is one. */
export async function assetOutcome(
  path: string,
  mesh: WritableMesh,
  report: Outcome['report'],
  { uvSet, textureFormat, textureQuality, bakeColors, mergeMaterials }: AssetOptions = {},
  map?: Atlas,
  onProgress?: (fraction: number) => void,
): Promise<Written> {
  const { writeAsset } = await import('../../engine/atlas-engine.ts');
  const options = { map, uvSet, textureFormat, textureQuality, bakeColors, mergeMaterials, onProgress };
  const { files, warnings, isFolded, textures } = await concerning(path, () =>
    writeAsset(mesh, path, options),
  );
  const written = {
    ...report,
    ...(textures?.length && { textures }),
    converged: report.converged && !isFolded,
    warnings: [...report.warnings, ...warnings.map((warning) => `${path}: ${warning}`)],
  };
  return { contents: files[0].bytes, companions: files.slice(1), report: written };
}
