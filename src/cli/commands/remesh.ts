import { type Command, Option } from 'commander';
import type { Iteration, Settings } from '../../flatten/types.ts';
import { OUTPUT_FORMATS } from '../../io/mesh-file.ts';
import { soleMaterial } from '../../io/obj/materials.ts';
import { describeProperties, describeStatements } from '../../io/writing/losses.ts';
import type { RemeshReport } from '../../remesh/types.ts';
import { counted } from '../../support/messages.ts';
import { outputFormat } from '../files/output.ts';
import {
  addExamples,
  addOutputFlags,
  addRequired,
  addSolverFlags,
  parseCount,
  settingsOf,
} from '../flags/flags.ts';
import { addPopulationFlags, type PopulationFlags } from '../flags/population-flags.ts';
import { type Job, type JobFlags, type Outcome, runJob } from '../job.ts';

const FLATTEN_SHARE = 0.5;

interface RemeshFlags extends JobFlags, PopulationFlags, Omit<Settings, 'pins'> {
  vertices: number;
  lattice?: boolean;
}

function summarize({ vertices, triangles, meanSmallestAngle }: RemeshReport): string {
  const size = `${counted(vertices, 'vertex', 'vertices')}, ${counted(triangles, 'triangle')}`;
  return `${size}, mean smallest angle ${meanSmallestAngle.toFixed(1)} degrees`;
}

async function remeshFile(job: Job, path: string, flags: RemeshFlags): Promise<Outcome> {
  const { output, vertices, lattice } = flags;
  const format = outputFormat(output, OUTPUT_FORMATS);
  const [{ readMeshInput }, { remesh }, { meshOutcome }] = await Promise.all([
    import('../files/mesh-input.ts'),
    import('../../api/remesh.ts'),
    import('../files/mesh-output.ts'),
  ]);
  const input = await readMeshInput(job, path, flags);
  const onIteration = (iteration: Iteration): void => job.progress.step(iteration);
  job.progress.flattenShare = FLATTEN_SHARE;
  const onProgress = (fraction: number): void =>
    job.progress.show('remeshing', FLATTEN_SHARE + (1 - FLATTEN_SHARE) * fraction);
  const options = { ...settingsOf(flags), ...input.population, vertices, lattice, onIteration, onProgress };
  const { mesh, report } = await input.solve(() => remesh(input.mesh, options));
  const statements = soleMaterial(input.mesh);
  if (!statements) job.warn(`${path}: has several materials, which the new faces do not keep`);
  const { contents, asset, normals } = input.mesh;
  const dropped = [
    ...(contents ?? []),
    ...(normals ? ['the normals'] : []),
    ...describeStatements(input.mesh, { withMaterials: false }),
    ...describeProperties(input.mesh),
  ];
  return {
    ...(await meshOutcome(output, format, { ...mesh, statements, asset, contents: dropped }, report)),
    summary: summarize(report),
  };
}

export function addRemeshCommand(program: Command): void {
  const command = program
    .command('remesh')
    .summary('resample a mesh with well-shaped triangles, finer where asked')
    .description(
      'Resample a mesh with well-shaped triangles, so that the density of vertices follows the population.',
    )
    .argument('<mesh>', 'an OBJ, OFF, PLY, STL, glTF or GLB file')
    .action((path: string, flags: RemeshFlags) => runJob(flags, (job) => remeshFile(job, path, flags)));
  addOutputFlags(command, OUTPUT_FORMATS);
  addRequired(
    command,
    new Option('--vertices <n>', 'how many vertices the new mesh has').argParser(parseCount),
  );
  command.option('--lattice', "stop at the paper's lattice, which is even but stretched");
  addSolverFlags(addPopulationFlags(command));
  addExamples(command, [
    ['remesh face.obj -o even.obj --vertices 5000', 'even triangles'],
    ['remesh face.obj -o nose.obj --vertices 5000 --weights nose.txt', 'more of them on the nose'],
    [
      'remesh scan.ply -o scan.glb --vertices 2000 --preset curvature',
      'more of them where the surface bends',
    ],
  ]);
}
