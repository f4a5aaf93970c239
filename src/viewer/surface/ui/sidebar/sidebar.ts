import GUI from 'lil-gui';
import type { SampleName } from '../../../../samples/samples.ts';
import { byId } from '../../../shell/dom.ts';
import type { App } from '../../state/app.ts';
import { addFlatteningFolder, addRemeshFolder, addUnwrapFolder } from './map-folders.ts';

import { addBrushFolder, addDisplayFolder, addSurfaceFolder } from './paint-folders.ts';

export function mountSidebar(
  app: App,
  openSample: (name: SampleName) => void,
  chooseImage: () => void,
): void {
  const gui = new GUI({ container: byId('controls') });
  gui.$title.hidden = true;
  addSurfaceFolder(gui.addFolder('Surface'), app, openSample);
  addBrushFolder(gui.addFolder('Brush'), app);
  addDisplayFolder(gui.addFolder('Display'), app, chooseImage);
  addFlatteningFolder(gui.addFolder('Flattening'), app);
  addUnwrapFolder(gui.addFolder('Unwrapping'), app);
  addRemeshFolder(gui.addFolder('Remeshing'), app);
}
