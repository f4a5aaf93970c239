import { createElement, type IconNode } from 'lucide';

type Child = Node | string;

/** A menu keeps this much room to its left. */
const MENU_PIXELS = 240;

/** Makes an element. Strings become text, never markup, so users' names are safe to pass. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element #${id}`);
  return found as Found;
}

export interface ButtonOptions {
  label: string;
  icon?: IconNode;
  /** Shows the icon alone; the label is still its tooltip and accessible name. */
  iconOnly?: boolean;
  /** The tooltip, if the label is not enough. */
  hint?: string;
  onClick?: () => void;
}

export function button(options: ButtonOptions): HTMLButtonElement {
  const { label, iconOnly, hint, onClick } = options;
  const made = element('button', { type: 'button', ariaLabel: label, title: hint ?? label });
  if (options.icon) made.append(createElement(options.icon, { class: 'icon', 'aria-hidden': 'true' }));
  if (iconOnly) made.classList.add('icon-only');
  else made.append(element('span', {}, label));
  if (onClick) made.addEventListener('click', () => onClick());
  return made;
}

export const iconButton = (label: string, icon: IconNode, onClick?: () => void): HTMLButtonElement =>
  button({ label, icon, iconOnly: true, onClick });

/** A button that opens a list of other buttons. Append both results. */
export function menu(opener: ButtonOptions, items: HTMLElement[]): [HTMLButtonElement, HTMLElement] {
  const trigger = button(opener);
  const list = element('div', { className: 'menu', popover: 'auto' }, ...items);
  trigger.popoverTargetElement = list;
  list.addEventListener('beforetoggle', () => {
    const { bottom, right } = trigger.getBoundingClientRect();
    list.style.inset = `${bottom + 4}px ${Math.min(innerWidth - right, Math.max(0, innerWidth - MENU_PIXELS))}px auto auto`;
    list.style.maxHeight = `${innerHeight - bottom - 12}px`;
  });
  const focusBy = (step: number, from = document.activeElement): void => {
    const shown = [...list.querySelectorAll<HTMLElement>('button:enabled:not([hidden])')];
    const at = shown.indexOf(from as HTMLElement);
    shown.at(at < 0 ? Math.min(0, step) : (at + step) % shown.length)?.focus();
  };
  list.addEventListener('toggle', () => list.matches(':popover-open') && focusBy(1, null));
  list.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, Home: 1, ArrowUp: -1, End: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    focusBy(step, event.key.startsWith('Arrow') ? undefined : null);
  });
  list.addEventListener('click', () => list.hidePopover());
  return [trigger, list];
}

/** Fills a `dl.figures` with names and values. */
export function showFigures(
  list: HTMLElement,
  figures: Record<string, Child>,
  hints: Record<string, string> = {},
): void {
  list.replaceChildren(
    ...Object.entries(figures).map(([name, value]) =>
      element('div', { title: hints[name] ?? '' }, element('dt', {}, name), element('dd', {}, value)),
    ),
  );
}

const PAGES = { Surfaces: './index.html', Cartograms: './cartogram.html', Benchmark: './benchmark.html' };

/** Puts the name, the links between pages and this page's own `actions` at the top of the page. */
export function mountTopBar(current: keyof typeof PAGES, ...actions: Node[]): void {
  const links = Object.entries(PAGES).map(([name, href]) =>
    element('a', { href, ariaCurrent: name === current ? 'page' : null }, name),
  );
  document.body.prepend(
    element(
      'header',
      { className: 'top-bar' },
      element('h1', {}, 'equimap'),
      element('nav', { ariaLabel: 'Pages' }, ...links),
      element('div', { className: 'actions' }, ...actions),
    ),
  );
}
