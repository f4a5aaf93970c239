import { LayoutDashboard } from 'lucide';
import { UNWRAP_DEFAULTS } from '../../../engine/vocabulary.ts';
import { grouped } from '../../../support/messages.ts';
import { exportMap } from '../files/exports.ts';
import { isSeamTool } from '../state/app.ts';
import { RULES, SIZES, unwrapAssetOptions } from '../state/settings.ts';
import { percent } from '../ui/labels.ts';
import { addUndoer } from './flatten.ts';
import { EXPORTS, inFormats, type Task, unless } from './task.ts';

export const UNWRAP: Task = {
  label: 'Unwrap',
  icon: LayoutDashboard,
  line: 'Cut and pack islands for a texture. What you paint gets more texels.',
  sample: 'vase',
  tools: () => ['seam', 'loop', 'region'],
  parts: ['wireframe'],
  beside: { map: 'Layout', baked: 'Baked' },
  controls(own, advanced, app) {
    const {
      seams,
      stretch,
      unwrapTolerance,
      size,
      padding,
      detail,
      textureFormat,
      textureQuality,
      secondUvSet,
    } = app.settings;
    const isTextured = (): unknown => app.session.value?.model.baseColors?.textures.length;
    own.showWhile(
      () => isTextured() || detail.value,
      own.add(
        'Follow detail',
        "Gives texels to where the model's textures have detail, times your paint. It chooses the seams, stretch and padding.",
        detail,
      ),
    );
    const list = own.add('Seams', 'Where the surface is cut, besides the seams that you mark', seams, {
      Automatic: 'auto',
      "The file's own": 'keep',
      'As few as will do': 'none',
    });
    own.showWhile(
      () => seams.value === 'auto' && !detail.value,
      own.number('Most stretch', '95% of the area stays under this. Less takes more seams.', stretch, {
        ...RULES.stretch,
        step: 0.05,
      }),
    );
    own.add(
      'Size',
      'The side of the baked textures and of the layout picture, in texels. Auto keeps about as many as the model has.',
      size,
      [...SIZES],
    );
    own.showWhile(
      () => !detail.value,
      own.add(
        'Second UV set',
        'Bakes nothing: a GLB keeps its UVs and textures, and gets these UVs too, as for a lightmap',
        secondUvSet,
      ),
    );
    const isBaked = (): unknown => isTextured() && !unwrapAssetOptions(app.settings).uvSet;
    own.showWhile(
      isBaked,
      own.add(
        'Format',
        'Of the baked textures. Their own is kept in a GLB; beside an OBJ it is PNG.',
        textureFormat,
        { 'Their own': 'own', PNG: 'png', JPEG: 'jpeg', WebP: 'webp' },
      ),
    );
    own.showWhile(
      () => isBaked() && textureFormat.value !== 'png',
      own.number('Quality', 'Of JPEG and WebP textures. WebP is lossless at 100.', textureQuality, {
        ...RULES.textureQuality,
        step: 1,
      }),
    );
    own.showWhile(
      () => isSeamTool(app.tool.value),
      own.add('A click', 'What the seam tools do to an edge. Alt+click does the other.', app.joins, {
        Cuts: false,
        'Keeps joined': true,
      }),
    );
    addUndoer(
      own,
      app,
      'Forget my seams',
      ({ markedEdges, clearedEdges }) =>
        markedEdges.length + clearedEdges.length > 0 && { markedEdges: [], clearedEdges: [] },
    );
    const more = advanced();
    const error = more.number(
      'Area error',
      'The error in texel density allowed in 99% of faces',
      unwrapTolerance,
      {
        ...RULES.unwrapTolerance,
        step: 0.01,
      },
    );
    const gap = more.number('Padding', 'The least distance between islands, in texels', padding, {
      ...RULES.padding,
      step: 1,
    });
    own.showWhile(() => !detail.value, list, error, gap);
  },
  figures({ player, flattening, baked }) {
    const [shown, atlas] = [player.snapshot.value, flattening.run.value?.outcome.value?.atlas];
    const { textures: [texture] = [], byteCount } = baked.current.value ?? {};
    return (
      shown && {
        ...(atlas?.size && { Size: `${atlas.size} × ${atlas.size}` }),
        ...(atlas && { Islands: grouped(atlas.islands), 'Texture filled': percent(atlas.fill) }),
        '99% within': percent(shown.quality.errorP99) + (atlas?.preset ? ', loose for detail' : ''),
        Stretch: shown.quality.areaStretchMedian.toFixed(2),
        'Most stretch': shown.quality.areaStretchP95.toFixed(2),
        Flips: grouped(shown.quality.flips),
        ...(texture && { Likeness: `${texture.psnr.toFixed(1)} dB, as ${texture.format.toUpperCase()}` }),
        ...(byteCount && { 'Baked file': `${grouped(Math.ceil(byteCount / 1000))} kB` }),
      }
    );
  },
  mainExport: 'Export baked model',
  exports: [
    inFormats('Baked model', ['glb', 'obj'], exportMap),
    [EXPORTS.layout, EXPORTS.png, EXPORTS.svg],
    [EXPORTS.weights, EXPORTS.faces],
  ],
  command({ settings }, { recipe }) {
    const { preset, seams, stretch, tolerance, size, padding, markedEdges, clearedEdges } =
      recipe.value.settings;
    const { textureFormat, textureQuality, uvSet } = unwrapAssetOptions(settings);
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
      caveat:
        markedEdges?.length || clearedEdges?.length
          ? 'The command cannot take the seams that you marked. To keep them, export the model and unwrap that with --seams keep.'
          : undefined,
    };
  },
};
