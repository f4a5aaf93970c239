import { EquimapError, invalidOption } from '../../errors.ts';
import type { Surface } from '../../mesh/surface.ts';
import { counted } from '../../support/messages.ts';
import { type Land, placeOnLoop } from '../land.ts';
import type { ResolvedSettings } from '../settings.ts';
import { chooseCorners } from './corners.ts';
import type { Goal } from './goal.ts';
import { givenPins } from './pins.ts';
import { tubeAspect, tubeCorners } from './tube.ts';

/** The corners in the outline's own direction. The first two stay the ends of the lower side. */
function givenCorners(surface: Surface, outline: Uint32Array, given: number[]): number[] {
  const places = given.map((vertex) => {
    const place = placeOnLoop(surface, outline, vertex);
    if (place < 0) throw invalidOption(`the corner ${vertex}, counting from 0, is no vertex of the outline`);
    return place;
  });
  const descents = places.filter((place, i) => places[(i + 1) % 4] < place).length;
  if (descents === 2 || new Set(places).size < 4) {
    const sorted = given.toSorted((a, b) => places[given.indexOf(a)] - places[given.indexOf(b)]);
    throw invalidOption(
      `the corners are not in order round the outline, which passes them as ${sorted.join(',')}`,
    );
  }
  return (descents === 1 ? [0, 1, 2, 3] : [1, 0, 3, 2]).map((i) => outline[places[i]]);
}

/** Undefined for a free map without pins. */
export function goalOf(surface: Surface, land: Land, settings: ResolvedSettings): Goal | undefined {
  const { target, aspect, corners, pins } = settings;
  if (target === 'free' && pins.length === 0) return undefined;
  const [needs, pieces] = [target === 'free' ? 'pins need' : `a ${target} needs`, land.pieces.count];
  const unfit = (lack: string): EquimapError => new EquimapError('INVALID_MESH', `${needs} ${lack}`);
  if (pieces > 1) throw unfit(`a surface in one piece, and this has ${counted(pieces, 'piece')}`);
  const goal: Goal = { target, aspect: aspect ?? 1, corners: [], pins: givenPins(surface, pins) };
  if (target === 'tube')
    return {
      ...goal,
      aspect: aspect ?? tubeAspect(surface),
      corners: tubeCorners(surface, land, settings.outerVertex),
      isPeriodic: aspect !== undefined,
    };
  if (target !== 'rectangle') return goal;
  if (land.outlines[0].length < 4) throw unfit('four vertices on the outline, and this has three');
  goal.corners = corners
    ? givenCorners(surface, land.outlines[0], Array.from(corners))
    : (settings.surfaceCorners ?? chooseCorners(land, goal));
  return goal;
}
