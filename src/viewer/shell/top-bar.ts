import { element } from './dom.ts';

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
