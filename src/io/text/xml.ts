import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { errorAt, explaining, quote } from '../../messages.ts';

/** Attributes are named with an `@` first, and text stays text. Tags that `repeated` matches are always lists. */
export function parseXml<Tree>(text: string, name: string, repeated: RegExp): Tree {
  const validity = XMLValidator.validate(text);
  if (validity !== true) {
    const cause = `not valid XML, so it may be cut short: ${quote(validity.err.msg)}`;
    throw errorAt(`${name}, line ${validity.err.line}`, cause);
  }
  const isArray = (tag: string): boolean => repeated.test(tag);
  const options = { ignoreAttributes: false, attributeNamePrefix: '@', parseTagValue: false, isArray };
  const explain = (error: unknown) => errorAt(name, `not valid XML: ${quote((error as Error).message)}`);
  return explaining(() => new XMLParser(options).parse(text), explain);
}

/** The numbers of an element's text. The words that `special` matches count as missing ones. */
export function numbersIn(text: string, place: string, special: RegExp): Float64Array {
  const words = text.match(/\S+/g) ?? [];
  const stray = words.find((word) => Number.isNaN(Number(word)) && !special.test(word));
  if (stray) throw errorAt(place, `${quote(stray)} is not a number`);
  return Float64Array.from(words, Number);
}
