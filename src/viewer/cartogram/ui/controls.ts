import GUI, { type Controller } from 'lil-gui';
import { PALETTES } from '../../../engine/cartogram-vocabulary.ts';
import { ENCODINGS, type Projection } from '../../../engine/vocabulary.ts';
import { type Job, type Opened, type Settings, signatureOf } from '../work/messages.ts';

/** Shown where nothing has been chosen and nothing could be. */
const UNSET = 'Choose…';

type Entry = [label: string, value: unknown];
type Entries = Entry[];
type TextSetting = 'title' | 'credit' | 'years' | 'breaks';

const plain = (names: string[]): Entries => names.map((name) => [name, name]);

const AUTOMATIC: Entry = ['(automatic)', undefined];
const PROJECTION_NAMES: Record<Projection, string> = {
  auto: 'Automatic',
  none: 'None, y up',
  screen: 'None, y down',
  azimuthal: 'Azimuthal equal-area',
  albers: 'Albers',
  'equal-earth': 'Equal Earth',
};
/** The lists that are the same for all files: each label with its value. */
const LISTS = {
  density: Object.entries({ Totals: false, 'Rates or shares': true }),
  missing: Object.entries({ 'Keep the area': 'keep', 'Leave out': 'drop', 'Count as zero': 'zero' }),
  insets: Object.entries({ 'In insets': true, 'In place': false }),
  layers: Object.entries({ 'Move along': false, 'Leave out': true }),
  decimal: Object.entries({ Automatic: undefined, Point: 'point', Comma: 'comma' }),
  projection: Object.entries(PROJECTION_NAMES).map(([value, label]) => [label, value]),
} satisfies Record<string, Entries>;

const withReversed = (name: string): Entries => [...plain([name]), [`${name}, reversed`, `${name}_r`]];
const PALETTE_LIST = [...PALETTES.sequential, ...PALETTES.diverging].flatMap(withReversed);

interface ControlActions {
  change(change: Settings): void;
  /** For what shows only in exports, and so needs no new run. */
  retitle(change: Pick<Settings, 'title' | 'credit' | 'years'>): void;
  removeTable(): void;
  addLayer(): void;
  removeLayers(): void;
}

/** The sidebar's settings. They are built anew for each job, because the choices come from its files. */
export class Controls {
  private gui: GUI | undefined;
  /** What the lists were built from. If that is the same, an open list or a half-typed title is left alone. */
  private built = '';
  private shown: Settings = {};
  private readonly closed = new Set<string>();

  constructor(
    private readonly container: HTMLElement,
    private readonly actions: ControlActions,
  ) {}

