// Finds which property of the features and which column of a table name the same regions.

/** A property or a column: a name, and a text for each feature or row. */
export interface Field {
  name: string;
  cells: string[];
}

export interface Join {
  property: Field;
  column: Field;
  /** The form in which each feature's and each row's text is compared. Empty matches nothing. */
  featureKeys: string[];
  rowKeys: string[];
  /** For each feature, the first row with its key, or -1. */
  rowOf: Int32Array;
  /** The number of different keys that both sides have. */
  matches: number;
}

/** Letters that Unicode does not count as accented, though people type them without the stroke. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ı: 'i',
};
/** Two joins disagree if they pair more than this share of the features differently. */
const DISAGREEMENT = 0.02;
/** A join that matches this share of what the best one does is a rival to it. */
const RIVAL = 0.9;

/** Text without its case, accents, spaces, punctuation and leading zeros. */
export function looseKey(text: string): string {
  const trimmed = text.trim();
  if (/^-?\d+(\.\d+)?$/.test(trimmed)) return trimmed.replace(/^0+(?=\d)/, '').replace(/\.0+$/, '');
  return trimmed
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f\p{P}\p{Z}\p{Cf}\s`]/gu, '')
    .replace(/[ßæœøłđðı]/g, (letter) => PLAIN_LETTERS[letter])
    .replace(/^0+(?=\d)/, '');
}

/** Every pairing of a property with a column that matches anything, best first. */
export function possibleJoins(properties: Field[], columns: Field[]): Join[] {
  const looseCells = columns.map(({ cells }) => cells.map(looseKey));
  const joins = properties.flatMap((property) => {
    const loose = property.cells.map(looseKey);
    // Where the map itself tells two names apart only by an accent or a zero, the table must too.
    const spelling = new Map(loose.map((key, f) => [key, property.cells[f].trim().normalize()]));
    const contested = new Set(
      loose.filter((key, f) => spelling.get(key) !== property.cells[f].trim().normalize()),
    );
    const keysOf = (keys: string[], { cells }: Field): string[] =>
      keys.map((key, i) => (key && contested.has(key) ? ` ${cells[i].trim().normalize()}` : key));
    const featureKeys = keysOf(loose, property);
    const known = new Set(featureKeys.filter(Boolean));
    return columns.map((column, c): Join => {
      const rowKeys = contested.size > 0 ? keysOf(looseCells[c], column) : looseCells[c];
      const firstRow = new Map<string, number>();
      rowKeys.forEach((key, row) => {
        if (known.has(key) && !firstRow.has(key)) firstRow.set(key, row);
      });
      const rowOf = Int32Array.from(firstRow.size > 0 ? featureKeys : [], (key) => firstRow.get(key) ?? -1);
      return { property, column, featureKeys, rowKeys, rowOf, matches: firstRow.size };
    });
  });
  return joins.filter(({ matches }) => matches > 0).sort((a, b) => b.matches - a.matches);
}

/** Whether `witness` says that the rows which `join` pairs with the features are the wrong ones. */
function contradicts(witness: Join, join: Join): boolean {
  const wrong = join.rowOf.filter(
    (row, f) => row >= 0 && witness.rowOf[f] >= 0 && witness.rowKeys[row] !== witness.featureKeys[f],
  );
  return wrong.length > DISAGREEMENT * join.matches;
}

const isText = ({ featureKeys }: Join): boolean => featureKeys.some((key) => /\p{L}/u.test(key));

/** go-cart's tables say "Region Id" where its maps say "cartogram_id". */
function hasOneName({ property, column }: Join): boolean {
  const [a, b] = [property, column].map(({ name }) => looseKey(name).replace('cartogramid', 'regionid'));
  return a === b;
}

/** The joins that fit: one if the choice is clear, several if they disagree, none if too little matches. */
export function fittingJoins(joins: Join[]): Join[] {
  const enough = joins.filter(
    ({ matches, featureKeys, rowKeys }) => 2 * matches >= Math.min(featureKeys.length, rowKeys.length),
  );
  // Running numbers match by accident, and names do not.
  const witness = enough.find(isText);
  const credible = enough.filter((join) => !witness || isText(join) || !contradicts(witness, join));
  const leading = credible.filter(({ matches }) => matches >= RIVAL * credible[0].matches);
  if (leading.length === 0) return [];
  const isWhole = ({ matches, rowOf, rowKeys }: Join): boolean =>
    matches === rowKeys.length && !rowOf.includes(-1);
  let choices = leading;
  for (const isBetter of [isWhole, hasOneName]) {
    if (choices.every((other) => !contradicts(other, choices[0]))) break;
    if (choices.some(isBetter)) choices = choices.filter(isBetter);
  }
  return choices.filter((other, i) => i === 0 || contradicts(other, choices[0]));
}
