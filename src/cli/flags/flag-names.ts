const QUOTED_OR_OPTION =
  /"[^"]*"|\b(set|and|use) (property|key|value|object|projection|decimal|encoding|density|seams|stretch|tolerance|size|padding|target|method|corners|vertices|triangles|edgeLength|deviation|where|sheet|layers|missing|breaks|years|font|grid|weld|mask|kind|data|keepVertices|range|palette|preset|uvSet)\b|^(vertices|triangles|edgeLength)(?=:)/g;

/** The library's messages say "set value to"; on the command line that option is a flag. */
export function asFlags(message: string): string {
  return message.replace(QUOTED_OR_OPTION, (match, verb, option, leading) => {
    const flag = (leading ?? option)?.replace(/[A-Z]/g, (letter: string) => `-${letter.toLowerCase()}`);
    if (leading) return `--${flag}`;
    return option ? `${verb} --${flag}` : match;
  });
}
