// What a task is made of. The page shows the present task's, and nothing else.

import type { IconNode } from 'lucide';
import type { Pin } from '../../../engine/vocabulary.ts';
import type { SampleName } from '../../../samples/samples.ts';
import type { Export } from '../files/exports.ts';
import type { Beside, Tool } from '../state/app.ts';
import type { Session } from '../state/session.ts';
import type { Panel } from '../ui/widgets.ts';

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

/** The value, unless it is the command's default. */
export const unless = <Value>(usual: Value, value: Value): Value | undefined =>
  value === usual ? undefined : value;
