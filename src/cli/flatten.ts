import type { Command } from 'commander';
import type { FlatMap, FlattenReport, Settings } from '../flatten/types.ts';
import { OUTPUT_FORMATS } from '../io/mesh-file.ts';
import { counted } from '../io/messages.ts';
import { faceCount } from '../mesh/mesh.ts';
import { addExamples, addOutputFlags, addSolverFlags, settingsOf } from './flags.ts';
import { concerning, type Job, type JobFlags, type Outcome, runJob } from './job.ts';
import { outputFormat } from './output.ts';
import { addPopulationFlags, type PopulationFlags } from './population-flags.ts';

interface FlattenFlags extends JobFlags, PopulationFlags, Settings {
  unitSquare?: boolean;
  flat?: boolean;
}

function summarize(faces: number, { errorP99, stretchMedian, flips }: FlattenReport): string {
  const error = `99% within ${Number((100 * errorP99).toPrecision(2))}% of their target area`;
  return `${counted(faces, 'face')}, ${error}, median stretch ${stretchMedian.toFixed(2)}, ${counted(flips, 'flip')}`;
}

async function flattenFile(job: Job, path: string, flags: FlattenFlags): Promise<Outcome> {
  const format = outputFormat(flags.output, OUTPUT_FORMATS);
  const [{ readMeshInput }, { flattenSteps }, { encodeMesh }] = await Promise.all([
    import('./mesh-input.ts'),
    import('../api/flatten.ts'),
    import('../io/write-mesh.ts'),
  ]);
  const { mesh, population, solve } = await readMeshInput(job, path, flags);
  const map = await solve(async (): Promise<FlatMap> => {
    const steps = flattenSteps(mesh, { ...settingsOf(flags), ...population });
    for (;;) {
      const next = await steps.next();
      if (next.done) return next.value;
      job.progress.step(next.value);
    }
  });
  const report = { ...map.report };
  const onWarning = (warning: string): void => {
    job.warn(`${flags.output}: ${warning}`);
    report.converged = false;
  };
  const options = { map, unitSquare: flags.unitSquare, flat: flags.flat, onWarning };
  const contents = await concerning(flags.output, () => encodeMesh(mesh, format, options));
  return { contents, report, summary: summarize(faceCount(mesh), report) };
}

export function addFlattenCommand(program: Command): void {
  const command = program
    .command('flatten')
    .summary('give a mesh UVs in which area follows a population')
    .description(
      "Flatten a mesh so that each face's area is proportional to its population, and write it with UVs.",
    )
    .argument('<mesh>', 'an OBJ, OFF, PLY, STL, glTF or GLB file')
    .action((path: string, flags: FlattenFlags) => runJob(flags, (job) => flattenFile(job, path, flags)));
  addOutputFlags(command, OUTPUT_FORMATS)
    .option('--unit-square', "fit the UVs to the unit square (default: the mesh's units)")
    .option('--flat', 'write the flat map as the geometry too');
  addSolverFlags(addPopulationFlags(command));
  addExamples(command, [
    ['flatten face.obj -o face-uv.obj', 'preserve area'],
    ['flatten face.obj -o face.glb --weights nose.txt --unit-square', 'give the nose more of a texture'],
    [
      'flatten scan.ply -o map.ply --value quality --flat --json',
      'lay a scan flat by one of its own properties',
    ],
  ]);
}
