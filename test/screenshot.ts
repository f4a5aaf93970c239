// Makes the manual's pictures: npm run screenshot. Further arguments name the sets to make.
import { readdirSync } from 'node:fs';

const SETS = readdirSync(new URL('pictures/', import.meta.url)).map((name) => name.replace(/\.ts$/, ''));

for (const name of process.argv.length > 2 ? process.argv.slice(2) : SETS) {
  // A set draws as it loads, or by the functions that it exports.
  const exported = Object.entries(await import(`./pictures/${name}.ts`));
  for (const [key, draw] of exported) if (key.endsWith('Pictures')) await draw();
}
