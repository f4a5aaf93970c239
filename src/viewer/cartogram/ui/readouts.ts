// The page's figures and words about a run.

import type { CartogramRegion, CartogramReport } from '../../../engine/vocabulary.ts';
import { areaLegend, describeValue, formatError } from '../../../engine/vocabulary.ts';
import { counted, grouped } from '../../../messages.ts';
import { byId, element, showFigures } from '../../shell/dom.ts';
import { NO_DATA } from '../view/map-view.ts';
import type { Opened, Result } from '../work/messages.ts';
import { inPageWords } from './controls.ts';

/** In pixels. */
const LARGEST_KEY = 36;
const TOOLTIP_GAP = 14;

export function showReport(report: CartogramReport | undefined): void {
  byId('result').hidden = !report;
  byId('notes').hidden = byId('note-count').hidden = !report?.warnings.length;
  if (!report) return;
  byId('note-count').textContent = counted(report.warnings.length, 'note');
  showFigures(byId('figures'), {
    Regions: grouped(report.regions),
    'Worst area error': formatError(report.errorMax),
    'Median area error': formatError(report.errorMedian),
    'Border crossings': grouped(report.crossings),
    Projection: report.projection,
    Steps: grouped(report.steps),
    Time: `${report.seconds.toFixed(1)} s`,
  });
  byId('note-list').replaceChildren(
    ...report.warnings.map((warning) => element('li', {}, inPageWords(warning))),
  );
}

/** `scale` is in pixels for a unit of the outlines. */
export function showAreaKey(result: Result | undefined, scale: number): void {
  byId('area-key').hidden = !result;
  if (!result) return;
  const pixel = result.unit / scale;
  const { side, label } = areaLegend(result.report.valuePerArea, result.caption, LARGEST_KEY * pixel);
  byId('key-square').hidden = side === 0;
  byId('key-square').style.width = `${side / pixel}px`;
  byId('key-label').textContent = label;
}

export function showColorKey({ colorKey: key, regions, frame }: Opened): void {
  const { figureStarts: starts } = frame.outlines;
  const hasMissing = regions.some(({ status }, f) => status === 'missing' && starts[f + 1] > starts[f]);
  const entries = [...(key?.entries ?? []), ...(hasMissing ? [{ color: NO_DATA, label: 'No data' }] : [])];
  byId('color-key').hidden = entries.length === 0;
  byId('drop-hint').hidden = entries.length > 0;
  byId('color-key').replaceChildren(
    ...(key ? [element('b', {}, key.title)] : []),
    ...entries.map(({ color, label }) => {
      const swatch = element('i');
      swatch.style.background = color;
      return element('span', {}, swatch, label);
    }),
  );
}

/** Covers the cartogram with what to do and, in smaller words, why. */
export function showObstacle(message: string | undefined, detail = ''): void {
  byId('obstacle').hidden = !message;
  byId('obstacle').replaceChildren(
    element('p', {}, inPageWords(message ?? '')),
    element('small', { className: 'muted' }, inPageWords(detail)),
  );
}

export function describeRegion(region: CartogramRegion | undefined, valueName: string, error: number): void {
  byId('tooltip').hidden = !region;
  if (!region) return;
  byId('region-name').textContent = region.name;
  const figures = { [valueName]: describeValue(region), 'Area error': formatError(error) };
  showFigures(byId('region-figures'), Number.isNaN(error) ? {} : figures);
}

/** Puts the tooltip beside the pointer, on whichever side has room. */
export function placeTooltip({ clientX, clientY }: PointerEvent): void {
  const tooltip = byId('tooltip');
  const { left, top, width, height } = byId('views').getBoundingClientRect();
  const beside = (at: number, size: number, room: number): string =>
    `${Math.max(0, at + TOOLTIP_GAP + size > room ? at - TOOLTIP_GAP - size : at + TOOLTIP_GAP)}px`;
  tooltip.style.left = '0';
  tooltip.style.top = beside(clientY - top, tooltip.offsetHeight, height);
  tooltip.style.left = beside(clientX - left, tooltip.offsetWidth, width);
}
