import type { FigureOptions as Drawing } from '../figure/figure.ts';
import type { RasterOptions } from '../io/figure/rasterize.ts';
import type { Uvs } from '../io/writing/apply-map.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { oneOf } from '../messages.ts';
import { named, type OptionNames, unknownOptions, warnOnConsole } from './option-names.ts';

export interface FigureOptions extends Drawing, Pick<RasterOptions, 'width' | 'fonts'> {
  /** Told of whatever the figure leaves out. Default: the console. */
  onWarning?: (warning: string) => void;
}

const FIGURE_OPTIONS: OptionNames<FigureOptions> = named(
  'data outlines underlay palette range threshold units meshUnits title names width fonts onWarning',
);

/**
 * The contents of an SVG or PNG file that shows a flat map with its data: values with a colour bar, or labels with their
 * borders and names, and a key to the areas.
 * @example
 * await writeFile('thickness.png', await writeFigure(cortex, map, 'png', { data: thickness, units: 'mm' }));
 */
export async function writeFigure(
  mesh: Mesh,
  map: Uvs,
  format: 'svg' | 'png',
  options: FigureOptions = {},
): Promise<Uint8Array> {
  const { width, fonts, onWarning = warnOnConsole } = options;
  const warnings = unknownOptions('writeFigure', options, FIGURE_OPTIONS);
  oneOf('format', format, ['svg', 'png']);
  const { encodeFigure } = await import('../figure/figure.ts');
  const bytes = await encodeFigure(mesh, map, format, options, { width, fonts, warnings });
  for (const warning of warnings) onWarning(warning);
  return bytes;
}
