import type { App } from '../state/app.ts';
import type { TaskName } from '../state/settings.ts';
import { FLATTEN } from './flatten.ts';
import { REMESH } from './remesh.ts';
import { SPHERE } from './sphere.ts';
import type { Task } from './task.ts';
import { UNWRAP } from './unwrap.ts';

export const TASKS: Record<TaskName, Task> = {
  flatten: FLATTEN,
  unwrap: UNWRAP,
  sphere: SPHERE,
  remesh: REMESH,
};

export const taskOf = ({ settings }: App): Task => TASKS[settings.task.value];
