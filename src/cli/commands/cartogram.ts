import { type Command, Option } from 'commander';
import type { CartogramOptions } from '../../api/cartogram.ts';
import { formatError, STAGE_LABELS } from '../../cartogram/draw/legend.ts';
import {
  type CartogramReport,
  type CartogramStage,
  DEFAULT_TOLERANCE,
  PROJECTIONS,
} from '../../cartogram/types.ts';
import { drain } from '../../support/drain.ts';
import { counted, quote } from '../../support/messages.ts';
import { outputFormat } from '../files/output.ts';
import { addExamples, addOutputFlags, addTableFlags, parseFraction } from '../flags/flags.ts';
import { type Job, type JobFlags, type Outcome, runJob } from '../job.ts';

const FORMATS = ['geojson', 'json', 'svg'] as const;
/** How far along each stage puts the progress bar at its end. */
const PROGRESS: Record<CartogramStage, number> = { initial: 0.1, resize: 0.5, refine: 0.85, fit: 0.95 };

interface CartogramFlags extends JobFlags, Omit<CartogramOptions, 'name' | 'table' | 'values' | 'signal'> {
  encoding?: string;
}

function summarize({ regions, value, property, key, projection, errorMax }: CartogramReport): string {
  const join = property === null || key === null ? '' : ` (${quote(key)} joined to ${quote(property)})`;
  const projected = projection === 'none' || projection === 'screen' ? '' : `, ${projection} projection`;
  return `${counted(regions, 'region')} by ${quote(value ?? '')}${join}${projected}, worst area error ${formatError(errorMax)}`;
}

async function cartogramFile(
  job: Job,
  mapPath: string,
  tablePath: string | undefined,
  flags: CartogramFlags,
): Promise<Outcome> {
  const format = outputFormat(flags.output, FORMATS);
  const [{ cartogramSteps }, { readMap }, { readTable }, { cartogramSvg }] = await Promise.all([
    import('../../api/cartogram.ts'),
    import('../../io/map/read-map.ts'),
    import('../../io/table/read-table.ts'),
    import('../../cartogram/draw/svg.ts'),
  ]);
  const mapWarnings: string[] = [];
  const map = readMap(await job.read(mapPath), mapPath, mapWarnings);
  job.warn(...mapWarnings);
  const table = tablePath === undefined ? undefined : readTable(await job.read(tablePath), tablePath, flags);
  let reached = 0;
  const result = await drain(
    cartogramSteps(map, { ...flags, name: mapPath, table }),
    ({ stage, step, error }) => {
      reached += Math.max(0, PROGRESS[stage] - reached) / 4;
      job.progress.show(
        STAGE_LABELS[stage].toLowerCase(),
        reached,
        `, step ${step}, worst area error ${formatError(error)}`,
      );
    },
  );
  const contents = format === 'svg' ? cartogramSvg(result) : `${JSON.stringify(result.geojson)}\n`;
  return { contents, report: result.report, summary: summarize(result.report) };
}

export function addCartogramCommand(program: Command): void {
  const command = program
    .command('cartogram')
    .summary("resize a map's regions by their values")
    .description("Redraw a map so that each region's area is proportional to its value. Borders never cross.")
    .argument('<map>', 'a GeoJSON or TopoJSON file, in degrees or projected')
    .argument('[table]', 'a CSV or TSV file of values (default: they are a property of the features)')
    .action((map: string, table: string | undefined, flags: CartogramFlags) =>
      runJob(flags, (job) => cartogramFile(job, map, table, flags)),
    );
  addOutputFlags(command, FORMATS)
    .optionsGroup('Values (each is found by itself when only one choice fits):')
    .option('--property <name>', "the feature property that the table's keys refer to")
    .option('--key <column>', "the table's column of keys")
    .option('--value <column>', 'the column, or without a table the property, that holds the values')
    .option('--density', "values are percentages or other densities: they multiply each region's area");
  addTableFlags(command)
    .optionsGroup('Map:')
    .option('--object <name>', 'the TopoJSON object (default: the one with the most regions)')
    .addOption(
      new Option('--projection <name>', '"none" and "screen" for a flat map with y up and y down').choices(
        PROJECTIONS,
      ),
    )
    .option(
      '--tolerance <error>',
      `area error allowed to any region (default: ${DEFAULT_TOLERANCE})`,
      parseFraction,
    );
  addExamples(command, [
    ['cartogram states.geojson population.csv -o states.svg', 'size regions by a table'],
    [
      'cartogram world.topojson --value gdp -o world.geojson --json',
      'size them by one of their own properties',
    ],
    [
      'cartogram states.geojson votes.csv --value share --density -o share.svg',
      'swell and shrink them by a percentage',
    ],
  ]);
}
