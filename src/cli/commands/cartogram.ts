import { parse } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import type { CartogramOptions } from '../../api/cartogram.ts';
import type { SeriesIteration } from '../../cartogram/cartogram.ts';
import { formatError, STAGE_LABELS } from '../../cartogram/draw/legend.ts';
import type { SvgOptions } from '../../cartogram/draw/svg.ts';
import * as types from '../../cartogram/types.ts';
import type { RasterOptions } from '../../io/figure/rasterize.ts';
import type { MapSource } from '../../io/map/read-map.ts';
import type { LoadTableOptions } from '../../io/table/load-table.ts';
import { readNumeral } from '../../io/text/numerals.ts';
import { counted, invalidOption, quote, quoteAll } from '../../messages.ts';
import { type NamedBytes, toUtf8 } from '../../support/bytes.ts';
import { drain } from '../../support/drain.ts';
import { Output, outputFormat } from '../files/output.ts';
import { addExamples, addFlags, addOutputFlags, addTableFlags, type Values } from '../flags/flags.ts';
import { parseFraction, repeated } from '../flags/values.ts';
import { type Job, type JobFlags, type Outcome, runJob } from '../job.ts';

const FORMATS = ['geojson', 'json', 'svg', 'png', 'gif'] as const;
type Format = (typeof FORMATS)[number];

// The other commands start without these.
const loadEngine = () => import('../../engine/cartogram-engine.ts');
const loadRenderer = () => import('../../io/figure/rasterize.ts');

/** How far along each stage puts the progress bar at its end. */
const PROGRESS: Record<types.CartogramStage, number> = { initial: 0.1, resize: 0.5, refine: 0.85, fit: 0.95 };

interface CartogramFlags
  extends JobFlags,
    SvgOptions,
    types.SeriesOptions,
    LoadTableOptions,
    Omit<CartogramOptions, 'name' | 'table' | 'values' | 'overlays' | 'signal'> {
  overlay?: string[];
  degrees?: boolean;
  width?: number;
  font?: string[];
}

