import { computed, signal } from '@preact/signals-core';
import { faceMeans } from '../model/parts.ts';
import { isInUnitSquare } from '../state/recipe.ts';
import type { Session } from '../state/session.ts';
import { runJob } from '../workers/jobs.ts';

type Maker = () => Float64Array | Promise<Float64Array>;

const AREA_PRESERVING = 'Area-preserving';
const AS_GIVEN = "The paper's";

/** Ready-made paintings for one mesh. */
export class Presets {
  readonly names: string[];
  private readonly makers: Record<string, Maker>;
  /** The last one asked for; a slower one asked for earlier is dropped. */
  private wanted?: string;
  /** The wrapper is new whenever a painting has been named. */
  private readonly named = signal({ of: new WeakMap<Float64Array, string>() });
  /** The preset that the painting is, if it is one. */
  readonly current = computed(() => {
    const weights = this.session.history.weights.value;
    return weights.every((weight) => weight === 1) ? AREA_PRESERVING : this.named.value.of.get(weights);
  });

  constructor(private readonly session: Session) {
    const { givenWeights, source, model } = session;
    const plain = (): Float64Array => new Float64Array(givenWeights.length).fill(1);
    const enlarged =
      (faces: ArrayLike<number>, factor: number): Maker =>
      () => {
        const weights = plain();
        for (let i = 0; i < faces.length; i++) weights[faces[i]] = factor;
        return weights;
      };
    const isPlain = givenWeights.every((weight) => weight === 1);
    this.makers = {
      ...(isPlain ? {} : { [AS_GIVEN]: () => givenWeights }),
      [AREA_PRESERVING]: plain,
      'Equal per face': () => runJob('equalWeights', model.surface),
      Curvature: () => runJob('curvatureWeights', model.surface),
      ...(source.regions && {
        'Eyes ×2': enlarged(source.regions.eyes, 2),
        'Nose ×1.5': enlarged(source.regions.nose, 1.5),
      }),
      ...Object.fromEntries(
        model.data
          .filter(({ labels, values }) => !labels && values.every((value) => value >= 0))
          .map(({ name, per, values }) => [
            `By ${name}`,
            () => (per === 'face' ? values : faceMeans(model.surface.mesh, values)),
          ]),
      ),
    };
    this.names = Object.keys(this.makers);
    this.named.peek().of.set(givenWeights, AS_GIVEN);
  }

  async apply(name: string): Promise<void> {
    const { history } = this.session;
    this.wanted = name;
    const weights = await this.session.prepare(this.makers[name]);
    if (name !== this.wanted) return;
    history.commit(weights);
    this.named.value = { of: this.named.peek().of.set(history.weights.peek(), name) };
  }
}

/** Each material and group that is not the whole mesh, by a name for a list, with the test for its faces. */
export function namedParts({ model }: Session): Map<string, (face: number) => boolean> {
  return new Map(
    Object.entries(model.parts).flatMap(([kind, { names, ofFace }]) => {
      const used = new Set(ofFace);
      return names.flatMap((name, part) =>
        used.size > 1 && used.has(part)
          ? [
              [
                `${kind} ${name}${names.indexOf(name) < part ? ` (${part + 1})` : ''}`,
                (face: number) => ofFace[face] === part,
              ] as const,
            ]
          : [],
      );
    }),
  );
}

export async function paintFromImage(session: Session, file: File): Promise<void> {
  const run = session.flattening.run.peek();
  const isAtlas = run !== undefined && isInUnitSquare(run.request.recipe);
  // A map with a mask has no place for some of the faces.
  const input = {
    file,
    mesh: session.model.surface.mesh,
    map: run?.request.recipe.mask ? undefined : run?.outcome.peek(),
    isAtlas,
  };
  session.history.commit(await session.prepare(() => runJob('imageWeights', input)));
}
