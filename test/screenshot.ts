// Makes the manual's pictures: npm run screenshot. Further arguments name the sets to make.
const SETS = {
  viewer: async () => (await import('./pictures/viewer.ts')).viewerPictures(),
  remesh: async () => (await import('./pictures/remesh.ts')).remeshPictures(),
  cartogram: async () => (await import('./pictures/cartogram.ts')).cartogramPictures(),
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SETS)) await SETS[name]();
