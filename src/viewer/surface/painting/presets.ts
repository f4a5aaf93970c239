import { computed, signal } from '@preact/signals-core';
import { faceMeans } from '../../../mesh/mesh.ts';
import { pickFiles } from '../../shell/files.ts';
import { IMAGE_ENDINGS } from '../files/opener.ts';
import { settings } from '../state/app.ts';
import { isInUnitSquare } from '../state/recipe.ts';
import type { Session } from '../state/session.ts';
import { runJob } from '../workers/jobs.ts';

type Maker = () => Float64Array | Promise<Float64Array>;

const AREA_PRESERVING = 'Area-preserving';
const AS_GIVEN = "The paper's";
const FROM_IMAGE = 'From a greyscale image…';
const MOST_PARTS_LISTED = 400;

const isPlain = (weights: Float64Array): boolean => weights.every((weight) => weight === 1);

function makersOf({ unpainted, source: { regions }, model }: Session): Record<string, Maker> {
  const { surface, data } = model;
  const enlarged = (faces: ArrayLike<number>, factor: number): Float64Array => {
    const weights = new Float64Array(unpainted.weights.length).fill(1);
    for (let i = 0; i < faces.length; i++) weights[faces[i]] = factor;
    return weights;
  };
  const makers: Record<string, Maker> = {
    ...(!isPlain(unpainted.weights) && { [AS_GIVEN]: () => unpainted.weights }),
    [AREA_PRESERVING]: () => enlarged([], 1),
    'Equal per face': () => runJob('equalWeights', surface),
    Curvature: () => runJob('curvatureWeights', surface),
    ...(regions && {
      'Eyes ×2': () => enlarged(regions.eyes, 2),
      'Nose ×1.5': () => enlarged(regions.nose, 1.5),
    }),
  };
  for (const { name, per, values, labels } of data)
    if (!labels && values.every((value) => value >= 0))
      makers[`By ${name}`] = () => (per === 'face' ? values : faceMeans(surface.mesh, values));
  return makers;
}

/** Each material and group that is not the whole mesh, by a name for a list, with the test for its faces. */
function namedParts({ model }: Session): Map<string, (face: number) => boolean> {
  const parts = new Map<string, (face: number) => boolean>();
  for (const [kind, { names, ofFace }] of Object.entries(model.parts)) {
    const used = new Set(ofFace);
    for (const [part, name] of names.entries()) {
      const number = names.indexOf(name) < part ? ` (${part + 1})` : '';
      if (used.size > 1 && used.has(part))
        parts.set(`${kind} ${name}${number}`, (face) => ofFace[face] === part);
    }
  }
  return parts;
}

async function paintFromImage(session: Session): Promise<void> {
  const [file] = await pickFiles(IMAGE_ENDINGS);
  if (!file) return;
  const { model, flattening, history } = session;
  const recipe = flattening.run.peek()?.request.recipe;
  // A map with a mask has no place for some of the faces.
  const map = recipe?.mask ? undefined : flattening.map.peek();
  const [{ mesh }, isAtlas] = [model.surface, recipe !== undefined && isInUnitSquare(recipe)];
  history.commit(await session.prepare(() => runJob('imageWeights', { file, mesh, map, isAtlas })));
}

/** Ready-made paintings for one mesh. */
export class Presets {
  private readonly makers: Record<string, Maker>;
  private readonly parts: ReturnType<typeof namedParts>;
  /** The last one asked for; a slower one asked for earlier is dropped. */
  private wanted?: string;
  /** The wrapper is new whenever a painting has been named. */
  private readonly named = signal({ of: new WeakMap<Float64Array, string>() });
  /** The preset that the painting is, if it is one. */
  readonly current = computed(() => {
    const weights = this.session.history.weights.value;
    return isPlain(weights) ? AREA_PRESERVING : this.named.value.of.get(weights);
  });

  constructor(private readonly session: Session) {
    this.makers = makersOf(session);
    this.parts = namedParts(session);
    this.named.peek().of.set(session.unpainted.weights, AS_GIVEN);
  }

  names(): string[] {
    const parts = [...this.parts.keys()].slice(0, MOST_PARTS_LISTED);
    return [
      ...Object.keys(this.makers),
      FROM_IMAGE,
      ...parts.map((name) => `${name} ×${settings.brushValue.value}`),
    ];
  }

  async apply(name: string): Promise<void> {
    const isInPart = this.parts.get(name.replace(/ ×[^×]*$/, ''));
    if (isInPart) return this.session.fill(isInPart);
    if (name === FROM_IMAGE) return paintFromImage(this.session);
    const { history } = this.session;
    this.wanted = name;
    const weights = await this.session.prepare(this.makers[name]);
    if (name !== this.wanted) return;
    history.commit(weights);
    this.named.value = { of: this.named.peek().of.set(history.weights.peek(), name) };
  }
}
