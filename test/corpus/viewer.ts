// The viewer on real files: the task that each opens in, and that it then settles on a map without a fold.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Viewer } from '../browser/viewer-driver.ts';
import { launchBrowser, openPage, serveViewer } from '../support/browser.ts';
import { caseAt, corpusAt, demand } from './demand.ts';

const [site, browser] = await Promise.all([serveViewer(), launchBrowser()]);
try {
  const { page, errors } = await openPage(browser, site.url, { reducedMotion: 'reduce' });
  const viewer = new Viewer(page);
  const open = (...paths: string[]) =>
    viewer.open(...paths.map((path) => ({ name: basename(path), buffer: readFileSync(path) })));
  const percentOf = async (figure: string) => Number.parseFloat((await viewer.figures('figures'))[figure]);

  for (const [path, task] of [
    [corpusAt('closed/white_left.gii.gz'), 'sphere'],
    [caseAt('meshes/can.obj'), 'unwrap'],
    [corpusAt('parts/pinion.off'), 'unwrap'],
    [corpusAt('meshes/suzanne.obj'), 'unwrap'],
    [corpusAt('assets/fuze.obj'), 'unwrap'],
    [corpusAt('meshes/face-scan.obj'), 'flatten'],
    [corpusAt('assets/milk-truck.glb'), 'unwrap'],
  ]) {
    const measure = async () => {
      await open(path);
      return {
        inTask: Number((await viewer.task()) === task),
        saysWhy: Number(/, so it opened in/.test(await viewer.text('#task-line'))),
        flips: await percentOf('Flips'),
        errors: errors.splice(0).length,
      };
    };
    await demand(`viewer: ${basename(path)} opens in ${task}`, measure, {
      inTask: [1, 1],
      saysWhy: [1, 1],
      flips: 0,
      errors: 0,
    });
  }

  await demand(
    "viewer: one of the truck's shared wheels is painted",
    async () => {
      await viewer.stroke('surface', [0.34, 0.71]);
      return {
        painted: (await viewer.weights()).filter((weight) => weight > 1).length,
        within: await percentOf('99% within'),
      };
    },
    { painted: [1, Infinity], within: 10 },
  );

  await demand(
    "viewer: face-scan's nose, watched",
    async () => {
      await open(corpusAt('meshes/face-scan.obj'), corpusAt('meshes/face-scan.nose-x3.txt'));
      await viewer.choose('Speed', '4×');
      await viewer.click('Watch the diffusion');
      const [header, ...rows] = String((await viewer.exported('Figures of each step (CSV)')).buffer)
        .trim()
        .split('\n')
        .map((line) => line.split(','));
      const [, asked, reached] = (await page.locator('#shares td').allInnerTexts()).map(Number.parseFloat);
      return {
        steps: rows.length,
        flips: Math.max(...rows.map((row) => Number(row[header.indexOf('flips')]))),
        share: reached / asked,
      };
    },
    { steps: [25, 70], flips: 0, share: [0.99, 1.01] },
  );
} finally {
  await Promise.all([browser.close(), site.close()]);
}
