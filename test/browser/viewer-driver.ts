import { readFile } from 'node:fs/promises';
import type { Locator, Page } from 'playwright-core';
import { ShapeUtils, Triangle, Vector2, Vector3 } from 'three';
import { staysTrue } from '../support/browser.ts';

export type Side = 'surface' | 'flat';
/** A place in a view, from 0, 0 at its top left corner to 1, 1. */
export type Place = [x: number, y: number];

/** Works the viewer as a person would: through its labelled controls, the pointer and its files. */
export class Viewer {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
    // A first listener takes a moment to reach the browser, and a picker that opens sooner is missed.
    page.on('filechooser', () => {});
  }

  /** Waits until all is solved, played, stored and drawn. */
  async settle(): Promise<void> {
    await staysTrue(this.page, () => document.querySelector('main[aria-busy="false"]'));
  }

  button(name: string): Locator {
    return this.page.locator(`button[aria-label="${name}"]`);
  }

  control(label: string): Locator {
    return this.page.getByLabel(label, { exact: true });
  }

  async click(name: string): Promise<void> {
    await this.button(name).click();
    await this.settle();
  }

  async choose(label: string, option: string): Promise<void> {
    if (['Back end', 'Initial map', 'Method'].includes(label)) await this.advanced();
    await this.control(label).selectOption({ label: option });
    await this.settle();
  }

  /** Opens the folder of advanced settings. */
  async advanced(): Promise<void> {
    const title = this.page.getByRole('button', { name: 'Advanced' });
    if ((await title.getAttribute('aria-expanded')) !== 'true') await title.click();
  }

  /** Starts the diffusion and pauses it in the same moment, so that it cannot have ended in between. */
  async watchPaused(): Promise<void> {
    await this.page.evaluate(() => {
      for (const name of ['Watch the diffusion', 'Pause']) {
        const button = document.querySelector<HTMLButtonElement>(`button[aria-label="${name}"]`);
        if (button.disabled || !button.checkVisibility()) throw new Error(`${name} cannot be pressed`);
        button.click();
      }
    });
  }

  /** Gives a function that waits until `selector` has matched `pattern`, however briefly, at any time since this call. */
  async lookOutFor(selector: string, pattern: RegExp): Promise<() => Promise<boolean>> {
    const lookout = await this.page.evaluateHandle(
      ([selector, pattern]) => ({
        sighting: new Promise<boolean>((sighted) => {
          new MutationObserver((_, observer) => {
            if (!pattern.test(document.querySelector(selector)?.textContent ?? '')) return;
            observer.disconnect();
            sighted(true);
          }).observe(document, { subtree: true, childList: true, characterData: true });
        }),
      }),
      [selector, pattern] as const,
    );
    return async () => (await this.page.waitForFunction(({ sighting }) => sighting, lookout)).jsonValue();
  }

  task(): Promise<string | null> {
    return this.page.locator('main').getAttribute('data-task');
  }

  async stroke(side: Side, ...places: Place[]): Promise<void> {
    await this.drag(side, places);
    await this.settle();
  }

  async type(label: string, value: number | string): Promise<void> {
    await this.control(label).fill(String(value));
    await this.control(label).press('Enter');
    await this.settle();
  }

  async press(key: string): Promise<void> {
    await this.page.keyboard.press(key);
    await this.settle();
  }

  async pixel(side: Side, [x, y]: Place): Promise<{ x: number; y: number }> {
    const box = await this.page.locator(`canvas#${side}`).boundingBox();
    if (!box) throw new Error(`The ${side} view is not shown`);
    return { x: box.x + x * box.width, y: box.y + y * box.height };
  }

  async hover(side: Side, place: Place): Promise<void> {
    const { x, y } = await this.pixel(side, place);
    await this.page.mouse.move(x, y);
  }

  /** One mouse event for each place, however far apart they are. Does not wait for the map. */
  async drag(side: Side, places: Place[], button: 'left' | 'right' = 'left'): Promise<void> {
    await this.hover(side, places[0]);
    await this.page.mouse.down({ button });
    for (const place of places.slice(1)) await this.hover(side, place);
    await this.page.mouse.up({ button });
  }

  /** The names and values in a list of figures. */
  figures(id: string): Promise<Record<string, string>> {
    return this.page.$$eval(`#${id} > div`, (rows) =>
      Object.fromEntries(rows.map((row) => [...row.children].map((cell) => cell.textContent))),
    );
  }

  async open(...files: { name: string; buffer: Uint8Array | string }[]): Promise<void> {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.button('Open').click()]);
    await chooser.setFiles(
      files.map(({ name, buffer }) => ({ name, mimeType: '', buffer: Buffer.from(buffer) })),
    );
    await this.settle();
  }

  async download(start: () => Promise<void>): Promise<{ name: string; buffer: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), start()]);
    return { name: download.suggestedFilename(), buffer: await readFile(await download.path()) };
  }

  exported(item: string): Promise<{ name: string; buffer: Buffer }> {
    return this.download(async () => {
      await this.button('More exports').click();
      await this.button(item).click();
    });
  }

  /** The exported map, to the digit. */
  async uvs(item = 'Mesh with UVs (OBJ)'): Promise<number[][]> {
    return parseObj((await this.exported(item)).buffer).uvs;
  }

  async faceAt(side: Side, place: Place): Promise<number> {
    await this.hover(side, [0.01, 0.5]);
    await this.hover(side, place);
    await this.settle();
    return Number((await this.figures('readout')).Face.replace(',', ''));
  }

  text(selector: string): Promise<string> {
    return this.page.locator(selector).innerText();
  }

  /** What a view shows, clear of its bars. */
  async picture(side: Side): Promise<Buffer> {
    const [from, to] = [await this.pixel(side, [0, 0.25]), await this.pixel(side, [1, 0.85])];
    return this.page.screenshot({ clip: { ...from, width: to.x - from.x, height: to.y - from.y } });
  }

  async colorAt(side: Side, place: Place): Promise<number[]> {
    const clip = { ...(await this.pixel(side, place)), width: 2, height: 2 };
    return [...(await this.pixels(await this.page.screenshot({ clip })))].slice(0, 4);
  }

  /** r, g, b, a for each pixel of a PNG. */
  async pixels(png: Buffer): Promise<Buffer> {
    const decoded = await this.page.evaluate(
      async (source) => {
        const image = await createImageBitmap(await (await fetch(source)).blob());
        const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
        context?.drawImage(image, 0, 0);
        return new Uint8Array(context?.getImageData(0, 0, image.width, image.height).data ?? []);
      },
      `data:image/png;base64,${png.toString('base64')}`,
    );
    return Buffer.from(decoded);
  }

  /** Puts a fixture in the place of all that the browser has stored. */
  async replaceStorage(stored: string): Promise<void> {
    await this.page.evaluate(async (text) => {
      const entries = JSON.parse(text, (_, value) =>
        value?.float64
          ? Float64Array.from(value.float64)
          : value?.uint32
            ? Uint32Array.from(value.uint32)
            : value?.base64
              ? new File([Uint8Array.from(atob(value.base64), (c) => c.charCodeAt(0))], value.file)
              : value,
      );
      const opening = indexedDB.open('equimap');
      await new Promise((done) => opening.addEventListener('success', done));
      const store = opening.result.transaction('work', 'readwrite').objectStore('work');
      store.clear();
      for (const [key, value] of Object.entries(entries)) store.put(value, key);
      await new Promise((done) => store.transaction.addEventListener('complete', done));
    }, stored);
  }

  async weights(): Promise<number[]> {
    return String((await this.exported('Weights (TXT)')).buffer)
      .trim()
      .split('\n')
      .map(Number);
  }
}

