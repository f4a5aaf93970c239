import { LayoutDashboard } from 'lucide';
import { UNWRAP_DEFAULTS } from '../../../engine/vocabulary.ts';
import { grouped } from '../../../support/messages.ts';
import { exportMap } from '../files/exports.ts';
import { app, isSeamTool, settings, unwrapAssetOptions } from '../state/app.ts';
import { openSession } from '../state/session.ts';
import { RULES, SIZES } from '../state/settings.ts';
import { percent } from '../ui/labels.ts';
import { addUndoer } from './map-controls.ts';
import { EXPORTS, inFormats, type Task, unless } from './task.ts';

function hasMarkedEdges(): boolean {
  const marks = openSession.value?.history.marks.value;
  return Boolean(marks?.markedEdges.length || marks?.clearedEdges.length);
}

export const UNWRAP: Task = {
  label: 'Unwrap',
  icon: LayoutDashboard,
  line: 'Cut and pack islands for a texture. What you paint gets more texels.',
  sample: 'vase',
  tools: () => ['seam', 'loop', 'region'],
  parts: ['wireframe'],
  beside: { map: 'Layout', baked: 'Baked' },
  controls(own, advanced) {
    const { seams, detail, textureFormat, textureQuality } = settings;
    const isTextured = (): unknown => openSession.value?.model.baseColors?.textures.length;
    own.when(() => isTextured() || detail.value).add('Follow detail', detail);
    const chosen = own.when(() => !detail.value);
    chosen.add('Seams', seams, { Automatic: 'auto', "The file's own": 'keep', 'As few as will do': 'none' });
    const automatic = chosen.when(() => seams.value === 'auto');
    automatic.number('Most stretch', settings.stretch, { ...RULES.stretch, step: 0.05 });
    own.add('Size', settings.size, [...SIZES]);
    chosen.add('Second UV set', settings.secondUvSet);
    const baked = own.when(() => isTextured() && !unwrapAssetOptions().uvSet);
    baked.add('Format', textureFormat, { 'Their own': 'own', PNG: 'png', JPEG: 'jpeg', WebP: 'webp' });
    const lossy = baked.when(() => textureFormat.value !== 'png');
    lossy.number('Quality', textureQuality, { ...RULES.textureQuality, step: 1 });
    own
      .when(() => isSeamTool(app.tool.value))
      .add('A click', app.joins, { Cuts: false, 'Keeps joined': true });
    addUndoer(own.when(hasMarkedEdges), 'Forget my seams', { markedEdges: [], clearedEdges: [] });
    const more = advanced().when(() => !detail.value);
    more.number('Area error', settings.unwrapTolerance, { ...RULES.unwrapTolerance, step: 0.01 });
    more.number('Padding', settings.padding, { ...RULES.padding, step: 1 });
  },
  figures({ player, flattening, baked }) {
    const [shown, atlas] = [player.snapshot.value, flattening.map.value?.atlas];
    const { textures: [texture] = [], byteCount } = baked.current.value ?? {};
    if (!shown) return undefined;
    return {
      ...(atlas?.size && { Size: `${atlas.size} × ${atlas.size}` }),
      ...(atlas && { Islands: grouped(atlas.islands), 'Texture filled': percent(atlas.fill) }),
      '99% within': percent(shown.quality.errorP99) + (atlas?.preset ? ', loose for detail' : ''),
      Stretch: shown.quality.areaStretchMedian.toFixed(2),
      'Most stretch': shown.quality.areaStretchP95.toFixed(2),
      Flips: grouped(shown.quality.flips),
      ...(texture && { Likeness: `${texture.psnr.toFixed(1)} dB, as ${texture.format.toUpperCase()}` }),
      ...(byteCount && { 'Baked file': `${grouped(Math.ceil(byteCount / 1000))} kB` }),
    };
  },
  mainExport: 'Export baked model',
  exports: [
    inFormats('Baked model', ['glb', 'obj'], exportMap),
    [EXPORTS.layout, EXPORTS.png, EXPORTS.svg],
    [EXPORTS.weights, EXPORTS.faces],
  ],
  command({ recipe }) {
    const { preset, seams, stretch, tolerance, size, padding } = recipe.value.settings;
    const { textureFormat, textureQuality, uvSet } = unwrapAssetOptions();
    return {
      name: 'unwrap',
      ending: '-uv.glb',
      flags: {
        preset,
        'texture-format': textureFormat,
        'texture-quality': textureQuality,
        'uv-set': uvSet,
        seams: unless(UNWRAP_DEFAULTS.seams, seams),
        stretch: seams === 'auto' ? unless(UNWRAP_DEFAULTS.stretch, stretch) : undefined,
        tolerance: unless(UNWRAP_DEFAULTS.tolerance, tolerance),
        size: unless(preset ? 'auto' : UNWRAP_DEFAULTS.size, size),
        padding: unless(UNWRAP_DEFAULTS.padding, padding),
      },
      caveat: hasMarkedEdges()
        ? 'The command cannot take the seams that you marked. To keep them, export the model and unwrap that with --seams keep.'
        : undefined,
    };
  },
};
