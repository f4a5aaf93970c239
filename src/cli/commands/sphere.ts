import type { Command } from 'commander';
import type { SphereOptions } from '../../api/sphere.ts';
import { OUTPUT_FORMATS } from '../../io/mesh-file.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { drain } from '../../support/drain.ts';
import { addMeshAction, type MeshFlags } from '../batch.ts';
import { outputFormat } from '../files/output.ts';
import { addExamples, addToleranceFlag } from '../flags/flags.ts';
import { addPopulationFlags } from '../flags/population-flags.ts';
import { numberParser } from '../flags/values.ts';
import type { Job, Outcome } from '../job.ts';
import { summarize } from './flatten.ts';

type SphereFlags = MeshFlags & Pick<SphereOptions, 'tolerance' | 'radius'>;

const parseRadius = numberParser('a number above 0, such as 100', (x) => x > 0 && x < Infinity);

async function mapFile(job: Job, path: string, flags: SphereFlags): Promise<Outcome> {
  const format = outputFormat(flags.output, OUTPUT_FORMATS);
  const { readMeshInput } = await import('../files/mesh-input.ts');
  const { sphereSteps } = await import('../../api/sphere.ts');
  const { meshOutcome } = await import('../files/mesh-output.ts');
  const { mesh, population, pins, solve } = await readMeshInput(job, path, flags);
  const steps = sphereSteps(mesh, { ...population, pins, tolerance: flags.tolerance, radius: flags.radius });
  const sphere = await solve(() => drain(steps, (iteration) => job.progress.step(iteration)));
  const outcome = await meshOutcome(flags.output, format, mesh, sphere.report, { sphere });
  return { ...outcome, summary: summarize(faceCount(mesh), sphere.report) };
}

export function addSphereCommand(program: Command): void {
  const command = program
    .command('sphere')
    .summary('map a closed surface onto a sphere')
    .description(
      "Map a closed surface without handles onto a sphere, so that each face's area is proportional to its population.",
    );
  addMeshAction(command, OUTPUT_FORMATS, mapFile)
    .optionsGroup('Sphere:')
    .option('--radius <length>', "its radius; FreeSurfer's and Workbench's is 100 (default: 1)", parseRadius)
    .option(
      '--pins <file>',
      'a table of vertex, longitude and latitude in degrees: landmarks to hold at those places',
    );
  addToleranceFlag(addPopulationFlags(command).optionsGroup('Solver:'));
  addExamples(command, {
    'preserve area': 'sphere cortex.surf.gii -o sphere.gii',
    'the same for FreeSurfer': 'sphere cortex.surf.gii -o lh.sphere --radius 100',
    'give a cortex area in proportion to its volume':
      'sphere cortex.surf.gii -o sphere.obj --weights thickness.shape.gii',
  });
}
