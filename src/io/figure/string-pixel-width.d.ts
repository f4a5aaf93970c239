declare module 'string-pixel-width' {
  export default function pixelWidth(
    text: string,
    settings?: { font?: string; size?: number; bold?: boolean },
  ): number;
}
