import type { Command } from 'commander';
import type { AssetOptions, AtlasSettings, UnwrapReport } from '../../atlas/types.ts';
import { BLURRED_PSNR, UNWRAP_DEFAULTS } from '../../atlas/types.ts';
import { UV_FORMATS } from '../../io/mesh-file.ts';
import { counted, percent, rounded } from '../../messages.ts';
import { addMeshAction, type MeshFlags } from '../batch.ts';
import { outputFormat } from '../files/output.ts';
import { addExamples, addSeamFlags, addTextureFlags, addToleranceFlag } from '../flags/flags.ts';
import { addPopulationFlags } from '../flags/population-flags.ts';
import { parseCount } from '../flags/values.ts';
import type { Job, Outcome } from '../job.ts';

const UNWRAP_SHARE = 0.5;

interface UnwrapFlags extends MeshFlags, Omit<AtlasSettings, 'preset'>, Omit<AssetOptions, 'map'> {}

function summarize({ islands, fill, errorP99, areaStretchP95 }: UnwrapReport): string {
  const quality = `95% of the area stretched under ${areaStretchP95.toFixed(2)}, 99% of faces within ${percent(errorP99)} of their area`;
  return `${counted(islands, 'island')} filling ${percent(fill)}, ${quality}`;
}

async function unwrapFile(job: Job, path: string, flags: UnwrapFlags): Promise<Outcome> {
  const { output, seams, stretch, tolerance, size, padding, uvSet, bakeColors } = flags;
  const preset = flags.preset === 'detail' ? flags.preset : undefined;
  const format = outputFormat(output, UV_FORMATS);
  const { readMeshInput } = await import('../files/mesh-input.ts');
  const { unwrap } = await import('../../api/unwrap.ts');
  const { assetOutcome } = await import('../files/mesh-output.ts');
  const { checkAssetOptions, oldTexels } = await import('../../atlas/settings.ts');
  checkAssetOptions({ uvSet, bakeColors }, format, true);
  const { mesh, population, solve } = await readMeshInput(job, path, flags);
  const onProgress = (fraction: number): void => job.progress.show('unwrapping', UNWRAP_SHARE * fraction);
  const map = await solve(() =>
    unwrap(mesh, { ...population, seams, stretch, tolerance, size, padding, preset, onProgress }),
  );
  const outcome = await assetOutcome(output, mesh, map.report, flags, map, (fraction) =>
    job.progress.show('baking', UNWRAP_SHARE + (1 - UNWRAP_SHARE) * fraction),
  );
  const growth = map.report.size ** 2 / oldTexels(mesh.asset);
  const hasGrown =
    size === undefined &&
    !preset &&
    outcome.report.textures?.every(({ psnr }) => psnr > BLURRED_PSNR) &&
    growth > 2 &&
    growth < Infinity;
  const note = `the textures have ${rounded(growth)} times as many texels as before; --size auto keeps about the old number`;
  return { ...outcome, notes: hasGrown ? [note] : [], summary: summarize(map.report) };
}

export function addUnwrapCommand(program: Command): void {
  const command = program
    .command('unwrap')
    .summary('give a model packed UVs, and bake its textures onto them')
    .description(
      'Cut a model into islands, pack them in the unit square with texels in proportion to the population, and bake its textures onto them.',
    );
  addMeshAction(command, UV_FORMATS, unwrapFile, ['<model...>', 'an OBJ, OFF, PLY, STL, glTF or GLB file']);
  addToleranceFlag(addSeamFlags(command, UNWRAP_DEFAULTS.seams), String(UNWRAP_DEFAULTS.tolerance));
  addTextureFlags(command)
    .option('--bake-colors', 'bake vertex colours into the base colour, and leave them out')
    .option(
      '--uv-set <n>',
      '1 bakes nothing, and adds the new UVs to a GLB as a second set (default: 0)',
      parseCount,
    );
  addPopulationFlags(command, true);
  addExamples(command, {
    'the same texel density everywhere': 'unwrap vase.glb -o even.glb',
    'more texels on the band': 'unwrap vase.glb -o band.glb --weights band.txt --size 1024',
    'fewer texels, where the detail is': 'unwrap vase.glb -o small.glb --preset detail --size 512',
    'a second UV set, for a lightmap': 'unwrap vase.glb -o lit.glb --uv-set 1',
    'several models, on all cores': 'unwrap vase.glb scan.ply -o assets/ --format glb --bake-colors',
    "keep the artist's seams": 'unwrap vase.obj -o baked.obj --seams keep',
  });
}
