import type { Command } from 'commander';
import { OUTPUT_FORMATS } from '../../io/mesh-file.ts';
import { faceCount } from '../../mesh/mesh.ts';
import type { SphereSettings } from '../../sphere/types.ts';
import { drain } from '../../support/drain.ts';
import { addMeshAction } from '../batch.ts';
import { outputFormat } from '../files/output.ts';
import { addExamples, addOutputFlags, addToleranceFlag, MESH_FILE } from '../flags/flags.ts';
import { addPopulationFlags, type PopulationFlags } from '../flags/population-flags.ts';
import type { Job, JobFlags, Outcome } from '../job.ts';
import { summarize } from './flatten.ts';

interface SphereFlags extends JobFlags, PopulationFlags, SphereSettings {}

async function mapFile(job: Job, path: string, flags: SphereFlags): Promise<Outcome> {
  const format = outputFormat(flags.output, OUTPUT_FORMATS);
  const [{ readMeshInput }, { sphereSteps }, { meshOutcome }] = await Promise.all([
    import('../files/mesh-input.ts'),
    import('../../api/sphere.ts'),
    import('../files/mesh-output.ts'),
  ]);
  const { mesh, population, solve } = await readMeshInput(job, path, flags);
  const sphere = await solve(() =>
    drain(sphereSteps(mesh, { ...population, tolerance: flags.tolerance }), (iteration) =>
      job.progress.step(iteration),
    ),
  );
  const outcome = await meshOutcome(flags.output, format, mesh, sphere.report, { sphere });
  return { ...outcome, summary: summarize(faceCount(mesh), sphere.report) };
}

export function addSphereCommand(program: Command): void {
  const command = program
    .command('sphere')
    .summary('map a closed surface onto the unit sphere')
    .description(
      "Map a closed surface without handles onto the unit sphere, so that each face's area is proportional to its population.",
    )
    .argument('<mesh...>', MESH_FILE);
  addToleranceFlag(
    addPopulationFlags(
      addMeshAction(addOutputFlags(command, OUTPUT_FORMATS), OUTPUT_FORMATS, mapFile),
    ).optionsGroup('Solver:'),
  );
  addExamples(command, [
    ['sphere cortex.surf.gii -o sphere.gii', 'preserve area'],
    [
      'sphere cortex.surf.gii -o sphere.obj --weights thickness.shape.gii',
      'give a cortex area in proportion to its volume',
    ],
  ]);
}
