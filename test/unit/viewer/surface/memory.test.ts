import { describe, expect, it } from 'vitest';
import { History } from '../../../../src/viewer/surface/painting/history.ts';
import { NO_MARKS } from '../../../../src/viewer/surface/painting/marks.ts';
import { type Snapshot, Timeline } from '../../../../src/viewer/surface/playback/snapshot.ts';

describe('the history', () => {
  const painting = (weight: number) => Float64Array.of(weight, 1);
  const starting = (weight: number) => [{ weights: painting(weight), marks: NO_MARKS }];

  it('undoes and redoes, and forgets the future after a new painting', () => {
    const history = new History(starting(1));
    history.commit(painting(2));
    history.commit(painting(3));
    history.undo();
    history.undo();
    history.undo();
    expect(history.weights.value).toEqual(painting(1));
    history.redo();
    expect(history.weights.value).toEqual(painting(2));
    history.commit(painting(4));
    expect(history.canRedo.value).toBe(false);
    history.undo();
    expect(history.weights.value).toEqual(painting(2));
  });

  it('takes no step for a stroke that changed nothing', () => {
    const history = new History(starting(1));
    history.commit(painting(1));
    expect(history.canUndo.value).toBe(false);
  });

  it('drops the oldest paintings to stay within its budget', () => {
    const history = new History(starting(0), 0, 5 * painting(0).byteLength);
    for (let weight = 1; weight <= 20; weight++) history.commit(painting(weight));
    while (history.canUndo.value) history.undo();
    expect(history.weights.value).toEqual(painting(16));
  });
});

describe('the timeline', () => {
  function stepsKept(count: number, budgetBytes: number) {
    const timeline = new Timeline(budgetBytes);
    const arrays = () => ({
      points: new Float32Array(64),
      densities: new Float32Array(64),
      stretches: new Float32Array(64),
      seaTriangles: new Uint32Array(64),
    });
    for (let step = 0; step < count; step++)
      timeline.add({ step, stage: 'flow', error: 1, ...arrays() } as Snapshot);
    expect(timeline.errors).toHaveLength(count);
    return timeline.snapshots.value.map(({ step }) => step);
  }

  it('keeps every iteration while they fit', () => {
    expect(stepsKept(5, 5 * 1024)).toEqual([0, 1, 2, 3, 4]);
  });

  it('keeps the ends and an even spread when they do not', () => {
    const steps = stepsKept(500, 21 * 1024);
    expect(steps).toHaveLength(21);
    expect([steps[0], steps.at(-1)]).toEqual([0, 499]);
    expect(Math.max(...steps.slice(1).map((step, i) => step - steps[i]))).toBeLessThanOrEqual(2 * 25);
  });

  it('keeps the first and the last even if one alone is too large', () => {
    expect(stepsKept(9, 100)).toEqual([0, 8]);
  });
});