  /** `isForced` puts back what the user has changed in vain. */
  show(job: Job, opened: Opened, isForced = false): void {
    const { offered, taken, selectors } = opened.choices;
    const { projection = 'auto', density = false, labels = true, insets = true } = job.settings;
    this.shown = { ...job.settings, ...taken, projection, density, labels, insets, sheet: opened.sheets[0] };
    const built = JSON.stringify([
      { ...this.shown, title: '', credit: '', years: '' },
      offered,
      selectors,
      [job.map, job.table, ...job.overlays].map(signatureOf),
      opened.obstacle,
    ]);
    if (built === this.built && !isForced) return;
    this.built = built;
    const focused = this.container.contains(document.activeElement) && document.activeElement?.id;
    const { scrollTop } = this.container.parentElement as HTMLElement;
    this.gui?.destroy();
    const gui = new GUI({ container: this.container, title: 'Values' });
    this.gui = gui;
    this.setting(gui, 'Size by', 'value', plain(offered.value));
    selectors.forEach(({ name, values }, s) => {
      const pick = (value: unknown): void =>
        this.actions.change({ where: { ...taken.where, [name]: String(value) } });
      this.list(gui, name, `where-${s}`, plain(values), taken.where?.[name], pick);
    });
    this.setting(gui, 'Values are', 'density', LISTS.density);
    this.setting(gui, 'With no value', 'missing', [AUTOMATIC, ...LISTS.missing]);
    this.addPicture(this.folder(gui, 'Picture'), opened);
    this.addMap(this.folder(gui, 'Map'), job, opened);
    if (job.table) this.addTable(this.folder(gui, 'Table'), opened);
    this.container.parentElement?.scrollTo(0, scrollTop);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  private addPicture(folder: GUI, { choices, caption, time }: Opened): void {
    const attributes = plain(choices.offered.attribute);
    const { change, retitle } = this.actions;
    const addText = (name: string, setting: TextSetting, placeholder = ''): Controller =>
      this.text(folder, name, setting, placeholder).onChange((text: string) =>
        retitle({ [setting]: text || undefined }),
      );
    addText('Title', 'title', caption);
    addText('Credit', 'credit', 'Source: …');
    if (time !== undefined) addText('Years to export', 'years', 'all, or 1950..2020/10');
    this.setting(folder, 'Colour by', 'color', [AUTOMATIC, ...attributes]);
    this.setting(folder, 'Palette', 'palette', [AUTOMATIC, ...PALETTE_LIST, ...plain(PALETTES.categorical)]);
    const setBreaks = (text: string): void => change({ breaks: text.trim() || undefined });
    this.text(folder, 'Breaks', 'breaks', '10, 50, 100').onFinishChange(setBreaks);
    const label = this.shown.labels ? this.shown.label : false;
    this.list(folder, 'Labels', 'label', [AUTOMATIC, ['(none)', false], ...attributes], label, (value) =>
      change({ labels: value !== false, label: typeof value === 'string' ? value : undefined }),
    );
    this.setting(folder, 'Far islands', 'insets', LISTS.insets);
  }

  private addMap(folder: GUI, { overlays }: Job, { choices: { offered } }: Opened): void {
    if (offered.object.length > 1) {
      this.setting(folder, 'Object', 'object', plain(offered.object));
      const hide = (isHidden: unknown): void => this.actions.change({ layers: isHidden ? [] : undefined });
      this.list(folder, 'Other objects', 'layers', LISTS.layers, Boolean(this.shown.layers), hide);
    }
    this.setting(folder, 'Projection', 'projection', LISTS.projection);
    folder.add(this.actions, 'addLayer').name('Add a layer');
    if (overlays.length > 0) folder.add(this.actions, 'removeLayers').name('Remove the added layers');
  }

  private addTable(folder: GUI, { choices: { offered }, sheets }: Opened): void {
    if (sheets.length > 1) this.setting(folder, 'Sheet', 'sheet', plain(sheets.toSorted()));
    this.setting(folder, 'Key column', 'key', plain(offered.key));
    this.setting(folder, 'Map property', 'property', plain(offered.property));
    this.setting(folder, 'Decimal mark', 'decimal', LISTS.decimal);
    this.setting(folder, 'Encoding', 'encoding', [['Automatic', undefined], ...plain(ENCODINGS)]);
    folder.add(this.actions, 'removeTable').name('Remove the table');
  }

  private folder(gui: GUI, title: string): GUI {
    const folder = gui.addFolder(title).open(!this.closed.has(title));
    return folder.onOpenClose(({ _closed }) =>
      _closed ? this.closed.add(title) : this.closed.delete(title),
    );
  }

  private text(folder: GUI, name: string, setting: TextSetting, placeholder: string): Controller {
    const controller = folder.add({ text: this.shown[setting] ?? '' }, 'text').name(name);
    const input = controller.domElement.querySelector('input') as HTMLInputElement;
    Object.assign(input, { id: `setting-${setting}`, placeholder });
    return controller;
  }

  private setting(folder: GUI, name: string, setting: keyof Settings, entries: Entries): void {
    this.list(folder, name, setting, entries, this.shown[setting], (value) =>
      this.actions.change({ [setting]: value }),
    );
  }

  private list(
    folder: GUI,
    name: string,
    id: string,
    entries: Entries,
    current: unknown,
    onPick: (value: unknown) => void,
  ): void {
    if (entries.length === 0) return;
    // A list, since as keys users' names could be "__proto__", or look like numbers and be reordered.
    const choice = { label: entries.find(([, value]) => value === current)?.[0] ?? UNSET };
    const labels = entries.map(([label]) => label);
    const controller = folder.add(choice, 'label', labels).name(name);
    controller.onChange((label: string) => onPick(entries[labels.indexOf(label)][1]));
    controller.domElement.querySelector('select')?.setAttribute('id', `setting-${id}`);
  }
}

/** The library's messages name its options, and the page has controls for them. Longer phrases come first. */
const PAGE_WORDS: [RegExp, string][] = [
  [/set missing to drop/, 'set "With no value" to "Leave out"'],
  [/set missing to keep/, 'set "With no value" to "Keep the area"'],
  [/set density/, 'set "Values are" to "Rates or shares"'],
  [/use where/, 'choose'],
  [/set projection to .*"equal-earth"/, 'choose a "Projection"'],
  [/use projection "none"/, `set "Projection" to "${PROJECTION_NAMES.none}"`],
  [/use projection "equal-earth"/, 'set "Projection" to "Equal Earth"'],
  [/set decimal to "point" or "comma"/, 'choose the "Decimal mark"'],
  [/set layers to choose what moves with the map/, 'choose another "Object" to size them'],
];
const CONTROL_NAMES: Record<string, string> = {
  value: 'Size by',
  property: 'Map property',
  key: 'Key column',
  object: 'Object',
  encoding: 'Encoding',
  sheet: 'Sheet',
  breaks: 'Breaks',
  years: 'Years to export',
};

export const inPageWords = (message: string): string =>
  PAGE_WORDS.reduce((text, [phrase, words]) => text.replace(phrase, words), message).replace(
    /"[^"]*"|\b(set|and) (value|property|key|object|encoding|sheet|breaks|years)\b/g,
    (match, verb, option) => (option ? `${verb} "${CONTROL_NAMES[option]}"` : match),
  );
