import { effect, type Signal } from '@preact/signals-core';
import type { SampleName } from '../../../samples/samples.ts';
import { type ButtonOptions, button } from '../../shell/dom.ts';
import type { Reference } from '../files/mesh-origin.ts';
import type { Viewport } from '../scene/viewport.ts';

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

export function shownWhen(made: HTMLButtonElement, isShown: () => unknown): HTMLButtonElement {
  effect(() => {
    made.hidden = !isShown();
  });
  return made;
}

export function flip(flag: Signal<boolean>): void {
  flag.value = !flag.value;
}

/** What buttons and keys ask of the page as a whole. */
export interface Commands {
  open(): void;
  openSample(sample: SampleName): void;
  chooseImage(): void;
  chooseReference(role: Reference): void;
  dropReference(role: Reference): void;
  save(): void;
  help(): void;
  goHome(): void;
  /** The view that has the focus, or else the pointer, or else the surface. */
  viewInUse(): Viewport;
}
