/** Pixels for each of the SVG's: about 300 to the inch across a page. */
const PNG_SCALE = 2.5;

export async function pngOf(svg: Blob): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  try {
    await image.decode();
    const canvas = new OffscreenCanvas(
      Math.round(PNG_SCALE * image.width),
      Math.round(PNG_SCALE * image.height),
    );
    canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
    return await canvas.convertToBlob();
  } finally {
    URL.revokeObjectURL(image.src);
  }
}
