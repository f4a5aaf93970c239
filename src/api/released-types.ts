// These were released before `target` could be a tube, and a program may list their targets in full. So they keep those
// three, while the functions take a tube too.

import type * as flat from '../flatten/types.ts';
import type * as flatten from './flatten.ts';
import type * as remesh from './remesh.ts';

export interface Settings extends flat.Settings {
  target?: flat.Target;
}

export interface FlattenOptions extends flatten.FlattenOptions {
  target?: flat.Target;
}

export interface RemeshOptions extends remesh.RemeshOptions {
  target?: flat.Target;
}
