declare module 'string-pixel-width/lib/widthsMap.js' {
  /** By font and letter, the widths at a size of 100: plain, bold, italic and both. */
  const fonts: Record<string, Record<string, number[]>>;
  export default fonts;
}
