import { EquimapError } from '../../errors.ts';

/** Python writes a missing number as a bare NaN, which JSON does not allow. */
function withNullForNaN(text: string): string {
  if (!text.includes('NaN')) return text;
  let isInString = false;
  return text.replace(/\\.|"|\bNaN\b/g, (token) => {
    if (token === '"') isInString = !isInString;
    return token === 'NaN' && !isInString ? 'null' : token;
  });
}

/** `expected` says, for a message, what the text should have been. */
export function parseJson(given: string, name: string, expected: string): unknown {
  const text = withNullForNaN(given);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split('\n').length}` : '';
    const cause = !text.trim()
      ? 'the file is empty'
      : /^\s*[{[]/.test(text)
        ? 'the JSON is damaged or cut short'
        : `this is not ${expected}`;
    throw new EquimapError('INVALID_FILE', `${name}${line}: ${cause}`, { cause: error });
  }
}
