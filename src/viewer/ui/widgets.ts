import { effect, type Signal } from '@preact/signals-core';
import { type ButtonOptions, button, element } from '../shell/dom.ts';

/** A button that is lit while `isOn` holds. */
export function toggle(options: ButtonOptions, isOn: () => boolean): HTMLButtonElement {
  const made = button(options);
  effect(() => {
    made.ariaPressed = String(isOn());
  });
  return made;
}

/** A button that sets `choice` to `value`, and is lit while it has that value. */
export function option<Value>(
  choice: Signal<Value>,
  value: Value,
  options: ButtonOptions,
): HTMLButtonElement {
  const onClick = (): void => {
    choice.value = value;
  };
  return toggle({ ...options, onClick }, () => choice.value === value);
}

export function enabledWhen(made: HTMLButtonElement, isEnabled: () => unknown): HTMLButtonElement {
  effect(() => {
    made.disabled = !isEnabled();
  });
  return made;
}

/** A labelled drop-down list. It shows `choice`, and leaves changing it to `onChoose`. */
export function dropDown<Value extends string>(
  label: string,
  labels: Record<Value, string>,
  choice: Signal<Value>,
  onChoose: (value: Value) => void,
): HTMLLabelElement {
  const options = Object.entries<string>(labels).map(([value, text]) => element('option', { value }, text));
  const select = element('select', { ariaLabel: label }, ...options);
  effect(() => {
    select.value = choice.value;
  });
  select.addEventListener('change', () => {
    onChoose(select.value as Value);
    select.value = choice.peek();
  });
  return element('label', {}, label, select);
}