function parseCondition(text: string, earlier: types.Where = {}): types.Where {
  const [, column, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (column === undefined)
    throw new InvalidArgumentError('It must be a column and its value, such as Year=2021.');
  if (Object.hasOwn(earlier, column))
    throw new InvalidArgumentError('That column has been given a value already.');
  return { ...earlier, [column]: value };
}

function parseBreaks(text: string): number[] {
  const breaks = text.split(',').map((cell) => readNumeral(cell.trim())?.point ?? Number.NaN);
  if (breaks.every((limit, k) => limit > (breaks[k - 1] ?? -Infinity))) return breaks;
  throw new InvalidArgumentError(
    'They must be rising numbers with commas between them, such as 500,20k,1.5M.',
  );
}

const VALUES: Values = {
  where: parseCondition,
  missing: types.MISSING_MODES,
  years: (text) => text.split(','),
  layers: (text) => (text === 'none' ? [] : text.split(',')),
  overlay: repeated,
  projection: types.PROJECTIONS,
  tolerance: parseFraction,
  breaks: parseBreaks,
  width: Number,
  font: repeated,
};

function summarize({ regions, value, property, key, projection, errorMax }: types.CartogramReport): string {
  const join = property === null || key === null ? '' : ` (${quote(key)} joined to ${quote(property)})`;
  const projected = projection === 'none' || projection === 'screen' ? '' : `, ${projection} projection`;
  return `${counted(regions, 'region')} by ${quote(value ?? '')}${join}${projected}, worst area error ${formatError(errorMax)}`;
}

/** Names for files beside `output`: map.geojson gets map.towns.geojson, or map.1950.geojson. No two are alike. */
function namesBeside(output: string, labels: string[]): string[] {
  const { name: stem, ext } = parse(output);
  const taken = new Set<string>();
  return labels.map((label, l) => {
    const safe = label.replace(/[^\p{L}\d_-]+/gu, '-');
    const unique = taken.has(safe.toLowerCase()) ? `${safe}.${l + 1}` : safe;
    taken.add(safe.toLowerCase());
    return `${stem}.${unique}${ext}`;
  });
}

/** Refuses the flags that cannot go together, and warns of those that this format has no use for. */
function checkFlags(job: Job, format: Format, flags: CartogramFlags): void {
  const isSeries = flags.series !== undefined;
  const isPicture = !format.endsWith('json');
  if (flags.degrees && isPicture) throw invalidOption('--degrees is for GeoJSON; a picture is always flat');
  if (!isSeries && (format === 'gif' || flags.years))
    throw invalidOption(`${flags.years ? '--years' : 'a GIF'} needs a series; add --series Year`);
  if (isSeries && format !== 'gif' && !new Output(flags.output).isFile)
    throw invalidOption('a series is a file for each year, so the output must name a file');
  const warnOf = (names: (keyof CartogramFlags)[], what: string, ending: string): void => {
    const given = names.filter((flag) => flags[flag] !== undefined).map((flag) => `--${flag}`);
    if (given.length > 0) job.warn(`only ${what} ${given.join(', ')}; end the output's name in ${ending}`);
  };
  if (!isPicture)
    warnOf(['title', 'credit', 'color', 'label', 'palette', 'breaks'], 'a picture shows', '.svg');
  if (!isPicture || format === 'svg') warnOf(['width', 'font'], 'pixels need', '.png');
}

/** One cartogram's file, and then those of its layers, since GeoJSON holds only one. */
async function filesOf(
  job: Job,
  cartogram: types.Cartogram,
  name: string,
  format: Format,
  flags: CartogramFlags & RasterOptions,
): Promise<NamedBytes[]> {
  const { cartogramDegrees, cartogramSvg } = await loadEngine();
  if (format === 'svg' || format === 'png') {
    const svg = cartogramSvg(cartogram, flags);
    return [
      { name, bytes: format === 'svg' ? toUtf8(svg) : await (await loadRenderer()).svgToPng(svg, flags) },
    ];
  }
  const result = flags.degrees ? cartogramDegrees(cartogram) : { ...cartogram, warnings: [] };
  job.warn(...result.warnings);
  const { layers = [] } = result;
  const labels = layers.map((layer) => layer.name);
  const names = [name, ...namesBeside(name, labels)];
  return [result, ...layers].map(({ geojson }, m) => ({
    name: names[m],
    bytes: toUtf8(`${JSON.stringify(geojson)}\n`),
  }));
}

async function cartogramFile(
  job: Job,
  mapPath: string,
  tablePath: string | undefined,
  flags: CartogramFlags,
): Promise<Outcome> {
  const format = outputFormat(flags.output, FORMATS);
  checkFlags(job, format, flags);
  const engine = await loadEngine();
  const warnings: string[] = [];
  const mapAt = async (path: string): Promise<MapSource> =>
    engine.loadMap(await job.read(path), path, { encoding: flags.encoding, warnings });
  const map = await mapAt(mapPath);
  const overlays: Record<string, MapSource> = Object.create(null);
  for (const path of flags.overlay ?? []) overlays[path] = await mapAt(path);
  const table =
    tablePath === undefined ? undefined : await engine.loadTable(await job.read(tablePath), tablePath, flags);
  const drawing = { ...flags, warnings, fonts: await Promise.all((flags.font ?? []).map(job.read)) };
  if (format === 'png' || format === 'gif') (await loadRenderer()).checkRasterOptions(drawing);

  const options = { ...flags, name: mapPath, table, overlays };
  let reached = 0;
  const show = (iteration: types.CartogramIteration & Partial<SeriesIteration>): void => {
    const { stage, step, error, projection, time, index = 0, count = 1 } = iteration;
    if (flags.degrees && (projection === 'none' || projection === 'screen'))
      throw engine.flatMapError(mapPath);
    reached = step === 0 ? 0 : reached + Math.max(0, PROGRESS[stage] - reached) / 4;
    const detail = `, step ${step}, worst area error ${formatError(error)}`;
    job.progress.show(time ?? STAGE_LABELS[stage].toLowerCase(), (index + reached) / count, detail);
  };
  const isSeries = flags.series !== undefined;
  const sizing = await engine.openSizing(map, options, isSeries);
  const years = isSeries ? await drain(sizing.series(), show) : [await drain(sizing.steps(), show)];

  const times = years.map(({ time = '' }) => time);
  const names = isSeries ? namesBeside(flags.output, times) : [flags.output];
  const files: NamedBytes[] = [];
  if (format === 'gif') {
    job.progress.show('drawing');
    const { svgsToGif } = await loadRenderer();
    files.push({ name: flags.output, bytes: await svgsToGif(engine.animationFrames(years, flags), drawing) });
  }
  for (const [y, cartogram] of format === 'gif' ? [] : years.entries()) {
    job.progress.show('drawing', y / years.length);
    files.push(...(await filesOf(job, cartogram, names[y], format, drawing)));
  }
  if (!format.endsWith('json')) warnings.push(...engine.omissionWarnings(years[0], flags.insets ?? true));
  job.warn(...warnings);
  const report = isSeries ? engine.seriesReport(years) : years[0].report;
  const main = isSeries && format !== 'gif' ? undefined : files.shift();
  const listed =
    files.length > 3 && isSeries
      ? `${quote(files[0].name)} to ${quote(names[names.length - 1])}`
      : quoteAll(files.map(({ name }) => name));
  const beside = files.length > 0 && flags.output !== '-' ? `, ${main ? 'with' : 'as'} ${listed}` : '';
  const summary = (isSeries ? `${counted(years.length, 'map')} of ` : '') + summarize(report) + beside;
  return { contents: main?.bytes, companions: files, report, summary };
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
  addOutputFlags(command, FORMATS).option(
    '--degrees',
    'write GeoJSON in longitudes and latitudes (default: planar)',
  );
  addFlags(command.optionsGroup('Values (each is found by itself when only one choice fits):'), VALUES, {
    '--property <name>': "the feature property that the table's keys refer to",
    '--key <column>': "the table's column of keys, or two, as in STATE+COUNTY",
    '--value <column>': 'the column, or without a table the property, that holds the values',
    '--density': "values are percentages or other densities: they multiply each region's area",
    '--where <column=value>': 'take only such rows, as in Year=2021; may be repeated',
    '--missing <what>': 'what becomes of a region with no value (default: keep)',
    '--sheet <name>': "the workbook's sheet (default: the visible one with the most numbers)",
    '--series <column>':
      'write a file for each year, on one scale, or one GIF; the years may be rows or columns',
    '--years <list>': 'only these years of the series, as in 1900,1950..2020/10',
  });
  addFlags(addTableFlags(command).optionsGroup('Map:'), VALUES, {
    '--object <name>': 'the TopoJSON object or shapefile to size (default: the one with the most regions)',
    '--layers <names>': 'its other objects to move along, with commas, or "none"',
    '--overlay <file>': 'borders or towns to move along; may be repeated',
    '--projection <name>': '"none" and "screen" for a flat map with y up and y down',
    '--tolerance <error>': `area error allowed to any region (default: ${types.DEFAULT_TOLERANCE})`,
  });
  addFlags(command.optionsGroup('Picture:'), VALUES, {
    '--title <text>': 'the title (default: what the values are)',
    '--credit <text>': 'small print at the foot, for the source of the data',
    '--color <column>': 'colour by these numbers or categories, with a legend',
    '--palette <name>': 'a scheme such as viridis, RdBu_r or Set2, or colours with commas',
    '--breaks <numbers>': 'where the classes of colours meet, as in 10,50,100',
    '--label <column>': "label with these texts (default: a column Label, or the regions' names)",
    '--no-labels': 'write nothing on the regions',
    '--no-insets': 'leave far islands where they are',
    '--width <pixels>': 'of a PNG or GIF (default: about 2000 and 1000)',
    '--font <file>': 'a font for a PNG or GIF with letters such as Chinese or Arabic; may be repeated',
  });
  addExamples(command, {
    'size regions by a table': 'cartogram states.geojson population.csv -o states.svg',
    'take one year, and colour it':
      'cartogram states.geojson years.csv --where Year=2021 --palette viridis -o 2021.png',
    'animate the years on one scale': 'cartogram states.geojson years.csv --series Year -o years.gif',
    'size them by one of their own properties':
      'cartogram states.geojson --value population -o sized.geojson --json',
    'swell and shrink them by a percentage':
      'cartogram states.geojson votes.csv --value share --density -o share.svg',
  });
}
