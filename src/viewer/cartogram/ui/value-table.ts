import { Undo2 } from 'lucide';
import { isMissing, readNumeral } from '../../../engine/cartogram-vocabulary.ts';
import { button, element } from '../../shell/dom.ts';
import type { Edits, ValueRow } from '../work/messages.ts';

/** Rows are made this many at a time, as they are scrolled to. */
const BATCH = 80;
const ORDER = new Intl.Collator('en', { numeric: true });

const searchable = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** Null for no value, and undefined for what is no area. */
function typedValue(text: string): number | null | undefined {
  if (isMissing(text)) return null;
  const { point = Number.NaN, comma = Number.NaN } = readNumeral(text) ?? {};
  const value = Number.isNaN(point) ? comma : point;
  return value >= 0 ? value : undefined;
}

/** Every region's value, to be read and typed over. */
export class ValueTable {
  private rows: ValueRow[] = [];
  private listed: ValueRow[] = [];
  private readonly inputs = new Map<number, HTMLInputElement>();
  private readonly search = element('input', {
    type: 'search',
    placeholder: 'Find a region',
    ariaLabel: 'Find a region',
  });
  private readonly body = element('tbody');
  private readonly scroller = element('div', { className: 'scroller' }, element('table', {}, this.body));
  private readonly undo = button({
    label: 'Undo the edits',
    icon: Undo2,
    iconOnly: true,
    onClick: () => this.onEdit(),
  });

  /** `onEdit` gets nothing when all the edits are taken back. */
  constructor(
    panel: HTMLElement,
    private readonly onEdit: (edits?: Edits) => void,
  ) {
    panel.append(element('header', {}, this.search, this.undo), this.scroller);
    this.search.addEventListener('input', () => this.list());
    this.scroller.addEventListener('scroll', () => {
      if (this.scroller.scrollTop + 2 * this.scroller.clientHeight > this.scroller.scrollHeight)
        this.extend();
    });
  }

  /** The same regions are updated in place, so that typing can go on while a map is solved. */
  show(rows: ValueRow[]): void {
    const isSame =
      rows.length === this.rows.length && rows.every(({ name }, r) => name === this.rows[r].name);
    this.undo.disabled = !rows.some(({ isEdited }) => isEdited);
    if (!isSame) {
      this.rows = rows;
      this.search.value = '';
      this.list();
    }
    for (const [r, row] of rows.entries()) this.fill(Object.assign(this.rows[r], row));
  }

  private list(): void {
    const wanted = searchable(this.search.value.trim());
    this.listed = this.rows
      .filter(({ name }) => searchable(name).includes(wanted))
      .sort((a, b) => ORDER.compare(a.name, b.name));
    this.inputs.clear();
    this.body.replaceChildren();
    this.extend();
  }

  private extend(): void {
    for (const row of this.listed.slice(this.inputs.size, this.inputs.size + BATCH)) {
      const input = element('input', {
        type: 'text',
        inputMode: 'decimal',
        ariaLabel: `Value of ${row.name}`,
        placeholder: 'no data',
      });
      input.addEventListener('input', () => input.setCustomValidity(''));
      input.addEventListener('change', () => this.commit(row, input));
      this.inputs.set(row.feature, input);
      this.body.append(
        element('tr', {}, element('th', { scope: 'row' }, row.name), element('td', {}, input)),
      );
      this.fill(row);
    }
  }

  private fill({ feature, value, isEdited }: ValueRow): void {
    const input = this.inputs.get(feature);
    if (!input) return;
    input.classList.toggle('edited', isEdited);
    const text = String(value ?? '');
    const isBeingTyped = input === document.activeElement && input.value !== input.defaultValue;
    input.defaultValue = text;
    if (isBeingTyped || input.value === text) return;
    input.value = text;
    input.setCustomValidity('');
  }

  private commit({ feature }: ValueRow, input: HTMLInputElement): void {
    const value = typedValue(input.value.trim());
    if (value === undefined) {
      input.setCustomValidity('Type a number that is not negative, or nothing for no value.');
      input.reportValidity();
      return;
    }
    input.defaultValue = input.value;
    this.onEdit({ [feature]: value });
  }
}
