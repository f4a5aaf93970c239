import { parse } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CartogramOptions } from '../../api/cartogram.ts';
import type { Where } from '../../cartogram/data/where.ts';
import { formatError, STAGE_LABELS } from '../../cartogram/draw/legend.ts';
import type { SvgOptions } from '../../cartogram/draw/svg.ts';
import type { MapLayer } from '../../cartogram/types.ts';
import {
  type CartogramReport,
  type CartogramStage,
  DEFAULT_TOLERANCE,
  MISSING_MODES,
  PROJECTIONS,
} from '../../cartogram/types.ts';
import { EquimapError } from '../../errors.ts';
import type { MapSource } from '../../io/map/read-map.ts';
import type { LoadTableOptions } from '../../io/table/load-table.ts';
import type { NamedBytes } from '../../support/bytes.ts';
import { drain } from '../../support/drain.ts';
import { counted, quote, quoteAll } from '../../support/messages.ts';
import { outputFormat } from '../files/output.ts';
import { addExamples, addOutputFlags, addTableFlags, parseFraction } from '../flags/flags.ts';
import { type Job, type JobFlags, type Outcome, runJob } from '../job.ts';

const FORMATS = ['geojson', 'json', 'svg'] as const;
/** How far along each stage puts the progress bar at its end. */
const PROGRESS: Record<CartogramStage, number> = { initial: 0.1, resize: 0.5, refine: 0.85, fit: 0.95 };

interface CartogramFlags
  extends JobFlags,
    SvgOptions,
    LoadTableOptions,
    Omit<CartogramOptions, 'name' | 'table' | 'values' | 'overlays' | 'signal'> {
  overlay?: string[];
  degrees?: boolean;
}

