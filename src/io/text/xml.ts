import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { EquimapError } from '../../errors.ts';
import { quote } from '../../support/messages.ts';

/** Attributes are named with an `@` first, and text stays text. Tags that `repeated` matches are always lists. */
export function parseXml<Tree>(text: string, name: string, repeated: RegExp): Tree {
  const validity = XMLValidator.validate(text);
  if (validity !== true) {
    const cause = `not valid XML, so it may be cut short: ${quote(validity.err.msg)}`;
    throw new EquimapError('INVALID_FILE', `${name}, line ${validity.err.line}: ${cause}`);
  }
  const isArray = (tag: string): boolean => repeated.test(tag);
  try {
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      parseTagValue: false,
      isArray,
    }).parse(text);
  } catch (error) {
    throw new EquimapError('INVALID_FILE', `${name}: not valid XML: ${quote((error as Error).message)}`);
  }
}
