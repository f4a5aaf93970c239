import { Redo2, Undo2 } from 'lucide';
import { isMissing, readNumeral } from '../../../engine/cartogram-vocabulary.ts';
import { byId, element, iconButton } from '../../shell/dom.ts';
import type { ValueRow } from '../work/messages.ts';
import { addEdit, historyOf, stepHistory } from '../work/storage.ts';

/** Rows are made this many at a time, as they are scrolled to. */
const BATCH = 80;
const ORDER = new Intl.Collator('en', { numeric: true });

const searchable = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** Null for no value, and undefined for what is no area. Typed, "20.4m" is millions, and other letters are a slip. */
function typedValue(text: string): number | null | undefined {
  if (isMissing(text)) return null;
  const numeral = readNumeral(text.replace(/(?<=\d ?)[mb]$/, (letter) => letter.toUpperCase()));
  if (!numeral || numeral.flag || /\p{L}/u.test(numeral.unit)) return undefined;
  const { point, comma } = numeral;
  const value = Number.isNaN(point) ? comma : point;
  return value >= 0 ? value : undefined;
}

/** Every region's value, to be read and typed over. */
export class ValueTable {
  private scope = '';
  private rows: ValueRow[] = [];
  private listed: ValueRow[] = [];
  private readonly inputs = new Map<string, HTMLInputElement>();
  private readonly search = byId<HTMLInputElement>('search');
  private readonly body = byId('value-rows');
  private readonly undo = iconButton('Undo', Undo2, () => this.step(-1));
  private readonly redo = iconButton('Redo', Redo2, () => this.step(1));
  /** The row whose text has been changed and not yet taken. */
  private typing: ValueRow | undefined;

  /** `onEdit` is called when the stored values have changed, and `onEnter` when one may be about to. */
  constructor(
    private readonly onEdit: () => void,
    onEnter: () => void,
  ) {
    this.search.after(this.undo, this.redo);
    this.body.addEventListener('focusin', onEnter);
    addEventListener('pagehide', () => this.commit());
    addEventListener('keydown', (event) => {
      const { key, ctrlKey, metaKey, shiftKey, target } = event;
      // In a text that is being typed, these keys are the browser's own.
      const isInText =
        target instanceof HTMLInputElement &&
        target.type !== 'range' &&
        (this.typing || !this.body.contains(target));
      if (!(ctrlKey || metaKey) || !/^[yz]$/i.test(key) || isInText) return;
      event.preventDefault();
      this.step(shiftKey || key === 'y' ? 1 : -1);
    });
    this.search.addEventListener('input', () => this.list());
    const scroller = byId('scroller');
    scroller.addEventListener('scroll', () => {
      if (scroller.scrollTop + 2 * scroller.clientHeight > scroller.scrollHeight) this.extend();
    });
  }

  /** The same regions are updated in place, so that typing can go on while a map is solved. */
  show(rows: ValueRow[], scope: string): void {
    const isSame =
      rows.length === this.rows.length &&
      rows.every(({ id, name }, r) => id === this.rows[r].id && name === this.rows[r].name);
    // What was typed belongs to the year and the files that it was typed in.
    if (scope !== this.scope || !isSame) {
      this.commit();
      this.typing = undefined;
    }
    this.scope = scope;
    this.showHistory();
    if (!isSame) {
      this.rows = rows;
      this.search.value = '';
      this.list();
    }
    for (const [r, row] of rows.entries()) this.fill(Object.assign(this.rows[r], row));
  }

  private showHistory(): void {
    const { steps, done } = historyOf(this.scope);
    [this.undo.disabled, this.redo.disabled] = [done === 0, done === steps.length];
  }

  private step(by: number): void {
    if ((by < 0 ? this.undo : this.redo).disabled) return;
    this.typing = undefined;
    stepHistory(this.scope, by);
    this.showHistory();
    this.onEdit();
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
      input.addEventListener('input', () => {
        this.typing = row;
        input.setCustomValidity('');
      });
      input.addEventListener('change', () => this.commit());
      input.addEventListener('blur', () => input.validity.valid && this.commit());
      this.inputs.set(row.id, input);
      this.body.append(
        element('tr', {}, element('th', { scope: 'row' }, row.name), element('td', {}, input)),
      );
      this.fill(row);
    }
  }

  private fill(row: ValueRow): void {
    const input = this.inputs.get(row.id);
    input?.classList.toggle('edited', row.isEdited);
    const text = String(row.value ?? '');
    if (!input || row === this.typing || input.value === text) return;
    const isSelected = input === document.activeElement && input.selectionStart === 0;
    input.value = text;
    // A number that was about to be typed over is not to be added to.
    if (isSelected) input.select();
    input.setCustomValidity('');
  }

  private commit(): void {
    const { typing } = this;
    const input = typing && this.inputs.get(typing.id);
    if (!input) return;
    const value = typedValue(input.value.trim());
    if (value === undefined) {
      input.setCustomValidity(
        'Type a number that is not negative, such as 1200 or 20.4m, or nothing for no value.',
      );
      input.reportValidity();
      return;
    }
    this.typing = undefined;
    addEdit(this.scope, typing.id, value);
    this.showHistory();
    // This may be in the middle of showing another job.
    queueMicrotask(this.onEdit);
  }
}