function parseCondition(text: string, earlier: Where = {}): Where {
  const [, column, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (column === undefined)
    throw new InvalidArgumentError('It must be a column and its value, such as Year=2021.');
  if (Object.hasOwn(earlier, column))
    throw new InvalidArgumentError('That column has been given a value already.');
  return { ...earlier, [column]: value };
}

function summarize({ regions, value, property, key, projection, errorMax }: CartogramReport): string {
  const join = property === null || key === null ? '' : ` (${quote(key)} joined to ${quote(property)})`;
  const projected = projection === 'none' || projection === 'screen' ? '' : `, ${projection} projection`;
  return `${counted(regions, 'region')} by ${quote(value ?? '')}${join}${projected}, worst area error ${formatError(errorMax)}`;
}

/** GeoJSON holds one layer, so each other goes beside it: map.geojson gets map.towns.geojson. */
function layerFiles(output: string, layers: MapLayer[]): NamedBytes[] {
  const { name: stem, ext } = parse(output);
  const names = new Set<string>();
  return layers.map(({ name, geojson }, l) => {
    const safe = name.replace(/[^\p{L}\d_-]+/gu, '-');
    const unique = names.has(safe.toLowerCase()) ? `${safe}.${l + 1}` : safe;
    names.add(safe.toLowerCase());
    return {
      name: `${stem}.${unique}${ext}`,
      bytes: new TextEncoder().encode(`${JSON.stringify(geojson)}\n`),
    };
  });
}

async function cartogramFile(
  job: Job,
  mapPath: string,
  tablePath: string | undefined,
  flags: CartogramFlags,
): Promise<Outcome> {
  const format = outputFormat(flags.output, FORMATS);
  if (flags.degrees && format === 'svg')
    throw new EquimapError('INVALID_OPTION', '--degrees is for GeoJSON; a picture is always flat');
  const [{ cartogramSteps }, { loadMap }, { loadTable }, { cartogramDegrees, flatMapError }] =
    await Promise.all([
      import('../../cartogram/cartogram.ts'),
      import('../../io/map/read-map.ts'),
      import('../../io/table/load-table.ts'),
      import('../../cartogram/globe/degrees.ts'),
    ]);
  const warnings: string[] = [];
  const mapAt = async (path: string): Promise<MapSource> =>
    loadMap(await job.read(path), path, { encoding: flags.encoding, warnings });
  const map = await mapAt(mapPath);
  const overlays = new Map<string, MapSource>();
  for (const path of flags.overlay ?? []) overlays.set(path, await mapAt(path));
  job.warn(...warnings);
  const table =
    tablePath === undefined ? undefined : await loadTable(await job.read(tablePath), tablePath, flags);
  let reached = 0;
  const result = await drain(
    cartogramSteps(map, { ...flags, name: mapPath, table, overlays: Object.fromEntries(overlays) }),
    ({ stage, step, error, projection }) => {
      if (flags.degrees && (projection === 'none' || projection === 'screen')) throw flatMapError(mapPath);
      reached += Math.max(0, PROGRESS[stage] - reached) / 4;
      job.progress.show(
        STAGE_LABELS[stage].toLowerCase(),
        reached,
        `, step ${step}, worst area error ${formatError(error)}`,
      );
    },
  );
  const { report } = result;
  if (format === 'svg') {
    const { cartogramSvg } = await import('../../cartogram/draw/svg.ts');
    return { contents: cartogramSvg(result, flags), report, summary: summarize(report) };
  }
  const {
    geojson,
    layers = [],
    warnings: more,
  } = flags.degrees ? cartogramDegrees(result) : { ...result, warnings: [] };
  job.warn(...more);
  const unused = (['title', 'credit', 'color', 'label'] as const).filter((flag) => flags[flag] !== undefined);
  if (unused.length > 0)
    job.warn(
      `only a picture shows ${unused.map((flag) => `--${flag}`).join(', ')}; end the output's name in .svg`,
    );
  const companions = layerFiles(flags.output, layers);
  const beside =
    companions.length > 0 && flags.output !== '-'
      ? `, with ${quoteAll(companions.map(({ name }) => name))}`
      : '';
  return {
    contents: `${JSON.stringify(geojson)}\n`,
    companions,
    report,
    summary: summarize(report) + beside,
  };
}

export function addCartogramCommand(program: Command): void {
  const command = program
    .command('cartogram')
    .summary("resize a map's regions by their values")
    .description("Redraw a map so that each region's area is proportional to its value. Borders never cross.")
    .argument('<map>', 'a GeoJSON or TopoJSON file or a zipped shapefile, in degrees or projected')
    .argument(
      '[table]',
      'a CSV, TSV, XLSX or JSON file of values (default: they are a property of the features)',
    )
    .action((map: string, table: string | undefined, flags: CartogramFlags) =>
      runJob(flags, (job) => cartogramFile(job, map, table, flags)),
    );
  addOutputFlags(command, FORMATS)
    .option('--degrees', 'write GeoJSON in longitudes and latitudes (default: planar)')
    .optionsGroup('Values (each is found by itself when only one choice fits):')
    .option('--property <name>', "the feature property that the table's keys refer to")
    .option('--key <column>', "the table's column of keys, or two, as in STATE+COUNTY")
    .option('--value <column>', 'the column, or without a table the property, that holds the values')
    .option('--density', "values are percentages or other densities: they multiply each region's area")
    .option('--where <column=value>', 'take only such rows, as in Year=2021; may be repeated', parseCondition)
    .addOption(
      new Option('--missing <what>', 'what becomes of a region with no value (default: keep)').choices(
        MISSING_MODES,
      ),
    )
    .option('--sheet <name>', "the workbook's sheet (default: the one with the most numbers)");
  addTableFlags(command)
    .optionsGroup('Map:')
    .option(
      '--object <name>',
      'the TopoJSON object or shapefile to size (default: the one with the most regions)',
    )
    .option('--layers <names>', 'its other objects to move along, with commas, or "none"', (text) =>
      text === 'none' ? [] : text.split(','),
    )
    .option(
      '--overlay <file>',
      'borders or towns to move along; may be repeated',
      (path, earlier: string[] = []) => [...earlier, path],
    )
    .addOption(
      new Option('--projection <name>', '"none" and "screen" for a flat map with y up and y down').choices(
        PROJECTIONS,
      ),
    )
    .option(
      '--tolerance <error>',
      `area error allowed to any region (default: ${DEFAULT_TOLERANCE})`,
      parseFraction,
    )
    .optionsGroup('Picture:')
    .option('--title <text>', 'the title (default: what the values are)')
    .option('--credit <text>', 'small print at the foot, for the source of the data')
    .option('--color <column>', 'colour by these numbers or categories, with a legend')
    .option('--label <column>', "label with these texts (default: a column Label, or the regions' names)")
    .option('--no-labels', 'write nothing on the regions')
    .option('--no-insets', 'leave far islands where they are');
  addExamples(command, [
    ['cartogram states.geojson population.csv -o states.svg', 'size regions by a table'],
    [
      'cartogram world.zip co2.csv --where Year=2021 --missing drop -o co2.svg',
      'take one year, and only the regions that have a value',
    ],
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
