import { LayoutDashboard } from 'lucide';
import { UNWRAP_DEFAULTS } from '../../../engine/vocabulary.ts';
import { grouped } from '../../../support/messages.ts';
import { exportMap } from '../files/exports.ts';
import { isSeamTool } from '../state/app.ts';
import { RULES, SIZES } from '../state/settings.ts';
import { percent } from '../ui/labels.ts';
import { addUndoer } from './flatten.ts';
import { EXPORTS, type Export, formatName, type Task, unless } from './task.ts';

const baked = (['glb', 'obj'] as const).map(
  (format): Export => ({
    label: `Baked model (${formatName(format)})`,
    write: ({ app, session }) => exportMap(app, session, format),
  }),
);

export const UNWRAP: Task = {
  label: 'Unwrap',
  icon: LayoutDashboard,
  line: 'Cut and pack islands for a texture. What you paint gets more texels.',
  sample: 'vase',
  tools: () => ['seam', 'loop', 'region'],
  parts: ['wireframe'],
  controls(own, advanced, app) {
    const { seams, stretch, unwrapTolerance, size, padding } = app.settings;
    own.add('Seams', 'Where the surface is cut, besides the seams that you mark', seams, {
      Automatic: 'auto',
      "The file's own": 'keep',
      'As few as will do': 'none',
    });
    own.showWhile(
      () => seams.value === 'auto',
      own.number('Most stretch', '95% of the area stays under this. Less takes more seams.', stretch, {
        ...RULES.stretch,
        step: 0.05,
      }),
    );
    own.add('Size', 'The side of the baked textures and of the layout picture, in texels', size, [...SIZES]);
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
    more.number('Area error', 'The error in texel density allowed in 99% of faces', unwrapTolerance, {
      ...RULES.unwrapTolerance,
      step: 0.01,
    });
    more.number('Padding', 'The least distance between islands, in texels', padding, {
      ...RULES.padding,
      step: 1,
    });
  },
  figures({ player, flattening }) {
    const [shown, atlas] = [player.snapshot.value, flattening.run.value?.outcome.value?.atlas];
    return (
      shown && {
        ...(atlas && { Islands: grouped(atlas.islands), 'Texture filled': percent(atlas.fill) }),
        '99% within': percent(shown.quality.errorP99),
        Stretch: shown.quality.areaStretchMedian.toFixed(2),
        'Most stretch': shown.quality.areaStretchP95.toFixed(2),
        Flips: grouped(shown.quality.flips),
      }
    );
  },
  mainExport: { ...baked[0], label: 'Export baked model' },
  exports: [baked, [EXPORTS.layout, EXPORTS.png, EXPORTS.svg], [EXPORTS.weights, EXPORTS.faces]],
  command(_, { recipe }) {
    const { seams, stretch, tolerance, size, padding, markedEdges, clearedEdges } = recipe.value.settings;
    return {
      name: 'unwrap',
      ending: '-uv.glb',
      flags: {
        seams: unless(UNWRAP_DEFAULTS.seams, seams),
        stretch: seams === 'auto' ? unless(UNWRAP_DEFAULTS.stretch, stretch) : undefined,
        tolerance: unless(UNWRAP_DEFAULTS.tolerance, tolerance),
        size: unless(UNWRAP_DEFAULTS.size, size),
        padding: unless(UNWRAP_DEFAULTS.padding, padding),
      },
      caveat:
        markedEdges?.length || clearedEdges?.length
          ? 'The command cannot take the seams that you marked. To keep them, export the model and unwrap that with --seams keep.'
          : undefined,
    };
  },
};
