import type { Command } from 'commander';
import type { SeamSettings } from '../../atlas/types.ts';
import { EquimapError } from '../../errors.ts';
import type { Quality, Settings } from '../../flatten/types.ts';
import { FLAT_TARGETS } from '../../flatten/types.ts';
import { OUTPUT_FORMATS } from '../../io/mesh-file.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { drain } from '../../support/drain.ts';
import { counted, percent } from '../../support/messages.ts';
import { addMeshAction } from '../batch.ts';
import { outputFormat } from '../files/output.ts';
import { addDataFlags, addMaskFlags, type DataFlags } from '../flags/data-flags.ts';
import {
  addExamples,
  addOutputFlags,
  addSeamFlags,
  addSolverFlags,
  addTargetFlags,
  MESH_FILE,
  settingsOf,
} from '../flags/flags.ts';
import { addPopulationFlags, type PopulationFlags } from '../flags/population-flags.ts';
import type { Job, JobFlags, Outcome } from '../job.ts';

interface FlattenFlags extends JobFlags, PopulationFlags, DataFlags, Omit<Settings, 'pins'>, SeamSettings {
  pins?: string;
  unitSquare?: boolean;
  flat?: boolean;
  keepVertices?: boolean;
}

export function summarize(
  faces: number,
  { errorP99, stretchMedian, areaStretchMedian, flips }: Omit<Quality, 'crossings'>,
): string {
  const error = `99% within ${percent(errorP99)} of their target area`;
  return `${counted(faces, 'face')}, ${error}, median stretch ${stretchMedian.toFixed(2)} (${areaStretchMedian.toFixed(2)} by area), ${counted(flips, 'flip')}`;
}

async function flattenFile(job: Job, path: string, flags: FlattenFlags): Promise<Outcome> {
  const { output, flat, target = 'free', aspect, corners } = flags;
  // A fixed target lies in the unit square as it is.
  const unitSquare = flags.unitSquare && target === 'free';
  if (unitSquare && flags.pins !== undefined)
    throw new EquimapError(
      'INVALID_OPTION',
      '--unit-square would move the pins; give them in the unit square and leave it out',
    );
  const format = outputFormat(output, OUTPUT_FORMATS);
  const [{ readMeshInput }, { flattenSteps }, { meshOutcome }] = await Promise.all([
    import('../files/mesh-input.ts'),
    import('../../api/flatten.ts'),
    import('../files/mesh-output.ts'),
  ]);
  const { mesh, population, data, pins, solve } = await readMeshInput(job, path, flags);
  const options = {
    ...settingsOf(flags),
    ...population,
    target,
    aspect,
    corners,
    pins,
    // The cuts of a flat map that has every face come as UV seams.
    seams: flags.seams ?? (flags.cutsFrom !== undefined && mesh.uvs ? 'keep' : undefined),
    stretch: flags.stretch,
  };
  const map = await solve(() =>
    drain(flattenSteps(mesh, options), (iteration) => job.progress.step(iteration)),
  );
  const outcome = await meshOutcome(output, format, mesh, map.report, {
    map,
    unitSquare,
    flat,
    keepVertices: flags.keepVertices,
    data,
  });
  return { ...outcome, summary: summarize(faceCount(mesh), map.report) };
}

export function addFlattenCommand(program: Command): void {
  const command = program
    .command('flatten')
    .summary('give a mesh UVs in which area follows a population')
    .description(
      "Flatten a mesh so that each face's area is proportional to its population, and write it with UVs.",
    )
    .argument('<mesh...>', MESH_FILE);
  addMeshAction(addOutputFlags(command, OUTPUT_FORMATS), OUTPUT_FORMATS, flattenFile)
    .option('--unit-square', "fit the UVs to the unit square (default: the mesh's units)")
    .option('--flat', 'write the flat map as the geometry too')
    .option(
      '--keep-vertices',
      'give each vertex one place, and leave out the faces along the cuts (default: with a mask, for GIFTI and FreeSurfer)',
    )
    .option('--no-keep-vertices', 'keep every face, and copy the vertices along the cuts');
  addDataFlags(addMaskFlags(command));
  addSolverFlags(addPopulationFlags(addTargetFlags(addSeamFlags(command, 'none'), FLAT_TARGETS)));
  addExamples(command, [
    ['flatten face.obj -o face-uv.obj', 'preserve area'],
    ['flatten face.obj -o face.glb --weights nose.txt --unit-square', 'give the nose more of a texture'],
    ['flatten face.obj -o disk.obj --target disk', 'map it onto a disk'],
    [
      'flatten scan.ply -o map.ply --value quality --flat --json',
      'lay a scan flat by one of its own properties',
    ],
  ]);
}
