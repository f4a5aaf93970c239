// JSON from users' files: held to a depth, and without the losses of a plain `JSON.parse`.

import { asDamage, errorAt } from '../../messages.ts';

/** Real files have about ten levels. Code that walks a few thousand runs out of stack. */
const DEEPEST_JSON = 200;
/** The members of GeoJSON and TopoJSON whose numbers are lengths, however long they are. */
const GEOMETRY_MEMBER = /^(coordinates|arcs|bbox|scale|translate)$/;

const placeOf = (text: string, name: string, at: number): string =>
  `${name}, line ${text.slice(0, at).split('\n').length}`;

/** Whether the text is a whole number that would come back from a 64-bit float with other digits. */
export const losesDigits = (text: string): boolean =>
  /^-?[1-9]\d{15,39}$/.test(text) && !Number.isSafeInteger(Number(text)) && String(Number(text)) !== text;

export const longIntegerWarning = (name: string, example: string): string =>
  `${name}: whole numbers such as ${example} are too long for JavaScript's, so they are kept as text, with every digit`;

/** Checks the depth, and calls `onWord` with each literal outside the strings that is NaN or long, and the string before it. */
function scan(text: string, name: string, onWord?: (from: number, to: number, member: string) => void): void {
  let [depth, word, stringStart, stringEnd] = [0, 0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const isOpening = code === 0x5b || code === 0x7b;
    const isClosing = code === 0x5d || code === 0x7d;
    if (!(isOpening || isClosing || code <= 0x22 || code === 0x2c || code === 0x3a)) continue;
    if (at - word > 15 || text.charCodeAt(word) === 0x4e)
      onWord?.(word, at, text.slice(stringStart, stringEnd));
    if (isClosing) depth--;
    if (isOpening && ++depth > DEEPEST_JSON) {
      const cause = `the JSON is nested more than the limit of ${DEEPEST_JSON} levels deep`;
      throw errorAt(placeOf(text, name, at), cause, 'LIMIT_EXCEEDED');
    }
    if (code === 0x22) {
      for (stringStart = ++at; at < text.length && text.charCodeAt(at) !== 0x22; at++)
        if (text.charCodeAt(at) === 0x5c) at++;
      stringEnd = at;
    }
    word = at + 1;
  }
}

/** Call this before any `JSON.parse` of a user's file. */
export const checkNesting = (text: string, name: string): void => scan(text, name);

/**
 * Parses a map or a table. Python's bare NaN becomes null, and an integer that would lose digits becomes a string.
 * `expected` says, for a message, what the text should have been.
 */
export function parseJson(given: string, name: string, expected: string, warnings: string[] = []): unknown {
  const pieces: string[] = [];
  let copied = 0;
  let longInteger: string | undefined;
  scan(given, name, (from, to, member) => {
    const word = given.slice(from, to).replace(/\.0+$/, '');
    const isLong = !GEOMETRY_MEMBER.test(member) && losesDigits(word);
    if (!isLong && word !== 'NaN') return;
    if (isLong) longInteger ??= word;
    pieces.push(given.slice(copied, from), isLong ? `"${word}"` : 'null');
    copied = to;
  });
  if (longInteger) warnings.push(longIntegerWarning(name, longInteger));
  const text = pieces.join('') + given.slice(copied);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const cause = !text.trim()
      ? 'the file is empty'
      : /^\s*[{[]/.test(text)
        ? 'the JSON is damaged or cut short'
        : `this is not ${expected}`;
    const place = position ? placeOf(text, name, Number(position)) : name;
    throw asDamage(error, place, cause);
  }
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
