import type { Command } from 'commander';
import type { RemeshOptions } from '../../api/remesh.ts';
import type { AssetOptions, AtlasSettings } from '../../atlas/types.ts';
import { FLAT_TARGETS, type Iteration, type Population, type Settings } from '../../flatten/types.ts';
import { OUTPUT_FORMATS } from '../../io/mesh-file.ts';
import { counted, invalidOption, percent } from '../../messages.ts';
import type { RemeshReport, RemeshSettings } from '../../remesh/types.ts';
import { addMeshAction, type MeshFlags } from '../batch.ts';
import { outputFormat } from '../files/output.ts';
import { addDataFlags, addMaskFlags, type DataFlags } from '../flags/data-flags.ts';
import * as shared from '../flags/flags.ts';
import { addPopulationFlags } from '../flags/population-flags.ts';
import { parseCount, parseDistance, parseFraction, refuseValue } from '../flags/values.ts';
import type { Job, Outcome } from '../job.ts';

const FLATTEN_SHARE = 0.3;
/** Each of these sets the size of the new mesh. */
const SIZES = ['vertices', 'triangles', 'edgeLength', 'deviation', 'grid'] as const;
/** The command does not hand the map out, so one that only seeds the new vertices need not be exact. */
const SEEDING_TOLERANCE = 0.3;
/** The formats that can hold materials and textures. */
const LOOK_FORMATS = ['obj', 'glb'] as const;

interface RemeshFlags
  extends MeshFlags,
    DataFlags,
    Omit<Settings, 'pins' | 'target'>,
    Omit<RemeshSettings, keyof Population>,
    Pick<AssetOptions, 'textureFormat' | 'textureQuality' | 'mergeMaterials'>,
    Pick<AtlasSettings, 'size' | 'padding'> {
  like?: string;
  unwrap?: boolean;
}

function parseGrid(text: string): number[] {
  const counts = /^\s*(\d+)\s*[x×,]\s*(\d+)\s*$/i.exec(text)?.slice(1).map(Number);
  if (counts?.every((count) => count > 0)) return counts;
  return refuseValue('the columns and rows of quads, such as 128x64');
}

/** The library checks a share. */
const parseCountOrShare = (text: string): number | string => (text.endsWith('%') ? text : parseCount(text));

function summarize(report: RemeshReport, hasQuads: boolean): string {
  const { vertices, triangles, meanSmallestAngle, lostDetail, like } = report;
  const faces = hasQuads
    ? counted(triangles / 2, 'quad')
    : `${counted(triangles, 'triangle')}, mean smallest angle ${meanSmallestAngle.toFixed(1)} degrees`;
  const agreement = like ? `, and ${percent(like.distance)} of the radius from the earlier mesh` : '';
  return `${counted(vertices, 'vertex', 'vertices')}, ${faces}, within ${percent(lostDetail)} of the diagonal${agreement}`;
}

function checkFlags(flags: RemeshFlags): void {
  const { target, unwrap, size, padding } = flags;
  if (flags.like === undefined && SIZES.every((name) => flags[name] === undefined)) {
    const others =
      target === 'rectangle' || target === 'tube' ? '--grid' : '--triangles, --edge-length or --deviation';
    const other = target === 'sphere' ? '' : `, or else ${others}`;
    throw invalidOption(`option '--vertices <n>' is required: how many vertices the new mesh has${other}`);
  }
  if (!unwrap && (size ?? padding) !== undefined)
    throw invalidOption('--size and --padding are of the baked textures; add --unwrap');
}

