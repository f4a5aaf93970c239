import type { Command } from 'commander';
import type { UnwrapReport, UnwrapSettings } from '../../atlas/types.ts';
import { UNWRAP_DEFAULTS } from '../../atlas/types.ts';
import { UV_FORMATS } from '../../io/mesh-file.ts';
import { counted, percent } from '../../support/messages.ts';
import { outputFormat } from '../files/output.ts';
import { addExamples, addOutputFlags, addSeamFlags, addTextureFlags, parseFraction } from '../flags/flags.ts';
import type { PopulationFlags } from '../flags/population-flags.ts';
import { addPopulationFlags } from '../flags/population-flags.ts';
import type { Job, JobFlags, Outcome } from '../job.ts';
import { runJob } from '../job.ts';

interface UnwrapFlags extends JobFlags, PopulationFlags, UnwrapSettings {}

function summarize({ islands, fill, errorP99, areaStretchP95 }: UnwrapReport): string {
  const quality = `95% of the area stretched under ${areaStretchP95.toFixed(2)}, 99% of faces within ${percent(errorP99)} of their area`;
  return `${counted(islands, 'island')} filling ${percent(fill)}, ${quality}`;
}

async function unwrapFile(job: Job, path: string, flags: UnwrapFlags): Promise<Outcome> {
  const { output, seams, stretch, tolerance, size, padding } = flags;
  outputFormat(output, UV_FORMATS);
  const [{ readMeshInput }, { unwrap }, { assetOutcome }] = await Promise.all([
    import('../files/mesh-input.ts'),
    import('../../api/unwrap.ts'),
    import('../files/mesh-output.ts'),
  ]);
  const { mesh, population, solve } = await readMeshInput(job, path, flags);
  const onProgress = (fraction: number): void => job.progress.show('unwrapping', 0.7 * fraction);
  const map = await solve(() =>
    unwrap(mesh, { ...population, seams, stretch, tolerance, size, padding, onProgress }),
  );
  job.progress.show('baking', 0.75);
  return { ...(await assetOutcome(output, mesh, map.report, map)), summary: summarize(map.report) };
}

export function addUnwrapCommand(program: Command): void {
  const command = program
    .command('unwrap')
    .summary('give a model packed UVs, and bake its textures onto them')
    .description(
      'Cut a model into islands, pack them in the unit square with texels in proportion to the population, and bake its textures onto them.',
    )
    .argument('<model>', 'an OBJ, OFF, PLY, STL, glTF or GLB file')
    .action((path: string, flags: UnwrapFlags) => runJob(flags, (job) => unwrapFile(job, path, flags)));
  addSeamFlags(addOutputFlags(command, UV_FORMATS), UNWRAP_DEFAULTS.seams).option(
    '--tolerance <error>',
    `area error allowed to 99% of faces; more gives less stretch (default: ${UNWRAP_DEFAULTS.tolerance})`,
    parseFraction,
  );
  addPopulationFlags(addTextureFlags(command));
  addExamples(command, [
    ['unwrap duck.glb -o even.glb', 'the same texel density everywhere'],
    ['unwrap duck.glb -o head.glb --weights head.txt --size 1024', 'more texels on the head'],
    ['unwrap vase.obj -o baked.obj --seams keep', "keep the artist's seams"],
  ]);
}
