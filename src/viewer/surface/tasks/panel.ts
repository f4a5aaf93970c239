import { effect, type Signal } from '@preact/signals-core';
import GUI, { type Controller } from 'lil-gui';
import { MathUtils } from 'three';
import { notify } from '../../shell/notices.ts';
import { parseNumber } from '../ui/labels.ts';

/** A signal, or anything else whose `value` is read from signals. */
interface Bound<Value> {
  value: Value;
}

export function bound<Value>(get: () => Value, set: (value: Value) => void): Bound<Value> {
  return Object.defineProperty({}, 'value', { get, set }) as Bound<Value>;
}

interface Range {
  min: number;
  max: number;
  step: number;
  /** A field without a slider, on which all the useful values would share a few pixels. */
  isTyped?: boolean;
  /** Whether each change counts at once. Otherwise only the last does, because it starts work. */
  isLive?: boolean;
}

/** A folder of controls in the sidebar, which follow their signals until it is destroyed. */
export class Panel {
  constructor(
    private readonly gui: GUI,
    private readonly stops: (() => void)[] = [],
  ) {}

  static inside(container: HTMLElement): Panel {
    const gui = new GUI({ container });
    gui.$title.hidden = true;
    return new Panel(gui);
  }

  folder(title: string, isOpen = true): Panel {
    return new Panel(this.gui.addFolder(title).open(isOpen), this.stops);
  }

  follow(update: () => void): void {
    this.stops.push(effect(update));
  }

  /** A checkbox, a text field, or a list of `choices`, which may be a function of signals. */
  add<Value>(
    name: string,
    hint: string,
    source: Bound<Value>,
    choices?: object | (() => object),
  ): Controller {
    const controller = this.gui.add(source, 'value', choices && []).name(name);
    controller.domElement.title = hint;
    if (choices) this.follow(() => controller.options(typeof choices === 'function' ? choices() : choices));
    this.follow(() => controller.updateDisplay());
    return controller;
  }

  number(name: string, hint: string, source: Signal<number> | Bound<number>, range: Range): Controller {
    const { min, max, step, isTyped, isLive } = range;
    const held = { value: min };
    const take = (): void => {
      source.value = MathUtils.clamp(held.value, min, max);
      held.value = source.value;
    };
    const controller = this.add(name, hint, held)
      .min(min)
      .step(step)
      .decimals(String(step).split('.')[1]?.length ?? 0);
    if (!isTyped) controller.max(max);
    controller.onFinishChange(take).onChange(() => isLive && held.value <= max && take());
    const field = controller.domElement.querySelector('input') as HTMLInputElement;
    // lil-gui stops reading at a comma.
    field.addEventListener('input', () => {
      const typed = parseNumber(field.value, step >= 1);
      if (typed >= min) controller.setValue(step >= 1 ? Math.round(typed) : typed);
    });
    this.follow(() => {
      held.value = source.value;
      controller.updateDisplay();
    });
    return controller;
  }

  /** A field for what is more than a plain number. Text that `parse` cannot read is put back, with a word on why. */
  text<Value>(
    name: string,
    hint: string,
    source: Bound<Value>,
    parse: (text: string) => Value | undefined,
  ): Controller {
    const held = { value: '' };
    const show = (): void => {
      held.value = String(source.value);
      controller.updateDisplay();
    };
    const controller = this.add(name, hint, held).onFinishChange(() => {
      const value = parse(held.value.trim());
      if (value === undefined) notify(`${name} cannot be "${held.value}". ${hint}`, 'warning');
      else source.value = value;
      show();
    });
    this.follow(show);
    return controller;
  }

  button(name: string, press: () => void): Controller {
    return this.gui.add({ press }, 'press').name(name);
  }

  /** Shows some controls only while a condition holds. */
  showWhile(isShown: () => unknown, ...controls: Controller[]): void {
    this.follow(() => {
      for (const control of controls) control.show(Boolean(isShown()));
    });
  }

  destroy(): void {
    for (const stop of this.stops) stop();
    this.gui.destroy();
  }
}
