// Controls that follow signals, until the scope that they were made in ends.

import type { Signal } from '@preact/signals-core';
import GUI, { type Controller } from 'lil-gui';
import type { IconNode } from 'lucide';
import { MathUtils } from 'three';
import { type ButtonOptions, button, byId, element } from '../../shell/dom.ts';
import { notify } from '../../shell/notices.ts';
import { follow, onCleanup } from '../state/scope.ts';
import { openSession, type Session } from '../state/session.ts';
import { CONTROL_HINTS, type ControlName, parseNumber } from './labels.ts';

/** Keeps some of an element's properties up to date. */
export function bind<Target extends HTMLElement>(target: Target, properties: () => Partial<Target>): Target {
  follow(() => Object.assign(target, properties()));
  return target;
}

/** A button that does something to the open mesh. */
export const action = (
  label: string,
  icon: IconNode,
  hint: string,
  act: (session: Session) => void,
): HTMLButtonElement => button({ label, icon, hint, iconOnly: true, onClick: onSession(act) });

/** A button that is lit while `isOn` holds. */
export const toggle = (options: ButtonOptions, isOn: () => unknown): HTMLButtonElement =>
  bind(button(options), () => ({ ariaPressed: String(Boolean(isOn())) }));

export const segments = (ariaLabel: string, buttons: HTMLButtonElement[]): HTMLElement =>
  element('fieldset', { className: 'segments', ariaLabel }, ...buttons);

/** Fills one of the page's lists with choices, of which it shows and sets a signal's. */
export function fillList<Value>(id: string, chosen: Signal<Value>, choices: Record<string, Value>): void {
  const list = byId<HTMLSelectElement>(id);
  for (const [label, value] of Object.entries(choices)) list.append(new Option(label, String(value)));
  list.addEventListener('change', () => set(chosen, choices[list.selectedOptions[0].text]));
  bind(list, () => ({ value: String(chosen.value) }));
}

/** Choices by their labels, as lists take them. */
export const byLabel = <Value>(
  choices: readonly Value[],
  labelOf: (choice: Value) => string,
): Record<string, Value> => Object.fromEntries(choices.map((choice) => [labelOf(choice), choice]));

/** An action on the open mesh, which does nothing while there is none. */
export const onSession = (act: (session: Session) => void) => (): void =>
  openSession.value && act(openSession.value);

export function set<Value>(target: Signal<Value>, value: NoInfer<Value>): void {
  target.value = value;
}

export const flip = (flag: Signal<boolean>): void => set(flag, !flag.value);

/** A signal, or anything else whose `value` is read from signals. */
interface Bound<Value> {
  value: Value;
}

export const bound = <Value>(get: () => Value, set: (value: Value) => void): Bound<Value> =>
  Object.defineProperty({}, 'value', { get, set }) as Bound<Value>;

/** It sets a signal, but shows what that comes to for the open mesh. */
export const shownAs = <Value>(target: Signal<Value>, get: () => Value): Bound<Value> =>
  bound(get, (value) => set(target, value));

interface Range {
  min: number;
  max: number;
  step: number;
  /** A field without a slider, on which all the useful values would share a few pixels. */
  isTyped?: boolean;
  /** Whether each change counts at once. Otherwise only the last does, because it starts work. */
  isLive?: boolean;
}

/** A folder of controls in the sidebar. */
export class Panel {
  constructor(
    private readonly gui: GUI,
    private readonly isShown: () => unknown = () => true,
  ) {}

  static inside(container: HTMLElement): Panel {
    const gui = new GUI({ container });
    gui.$title.hidden = true;
    onCleanup(() => gui.destroy());
    return new Panel(gui);
  }

  folder(title: string, isOpen = true): Panel {
    return new Panel(this.gui.addFolder(title).open(isOpen));
  }

  /** The same folder, for controls that are shown only while a condition holds. */
  when(isShown: () => unknown): Panel {
    return new Panel(this.gui, () => this.isShown() && isShown());
  }

  /** A checkbox, a text field, or a list of `choices`, which may be a function of signals. */
  add(name: ControlName, source: Bound<unknown>, choices?: object | (() => object)): Controller {
    const controller = this.gui.add(source, 'value', choices && []).name(name);
    controller.domElement.title = CONTROL_HINTS[name];
    if (choices) follow(() => controller.options(typeof choices === 'function' ? choices() : choices));
    follow(() => controller.updateDisplay());
    follow(() => controller.show(Boolean(this.isShown())));
    return controller;
  }

  number(name: ControlName, source: Bound<number>, { min, max, step, isTyped, isLive }: Range): void {
    const held = { value: min };
    const take = (): void => {
      source.value = MathUtils.clamp(held.value, min, max);
      held.value = source.value;
    };
    const decimals = String(step).split('.')[1]?.length ?? 0;
    const controller = this.add(name, held).min(min).step(step).decimals(decimals);
    if (!isTyped) controller.max(max);
    controller.onFinishChange(take).onChange(() => isLive && held.value <= max && take());
    const field = controller.domElement.querySelector('input') as HTMLInputElement;
    // lil-gui stops reading at a comma.
    field.addEventListener('input', () => {
      const typed = parseNumber(field.value, step >= 1);
      if (typed >= min) controller.setValue(step >= 1 ? Math.round(typed) : typed);
    });
    follow(() => {
      held.value = source.value;
      controller.updateDisplay();
    });
  }

  /** A field for what is more than a plain number. Text that `parse` cannot read is put back, with a word on why. */
  text<Value>(
    name: ControlName,
    source: Bound<Value>,
    parse: (text: string) => Value | undefined,
    format: (value: Value) => string = String,
  ): void {
    const held = { value: '' };
    const show = (): void => {
      held.value = format(source.value);
      controller.updateDisplay();
    };
    const controller = this.add(name, held).onFinishChange(() => {
      const value = parse(held.value.trim());
      if (value === undefined) notify(`${name} cannot be "${held.value}". ${CONTROL_HINTS[name]}`, 'warning');
      else source.value = value;
      show();
    });
    follow(show);
  }

  button(name: string, press: () => void): void {
    const controller = this.gui.add({ press }, 'press').name(name);
    follow(() => controller.show(Boolean(this.isShown())));
  }
}
