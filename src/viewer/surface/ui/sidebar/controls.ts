import { effect, type Signal } from '@preact/signals-core';
import type GUI from 'lil-gui';
import type { Controller } from 'lil-gui';

/** A signal, or anything else whose `value` is read from signals. */
interface Bound<Value> {
  value: Value;
}

export function bound<Value>(get: () => Value, set: (value: Value) => void): Bound<Value> {
  return Object.defineProperty({}, 'value', { get, set }) as Bound<Value>;
}

export function add<Value>(
  folder: GUI,
  name: string,
  hint: string,
  source: Bound<Value>,
  options?: object,
): Controller {
  const controller = folder.add(source, 'value', options).name(name);
  controller.domElement.title = hint;
  effect(() => {
    controller.updateDisplay();
  });
  return controller;
}

/** A slider whose value is taken only when it is let go, because each change starts work. */
export function addDeferred(folder: GUI, name: string, hint: string, source: Signal<number>): Controller {
  const held = { value: source.peek() };
  const controller = add(folder, name, hint, held).onFinishChange(() => {
    source.value = held.value;
  });
  effect(() => {
    held.value = source.value;
    controller.updateDisplay();
  });
  return controller;
}

/** Shows some controls only while a condition holds. */
export function showWhile(isShown: () => unknown, ...controls: { show(isShown: boolean): unknown }[]): void {
  effect(() => {
    for (const control of controls) control.show(Boolean(isShown()));
  });
}
