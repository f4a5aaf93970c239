import { Globe } from 'lucide';
import { DEFAULT_TOLERANCE, UV_FORMATS } from '../../../engine/vocabulary.ts';
import { exportMap } from '../files/exports.ts';
import { addTolerance, addUnpin } from './flatten.ts';
import { EXPORTS, inFormats, stepFigures, type Task, unless } from './task.ts';

export const SPHERE: Task = {
  label: 'Sphere',
  icon: Globe,
  line: 'Map a closed surface onto a sphere. What you paint gets more of it.',
  sample: 'cortex',
  tools: () => ['pin'],
  parts: ['timeline', 'wireframe', 'plots'],
  controls(own, _, app) {
    addTolerance(own, app);
    addUnpin(own, app);
  },
  figures: stepFigures,
  mainExport: 'Export sphere',
  exports: [
    inFormats('Sphere', [...UV_FORMATS, 'gii', 'freesurfer', 'vtp'], exportMap),
    [{ ...EXPORTS.png, label: 'Picture of the sphere (PNG)' }, EXPORTS.film],
    [EXPORTS.weights, EXPORTS.faces, EXPORTS.steps],
  ],
  command: ({ settings }, { recipe }) => ({
    name: 'sphere',
    ending: '-sphere.obj',
    pins: [...(recipe.value.settings.pins ?? [])],
    flags: { tolerance: unless(DEFAULT_TOLERANCE, settings.tolerance.value) },
  }),
};