/** Reads the triangles of an OBJ file and measures them, with none of equimap's own code. */
export function parseObj(file: Buffer) {
  const rows = (keyword: string) =>
    String(file)
      .split('\n')
      .filter((line) => line.startsWith(`${keyword} `))
      .map((line) => line.trim().split(' ').slice(1));
  const [positions, uvs] = ['v', 'vt'].map((keyword) => rows(keyword).map((row) => row.map(Number)));
  const [faces, uvFaces] = [0, 1].map((part) =>
    rows('f').map((row) => row.map((corner) => Number(corner.split('/')[part]) - 1)),
  );
  const triangles = faces.map((face) => new Triangle(...face.map((v) => new Vector3(...positions[v]))));
  return {
    positions,
    uvs,
    faces,
    areas: triangles.map((triangle) => triangle.getArea()),
    centres: triangles.map((triangle) => triangle.getMidpoint(new Vector3()).toArray()),
    flatCentres:
      uvs.length > 0
        ? uvFaces.map((face) => [0, 1].map((k) => face.reduce((sum, v) => sum + uvs[v][k], 0) / face.length))
        : [],
    /** Negative where a face is folded. */
    flatAreas:
      uvs.length > 0 ? uvFaces.map((face) => ShapeUtils.area(face.map((v) => new Vector2(...uvs[v])))) : [],
  };
}
