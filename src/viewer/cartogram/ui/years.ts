import { Pause, Play } from 'lucide';
import type { Choices } from '../../../engine/vocabulary.ts';
import { button, byId } from '../../shell/dom.ts';
import type { Settings } from '../work/messages.ts';

/** Each year is shown for at least this long. */
const YEAR_MILLISECONDS = 600;

/** Steps and plays through the years of a table, whether they are its columns or its rows. */
export class Years {
  private years: string[] = [];
  private settingsFor: (year: string) => Settings = () => ({});
  private isPlaying = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly slider = byId<HTMLInputElement>('year');
  private readonly label = byId('year-label');
  private readonly play = button({ label: 'Play the years', icon: Play, onClick: () => this.start() });
  private readonly pause = button({ label: 'Pause', icon: Pause, onClick: () => this.stop() });

  constructor(private readonly onPick: (change: Settings) => void) {
    this.slider.addEventListener('input', () => {
      this.stop();
      this.pick(this.slider.valueAsNumber);
    });
    this.slider.before(this.play, this.pause);
    this.stop();
  }

  show({ selectors, years, taken }: Choices): void {
    const rows = years.includes(taken.value ?? '') ? undefined : selectors.find(({ isTime }) => isTime);
    this.years = rows?.values ?? years;
    this.settingsFor = (year) => (rows ? { where: { ...taken.where, [rows.name]: year } } : { value: year });
    const index = this.years.indexOf(String(rows ? taken.where?.[rows.name] : taken.value));
    byId('years').hidden = this.years.length < 2 || index < 0;
    this.slider.max = String(this.years.length - 1);
    this.describe(index);
  }

  /** Call when a year has been drawn, or could not be. */
  carryOn(): void {
    clearTimeout(this.timer);
    const next = this.slider.valueAsNumber + 1;
    if (!this.isPlaying || next >= this.years.length) this.stop();
    else this.timer = setTimeout(() => this.pick(next), YEAR_MILLISECONDS);
  }

  /** Returns whether it was playing. */
  stop(): boolean {
    const { isPlaying } = this;
    clearTimeout(this.timer);
    this.setPlaying(false);
    return isPlaying;
  }

  private start(): void {
    this.setPlaying(true);
    this.pick((this.slider.valueAsNumber + 1) % this.years.length);
  }

  private setPlaying(isPlaying: boolean): void {
    const [shown, hidden] = isPlaying ? [this.pause, this.play] : [this.play, this.pause];
    const hadFocus = document.activeElement === hidden;
    [this.isPlaying, shown.hidden, hidden.hidden] = [isPlaying, false, true];
    if (hadFocus) shown.focus();
  }

  private pick(index: number): void {
    this.describe(index);
    this.onPick(this.settingsFor(this.years[index]));
  }

  private describe(index: number): void {
    this.slider.valueAsNumber = index;
    this.label.textContent = this.slider.ariaValueText = this.years[index] ?? '';
  }
}
