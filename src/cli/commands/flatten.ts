import type { Command } from 'commander';
import type { SeamSettings } from '../../atlas/types.ts';
import { FLAT_TARGETS, type FlatMap, type Quality, type Settings } from '../../flatten/types.ts';
import { OUTPUT_FORMATS } from '../../io/mesh-file.ts';
import { faceCount } from '../../mesh/mesh.ts';
import { counted, invalidOption, percent } from '../../messages.ts';
import { drain } from '../../support/drain.ts';
import { addMeshAction, type MeshFlags } from '../batch.ts';
import { outputFormat } from '../files/output.ts';
import type { DataFlags, FigureFlags } from '../flags/data-flags.ts';
import { addDataFlags, addFigureFlags, addMaskFlags, hasFigureFlags } from '../flags/data-flags.ts';
import { addExamples, addSeamFlags, addSolverFlags, addTargetFlags, settingsOf } from '../flags/flags.ts';
import { addPopulationFlags } from '../flags/population-flags.ts';
import { parseAngle } from '../flags/values.ts';
import type { Job, Outcome, Written } from '../job.ts';

interface FlattenFlags extends MeshFlags, DataFlags, FigureFlags, Omit<Settings, 'pins'>, SeamSettings {
  unitSquare?: boolean;
  flat?: boolean;
  keepVertices?: boolean;
}

const FORMATS = [...OUTPUT_FORMATS, 'svg', 'png'] as const;

export function summarize(faces: number, quality: Omit<Quality, 'crossings'>): string {
  const error = `99% within ${percent(quality.errorP99)} of their target area`;
  const stretch = `median stretch ${quality.stretchMedian.toFixed(2)} (${quality.areaStretchMedian.toFixed(2)} by area)`;
  return `${counted(faces, 'face')}, ${error}, ${stretch}, ${counted(quality.flips, 'flip')}`;
}

async function flattenFile(job: Job, path: string, flags: FlattenFlags): Promise<Outcome> {
  const { output, flat, keepVertices, target = 'free', stretch } = flags;
  // A fixed target lies in the unit square as it is.
  const unitSquare = flags.unitSquare && target === 'free';
  if (unitSquare && flags.pins !== undefined)
    throw invalidOption('--unit-square would move the pins; give them in the unit square and leave it out');
  const format = outputFormat(output, FORMATS);
  const { readMeshInput } = await import('../files/mesh-input.ts');
  const { flattenSteps } = await import('../../api/flatten.ts');
  const { meshOutcome } = await import('../files/mesh-output.ts');
  const input = await readMeshInput(job, path, flags);
  const { mesh, population, data, pins, solve } = input;
  let write: (map: FlatMap) => Promise<Written>;
  if (format === 'svg' || format === 'png')
    write = await (await import('../files/figure-output.ts')).prepareFigure(input, format, flags);
  else {
    if (hasFigureFlags(flags))
      job.warn("the figure's flags were not used; end the output's name in .svg or .png");
    const options = { unitSquare, flat, keepVertices, data };
    write = (map) => meshOutcome(output, format, mesh, map.report, { ...options, map });
  }
  // The cuts of a flat map that has every face come as UV seams.
  const seams = flags.seams ?? (flags.cutsFrom !== undefined && mesh.uvs ? 'keep' : undefined);
  const options = { ...settingsOf(flags), ...population, target, pins, seams, stretch };
  const map = await solve(() =>
    drain(flattenSteps(mesh, options), (iteration) => job.progress.step(iteration)),
  );
  return { ...(await write(map)), summary: summarize(faceCount(mesh), map.report) };
}

export function addFlattenCommand(program: Command): void {
  const command = program
    .command('flatten')
    .summary('give a mesh UVs in which area follows a population')
    .description(
      "Flatten a mesh so that each face's area is proportional to its population, and write it with UVs.",
    );
  addMeshAction(command, FORMATS, flattenFile)
    .option('--unit-square', "fit the UVs to the unit square (default: the mesh's units)")
    .option('--turn <degrees>', 'turn the map anticlockwise from upright', parseAngle)
    .option('--flat', 'write the flat map as the geometry too')
    .option(
      '--keep-vertices',
      'give each vertex one place, and leave out the faces along the cuts (default: with a mask, for GIFTI and FreeSurfer)',
    )
    .option('--no-keep-vertices', 'keep every face, and copy the vertices along the cuts');
  addFigureFlags(addDataFlags(addMaskFlags(command)));
  addSolverFlags(addPopulationFlags(addTargetFlags(addSeamFlags(command, 'none'), FLAT_TARGETS)));
  addExamples(command, {
    'preserve area': 'flatten face.obj -o face-uv.obj',
    'give the nose more of a texture': 'flatten face.obj -o face.glb --weights nose.txt --unit-square',
    'draw data on a flat map':
      'flatten cortex.surf.gii --mask lobes.label.gii --without wall --seams auto --data thickness.shape.gii -o thickness.png',
    'map it onto a disk': 'flatten face.obj -o disk.obj --target disk',
    'lay a scan flat by one of its own properties':
      'flatten scan.ply -o map.ply --value quality --flat --json',
  });
}