async function remeshFile(job: Job, path: string, flags: RemeshFlags): Promise<Outcome> {
  const { output, lattice, keepBoundary, target, aspect, corners, size, padding } = flags;
  checkFlags(flags);
  const format = outputFormat(output, flags.unwrap ? LOOK_FORMATS : OUTPUT_FORMATS);
  const { readMeshInput, readModel } = await import('../files/mesh-input.ts');
  const { mapAndRemesh, remeshUnmapped } = await import('../../api/remesh.ts');
  const { assetOutcome, meshOutcome } = await import('../files/mesh-output.ts');
  const input = await readMeshInput(job, path, flags);
  const { autoSize } = await import('../../atlas/settings.ts');
  // Only the JSON report shows the map of a deviation, unless something is asked of that map.
  const isMapped =
    flags.deviation === undefined || flags.json || flags.like || target || aspect || corners || input.pins;
  const share = isMapped ? FLATTEN_SHARE : 0;
  job.progress.flattenShare = share;
  const options = {
    ...shared.settingsOf(flags),
    ...input.population,
    data: input.data,
    like: flags.like === undefined ? undefined : await readModel(job, flags.like),
    ...Object.fromEntries(SIZES.map((name) => [name, flags[name]])),
    ...{ lattice, keepBoundary, target, pins: input.pins },
    unwrap: flags.unwrap && { size: size === 'auto' ? autoSize(input.mesh.asset) : size, padding },
    onIteration: (iteration: Iteration): void => job.progress.step(iteration),
    onProgress: (fraction: number): void => job.progress.show('remeshing', share + (1 - share) * fraction),
  } as Partial<RemeshOptions>;
  const { mesh, report, data } = await input.solve(() =>
    isMapped ? mapAndRemesh(input.mesh, options, SEEDING_TOLERANCE) : remeshUnmapped(input.mesh, options),
  );
  // On stdout an OBJ can have no files beside it, and goes on naming the old ones. Most formats have no place for normals.
  const hasLook = flags.unwrap || format === 'glb' || (format === 'obj' && output !== '-');
  const plain = /^(obj|ply)$/.test(format) ? mesh : { ...mesh, normals: undefined, normalIndices: undefined };
  const outcome = await (hasLook
    ? assetOutcome(output, mesh, report, flags)
    : meshOutcome(output, format, plain, report, { data }));
  return { ...outcome, summary: summarize(report, mesh.faceStarts !== undefined) };
}

export function addRemeshCommand(program: Command): void {
  const command = program
    .command('remesh')
    .summary('resample a mesh with well-shaped triangles, finer where asked')
    .description(
      'Resample a mesh with well-shaped triangles, so that the density of vertices follows the population.',
    );
  addMeshAction(command, OUTPUT_FORMATS, remeshFile);
  const counts = { vertices: parseCountOrShare, triangles: parseCountOrShare };
  const values = { ...counts, 'edge-length': parseDistance, deviation: parseFraction, grid: parseGrid };
  shared.addFlags(command.optionsGroup('New mesh (give one of the first six):'), values, {
    '--vertices <n>': 'how many vertices it has, or a share of the old, such as 50%',
    '--triangles <n>': 'how many triangles it has, or a share of the old',
    '--edge-length <length>': "how long its edges are, in the mesh's units",
    '--deviation <share>': 'as few vertices as stay within this share of the diagonal',
    '--grid <columns>x<rows>': 'regular quads, from a map onto a rectangle of their aspect, or round a tube',
    '--like <mesh>':
      "an earlier subject's grid or icosahedron: the same one, with its vertices at the like places",
    '--keep-boundary': "leave the boundary's vertices as they are, so that tiles still meet",
    '--lattice': "stop at the paper's lattice, which is even but stretched",
    '--unwrap': 'give it fresh UVs, and bake the old colours and a normal map onto them',
  });
  addDataFlags(addMaskFlags(shared.allowOneOf(command, SIZES)));
  shared.addSolverFlags(
    addPopulationFlags(shared.addTargetFlags(shared.addTextureFlags(command), [...FLAT_TARGETS, 'sphere'])),
    '0.3, or 0.04 for a lattice, a grid or a sphere',
  );
  shared.addExamples(command, {
    'even triangles': 'remesh face.obj -o even.obj --vertices 5000',
    'more of them on the nose': 'remesh face.obj -o nose.obj --vertices 5000 --weights nose.txt',
    'half as many, with the same boundary': 'remesh face.obj -o half.stl --triangles 50% --keep-boundary',
    'as few as keep the shape': 'remesh face.obj -o fewest.glb --deviation 0.1%',
    'a light asset that looks like the scan': 'remesh scan.ply -o scan.glb --vertices 2000 --unwrap',
    'the same quads for every face': 'remesh face.obj -o grid.obj --target rectangle --grid 128x64',
    'the same triangles for every cortex':
      'remesh cortex.surf.gii -o ico.gii --target sphere --vertices 10242',
  });
}
