import { effect, signal, untracked } from '@preact/signals-core';
import type { BrushTool } from '../painting/stroke.ts';
import type { Beside } from './remeshing.ts';
import type { Session } from './session.ts';
import { createSettings, RULES } from './settings.ts';

/** `orbit` only moves the camera. The others that are no brush take clicks; `outline` takes one, to choose the outer loop. */
export type Tool = BrushTool | MaskTool | 'orbit' | 'outline' | 'fill' | SeamTool | 'pin';
export type MaskTool = 'mask' | 'unmask';
export type SeamTool = 'seam' | 'loop' | 'region';

export const isSeamTool = (tool: Tool): tool is SeamTool => ['seam', 'loop', 'region'].includes(tool);

export const isMaskTool = (tool: Tool): tool is MaskTool => tool === 'mask' || tool === 'unmask';
export const isStroked = (tool: Tool): tool is BrushTool | MaskTool => isBrush(tool) || isMaskTool(tool);
export const isBrush = (tool: Tool): tool is BrushTool => tool in RULES.strengths.initial;

export interface Picture {
  file: File;
  /** The same for the same contents. */
  id: string;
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
  /** From the surface at 0 to its flat map at 1. */
  readonly morph = signal(0);
  readonly beside = signal<Beside>('map');
  /** Whether the seam tools keep edges joined, rather than cut them. */
  readonly joins = signal(false);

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
