import { Globe } from 'lucide';
import { DEFAULT_TOLERANCE, UV_FORMATS } from '../../../engine/vocabulary.ts';
import { exportMap } from '../files/exports.ts';
import { settings } from '../state/app.ts';
import type { TaskName } from '../state/settings.ts';
import { FLATTEN } from './flatten.ts';
import { addTolerance, addUnpin } from './map-controls.ts';
import { REMESH } from './remesh.ts';
import { EXPORTS, inFormats, stepFigures, type Task, unless } from './task.ts';
import { UNWRAP } from './unwrap.ts';

const SPHERE: Task = {
  label: 'Sphere',
  icon: Globe,
  line: 'Map a closed surface onto a sphere. What you paint gets more of it.',
  sample: 'cortex',
  tools: () => ['pin'],
  parts: ['timeline', 'wireframe', 'plots'],
  controls(own) {
    addTolerance(own);
    addUnpin(own);
  },
  figures: stepFigures,
  mainExport: 'Export sphere',
  exports: [
    inFormats('Sphere', [...UV_FORMATS, 'gii', 'freesurfer', 'vtp'], exportMap),
    [{ ...EXPORTS.png, label: 'Picture of the sphere (PNG)' }, EXPORTS.film],
    [EXPORTS.weights, EXPORTS.faces, EXPORTS.steps],
  ],
  command: ({ recipe }) => ({
    name: 'sphere',
    ending: '-sphere.obj',
    pins: recipe.value.settings.pins,
    flags: { tolerance: unless(DEFAULT_TOLERANCE, settings.tolerance.value) },
  }),
};

export const TASKS: Record<TaskName, Task> = {
  flatten: FLATTEN,
  unwrap: UNWRAP,
  sphere: SPHERE,
  remesh: REMESH,
};

export const currentTask = (): Task => TASKS[settings.task.value];
