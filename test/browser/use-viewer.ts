import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { writeMesh } from '../../src/io/writing/write-mesh.ts';
import { launchBrowser, openPage } from '../support/browser.ts';
import { Viewer } from './viewer-driver.ts';

export const objOf = async (name, mesh) => ({ name, buffer: await writeMesh(mesh, 'obj') });

/** WebGL runs in software, at a cost for each pixel of each frame. This keeps the layout, with a quarter of the pixels. */
export const LIGHT_DRAWING = { reducedMotion: 'reduce', deviceScaleFactor: 0.5 } as const;

/** One viewer for the calling test file. Any error that its page logs fails the test. */
export function useViewer() {
  const bench = {} as { browser: Browser; viewer: Viewer; errors: string[] };
  beforeAll(async () => {
    bench.browser = await launchBrowser();
    const { page, errors } = await openPage(bench.browser, inject('site').url, LIGHT_DRAWING);
    Object.assign(bench, { viewer: new Viewer(page), errors });
  });
  afterEach(() => expect(bench.errors.splice(0)).toEqual([]));
  afterAll(() => bench.browser?.close());
  return bench;
}
