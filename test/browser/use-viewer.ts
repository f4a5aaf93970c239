import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { writeMesh } from '../../src/io/writing/write-mesh.ts';
import { launchBrowser, openPage } from '../support/browser.ts';
import { Viewer } from './viewer-driver.ts';

export const objOf = async (name, mesh) => ({ name, buffer: await writeMesh(mesh, 'obj') });

/** One viewer for the calling test file. Any error that its page logs fails the test. */
export function useViewer() {
  const bench = {} as { browser: Browser; viewer: Viewer; errors: string[] };
  beforeAll(async () => {
    bench.browser = await launchBrowser();
    const { page, errors } = await openPage(bench.browser, inject('site').url, { reducedMotion: 'reduce' });
    page.setDefaultTimeout(90_000);
    Object.assign(bench, { viewer: new Viewer(page), errors });
  });
  afterEach(() => expect(bench.errors.splice(0)).toEqual([]));
  afterAll(() => bench.browser?.close());
  return bench;
}
