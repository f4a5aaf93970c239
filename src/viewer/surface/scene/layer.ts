import { effect } from '@preact/signals-core';
import { Group } from 'three';
import type { Side } from '../state/session.ts';
import type { Dots, Lines, Sea, SeaDensity } from './overlays.ts';
import type { Viewport } from './viewport.ts';

export const SIDES = ['surface', 'flat'] as const;

/** What one session has put into the two views. It frees all of it when disposed. */
export class Layer {
  readonly groups = { surface: new Group(), flat: new Group() };
  readonly cleanups: (() => void)[] = [];

  constructor(private readonly viewports: Record<Side, Viewport>) {
    for (const side of SIDES) viewports[side].scene.add(this.groups[side]);
  }

  /** Runs `update` whenever a signal that it read changes, and then redraws `sides`. */
  follow(sides: readonly Side[], update: () => unknown): void {
    this.cleanups.push(
      effect(() => {
        for (const side of sides) this.viewports[side].invalidate();
        const cleanup = update();
        return typeof cleanup === 'function' ? (cleanup as () => void) : undefined;
      }),
    );
  }

  add<Overlay extends Lines | Sea | SeaDensity | Dots>(side: Side, overlay: Overlay): Overlay {
    const { object } = overlay;
    this.groups[side].add(object);
    this.cleanups.push(() => {
      object.geometry.dispose();
      object.material.dispose();
    });
    return overlay;
  }

  dispose(): void {
    for (const cleanup of this.cleanups) cleanup();
    for (const side of SIDES) {
      this.groups[side].removeFromParent();
      this.viewports[side].magnify(undefined);
    }
  }
}
