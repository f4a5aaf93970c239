import GUI from 'lil-gui';
import type { Choices, Projection } from '../../engine/vocabulary.ts';
import type { Job, Settings } from './messages.ts';

const PROJECTION_NAMES: Record<Projection, string> = {
  auto: 'Automatic',
  none: 'None, y up',
  screen: 'None, y down',
  azimuthal: 'Azimuthal equal-area',
  albers: 'Albers',
  'equal-earth': 'Equal Earth',
};
const ENCODINGS = [
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'windows-1254',
  'macintosh',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
];
/** Shown where nothing has been chosen and nothing could be. */
const UNSET = 'Choose…';

type Entries = [label: string, value: unknown][];

const plain = (names: string[]): Entries => names.map((name) => [name, name]);

/** The sidebar's settings. They are built anew for each job, because the choices come from its files. */
export class Controls {
  private gui: GUI | undefined;

  constructor(
    private readonly container: HTMLElement,
    private readonly onChange: (change: Settings) => void,
    private readonly onRemoveTable: () => void,
  ) {}

  show({ table, settings }: Job, { offered, taken }: Choices): void {
    const focused = this.container.contains(document.activeElement) && document.activeElement?.id;
    this.gui?.destroy();
    const gui = new GUI({ container: this.container, title: 'Values' });
    this.gui = gui;
    const { projection = 'auto', density = false } = settings;
    const shown: Settings = { ...settings, ...taken, projection, density };
    const add = (folder: GUI, name: string, setting: keyof Settings, entries: Entries): void => {
      if (entries.length === 0) return;
      // A list, since as keys users' names could be "__proto__", or look like numbers and be reordered.
      const choice = { label: entries.find(([, value]) => value === shown[setting])?.[0] ?? UNSET };
      const labels = entries.map(([label]) => label);
      const controller = folder.add(choice, 'label', labels).name(name);
      controller.onChange((label: string) => this.onChange({ [setting]: entries[labels.indexOf(label)][1] }));
      controller.domElement.querySelector('select')?.setAttribute('id', `setting-${setting}`);
    };
    add(gui, 'Size by', 'value', plain(offered.value));
    add(gui, 'Values are', 'density', [
      ['Totals', false],
      ['Rates or shares', true],
    ]);
    const map = gui.addFolder('Map');
    if (offered.object.length > 1) add(map, 'Object', 'object', plain(offered.object));
    add(
      map,
      'Projection',
      'projection',
      Object.entries(PROJECTION_NAMES).map(([value, label]) => [label, value]),
    );
    if (table) {
      const folder = gui.addFolder('Table');
      add(folder, 'Key column', 'key', plain(offered.key));
      add(folder, 'Map property', 'property', plain(offered.property));
      add(folder, 'Decimal mark', 'decimal', [
        ['Automatic', undefined],
        ['Point', 'point'],
        ['Comma', 'comma'],
      ]);
      add(folder, 'Encoding', 'encoding', [['Automatic', undefined], ...plain(ENCODINGS)]);
      folder.add({ remove: this.onRemoveTable }, 'remove').name('Remove the table');
    }
    if (focused) document.getElementById(focused)?.focus();
  }
}
