import { encodeFigure } from '../../figure/figure.ts';
import type { FlatMap } from '../../flatten/types.ts';
import type { SurfaceData } from '../../io/data/surface-data.ts';
import { paletteNamed } from '../../io/figure/palettes.ts';
import { invalidOption } from '../../messages.ts';
import type { DataFlags, FigureFlags } from '../flags/data-flags.ts';
import type { Written } from '../job.ts';
import { readNamedData } from './data-input.ts';
import type { MeshInput } from './mesh-input.ts';

/** Reads and checks what a figure needs before any time is spent on its map, and gives a function that draws that. */
export async function prepareFigure(
  input: MeshInput,
  format: 'svg' | 'png',
  flags: FigureFlags,
): Promise<(map: FlatMap) => Promise<Written>> {
  const { job, mesh, data } = input;
  if (data.length > 1)
    throw invalidOption('a figure shows one --data; give labels to draw over it as --outlines');
  if (flags.palette !== undefined) paletteNamed(flags.palette);
  const read = async (name: string | undefined, kind: DataFlags['kind']): Promise<SurfaceData | undefined> =>
    name === undefined ? undefined : readNamedData(input, name, { kind });
  const outlines = await read(flags.outlines, 'labels');
  const underlay = flags.underlay === 'curvature' ? 'curvature' : await read(flags.underlay, 'values');
  const fonts = flags.font === undefined ? undefined : [await job.read(flags.font)];
  return async (map) => {
    const warnings: string[] = [];
    const options = { ...flags, data: data[0], outlines, underlay } as const;
    const contents = await encodeFigure(mesh, map, format, options, { width: flags.width, fonts, warnings });
    return { contents, report: { ...map.report, warnings: [...map.report.warnings, ...warnings] } };
  };
}
