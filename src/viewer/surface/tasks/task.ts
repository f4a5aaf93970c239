// What a task is made of, and the parts that several share. The page shows the present task's, and nothing else.

import type { IconNode } from 'lucide';
import type { Pin } from '../../../engine/vocabulary.ts';
import type { SampleName } from '../../../samples/samples.ts';
import { grouped } from '../../../support/messages.ts';
import {
  exportFaceFigures,
  exportFilm,
  exportPng,
  exportStepFigures,
  exportSvg,
  exportWeights,
} from '../files/exports.ts';
import { rounded } from '../scene/color-scales.ts';
import type { Beside, Tool } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import { percent } from '../ui/labels.ts';
import type { Panel } from '../ui/widgets.ts';

export interface Export {
  label: string;
  needsData?: boolean;
  write(session: Session): Promise<void>;
}

/** The words after `equimap` that do a task, but for the mesh and the weights. */
export interface Command {
  name: string;
  /** What follows the mesh's stem in the name of the file that is written. */
  ending: string;
  /** A flag that is undefined or false is left out. */
  flags: Record<string, string | number | boolean | undefined>;
  /** The rows of the file for `--pins`. */
  pins?: readonly Pin[];
  /** What the command cannot do as the page does. */
  caveat?: string;
}

export interface Task {
  label: string;
  icon: IconNode;
  /** What it does, in one line. */
  line: string;
  sample: SampleName;
  /** Besides the brushes. It may read signals, as may the other functions. */
  tools(): Tool[];
  /** The parts of the page that it has: those whose `data-part` is one of these. */
  parts: ('compare' | 'timeline' | 'watch' | 'flow' | 'wireframe' | 'steps' | 'plots')[];
  /** What can stand on the right, by its label, where there is a choice. */
  beside?: Partial<Record<Beside, string>>;
  /** Adds its settings to the sidebar. */
  controls(own: Panel, advanced: () => Panel): void;
  figures(session: Session): Record<string, string> | undefined;
  /** The label of the main button, which writes the first of the exports. */
  mainExport: string;
  /** In groups, for the menu. */
  exports: Export[][];
  /** Undefined if only the page makes this map. */
  command(session: Session): Command | undefined;
}

const FORMAT_NAMES: Record<string, string> = { gii: 'GIFTI', freesurfer: 'FreeSurfer' };

/** One export for each format. */
export const inFormats = <const Format extends string>(
  what: string,
  formats: readonly Format[],
  write: (session: Session, format: Format) => Promise<void>,
  needsData = false,
): Export[] =>
  formats.map((format) => ({
    label: `${what} (${FORMAT_NAMES[format] ?? format.toUpperCase()})`,
    needsData,
    write: (session) => write(session, format),
  }));

export const EXPORTS = {
  png: { label: 'Flat map (PNG)', write: (session) => exportPng(session, false) },
  layout: { label: 'Layout (PNG)', write: (session) => exportPng(session, true) },
  svg: { label: 'Flat map (SVG)', write: exportSvg },
  film: { label: 'The run (GIF)', write: exportFilm },
  weights: { label: 'Weights (TXT)', write: exportWeights },
  faces: { label: 'Figures of each face (CSV)', write: exportFaceFigures },
  steps: { label: 'Figures of each step (CSV)', write: exportStepFigures },
} satisfies Record<string, Export>;

/** The value, unless it is the command's default. */
export const unless = <Value>(usual: Value, value: Value): Value | undefined =>
  value === usual ? undefined : value;

/** The figures of the step that is shown. Refinement always runs on the CPU, so a GPU run names both. */
export function stepFigures({ player }: Session): Record<string, string> | undefined {
  const shown = player.snapshot.value;
  if (!shown) return undefined;
  const { median, iqr, flips, errorP99, stretchMedian } = shown.quality;
  const onGpu = player.timeline.value.errors.filter(
    ({ stage, backend }) => stage === 'flow' && backend === 'gpu',
  );
  const wasOnGpu = shown.flowBackend === 'gpu' || onGpu.some(({ step }) => step < shown.step);
  return {
    Median: median.toFixed(3),
    IQR: iqr < 10 ? iqr.toFixed(4) : rounded(iqr),
    '99% within': percent(errorP99),
    Stretch: stretchMedian.toFixed(2),
    Flips: grouped(flips),
    Steps: grouped(shown.step),
    Time: `${shown.seconds.toFixed(2)} s`,
    'Back end': onGpu.some(({ step }) => step === shown.step) ? 'GPU' : wasOnGpu ? 'GPU, then CPU' : 'CPU',
  };
}
