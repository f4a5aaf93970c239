// The state of the page, whichever mesh is open. All that it shows is derived from these signals and the session's.

import { batch, type Signal, signal } from '@preact/signals-core';
import type { AssetOptions } from '../../../engine/vocabulary.ts';
import type { BrushTool } from '../painting/stroke.ts';
import { RULES, SETTING_NAMES, type SettingSignals, type SettingValues } from './settings.ts';

/** `orbit` only moves the camera. The others that are no brush take clicks; `outline` takes one, to choose the outer loop. */
export type Tool = StrokeTool | 'orbit' | 'outline' | 'fill' | 'seam' | 'loop' | 'region' | 'pin';
export type StrokeTool = BrushTool | 'mask' | 'unmask';

export const isBrush = (tool: Tool): tool is BrushTool => tool in RULES.strengths.initial;
export const isStroked = (tool: Tool): tool is StrokeTool =>
  isBrush(tool) || tool === 'mask' || tool === 'unmask';
export const isSeamTool = (tool: Tool): boolean => ['seam', 'loop', 'region'].includes(tool);

/** What stands beside the surface: its map, or another mesh that turns with it. */
export type Beside = 'map' | 'original' | 'conformal' | 'baked';

export interface Picture {
  file: File;
  /** The same for the same contents. */
  id: string;
  bitmap: ImageBitmap;
}

export const app = {
  /** The name of the file being read, if one is. */
  opening: signal<string>(),
  picture: signal<Picture>(),
  tool: signal<Tool>('enlarge'),
  /** From the surface at 0 to its flat map at 1. */
  morph: signal(0),
  beside: signal<Beside>('map'),
  /** Whether the seam tools keep edges joined, rather than cut them. */
  joins: signal(false),
};

export const settings = Object.fromEntries(
  SETTING_NAMES.map((name) => [name, signal(RULES[name].initial)]),
) as SettingSignals;

export const settingValues = (): SettingValues =>
  Object.fromEntries(SETTING_NAMES.map((name) => [name, settings[name].value])) as SettingValues;

/** Sets every setting: those that `values` lacks go back to how they began. */
export function applySettings(values: Partial<SettingValues>): void {
  batch(() => {
    for (const name of SETTING_NAMES) (settings[name] as Signal).value = values[name] ?? RULES[name].initial;
  });
}

export function assetOptions(): AssetOptions {
  const [format, quality] = [settings.textureFormat.value, settings.textureQuality.value];
  return {
    textureFormat: format === 'own' ? undefined : format,
    textureQuality: quality === RULES.textureQuality.initial ? undefined : Math.round(quality),
  };
}

/** Those of an unwrap. The detail preset stacks islands, which a second UV set cannot have. */
export const unwrapAssetOptions = (): AssetOptions =>
  settings.secondUvSet.value && !settings.detail.value ? { uvSet: 1 } : assetOptions();
