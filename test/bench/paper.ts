import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { loadSample } from '../../src/samples/samples.ts';
import { gastnerNewman, mapDistance, TABLE_2, table2Input } from '../support/gastner-newman.ts';
import { loadLibrary } from './library.ts';
import { printTable, type Row } from './table.ts';

const TABLE_1 = { square: 0.0799, hexagon: 0.0556, gaussian: 0.0307, peaks: 0.1325 };

export async function benchPaper(files: string[]): Promise<void> {
  const { flatten, readMesh } = await loadLibrary();
  const [spreads, distances]: Row[][] = [[], []];
  for (const [sample, published] of Object.entries(TABLE_1)) {
    const { mesh, weights } = await loadSample(sample as keyof typeof TABLE_1);
    const row: Row = { sample, published };
    for (const method of ['paper', 'diffusion', 'refined'] as const)
      row[method] = (await flatten(mesh, { method, weights })).report.iqr;
    spreads.push(row);
  }
  for (const { name, density, published } of TABLE_2) {
    const { mesh, weights } = table2Input(density);
    const reference = gastnerNewman(density);
    const row: Row = { population: name, published };
    for (const method of ['paper', 'diffusion'] as const)
      row[method] = mapDistance(reference, (await flatten(mesh, { method, weights })).uvs);
    distances.push(row);
  }
  printTable("The paper's Table 1: IQR of the density", spreads);
  printTable("The paper's Table 2: distance from Gastner-Newman", distances);

  const scans: Row[] = [];
  for (const file of files) {
    const mesh = await readMesh(readFileSync(file), file);
    const row: Row = { mesh: basename(file) };
    for (const method of ['paper', 'diffusion', 'refined'] as const) {
      const { iqr, flips } = (await flatten(mesh, { method })).report;
      Object.assign(row, { [`${method}: IQR`]: iqr, [`${method}: flips`]: flips });
    }
    scans.push(row);
  }
  if (files.length > 0) printTable('The methods on scans, with no weights', scans);
}
