import { effect, signal, untracked } from '@preact/signals-core';
import type { BrushTool } from '../painting/stroke.ts';
import type { Session } from './session.ts';
import { createSettings } from './settings.ts';

/** `orbit` only moves the camera; `outline` takes one click, to choose the outer loop. */
export type Tool = BrushTool | 'orbit' | 'outline';

export const isBrush = (tool: Tool): tool is BrushTool => tool !== 'orbit' && tool !== 'outline';

export interface Picture {
  file: File;
  bitmap: ImageBitmap;
}

/** All that the page shows is derived from these signals. */
export class App {
  readonly settings = createSettings();
  readonly session = signal<Session>();
  /** The name of the file being read, if one is. */
  readonly opening = signal<string>();
  readonly picture = signal<Picture>();
  readonly tool = signal<Tool>('enlarge');
  readonly strengths = signal<Record<BrushTool, number>>({
    enlarge: 0.6,
    shrink: 0.6,
    set: 1,
    smooth: 0.8,
    erase: 1,
  });
  /** From the surface at 0 to its flat map at 1. */
  readonly morph = signal(0);
  /** While remeshing, which mesh the surface view shows. */
  readonly comparison = signal<'before' | 'after'>('after');

  /** Runs `update` now and whenever a signal that it read changes, as long as a mesh is open. */
  watch(update: (session: Session) => void): void {
    effect(() => {
      if (this.session.value) update(this.session.value);
    });
  }

  /** Calls `begin` for each mesh that is opened, and what it returns when that mesh is replaced. */
  forEachSession(begin: (session: Session) => () => void): void {
    effect(() => {
      const session = this.session.value;
      return session && untracked(() => begin(session));
    });
  }
}
