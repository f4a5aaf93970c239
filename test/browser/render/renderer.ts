import { launchBrowser, openPage, serveModule } from '../../support/browser.ts';
import type { Shot } from './page.ts';

/** Pictures of models, as PNG files. */
export async function startRenderer() {
  const [site, browser] = await Promise.all([serveModule('test/browser/render/page.ts'), launchBrowser()]);
  const { page, errors } = await openPage(browser, site.url);
  await page.waitForFunction('globalThis.subject');
  return {
    page,
    errors,
    async render(files: Record<string, Uint8Array | string>, shot?: Shot): Promise<Buffer> {
      const bytes = Object.fromEntries(
        Object.entries(files).map(([name, contents]) => [name, new Uint8Array(Buffer.from(contents))]),
      );
      const address = await page.evaluate(([all, how]) => globalThis.subject.render(all, how), [bytes, shot]);
      return Buffer.from(address.split(',')[1], 'base64');
    },
    close: () => Promise.all([browser.close(), site.close()]),
  };
}
