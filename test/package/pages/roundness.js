/**
 * How much of the ellipse in its box a picture's shape fills: 1 for a ball, 2 / π for an octahedron seen along an axis,
 * and 0 for nothing. The shape is whatever differs from the pixel near the corner. Pages are also sent this as text.
 */
export function roundnessOf(picture) {
  const { width, height } = picture;
  const context = new OffscreenCanvas(width, height).getContext('2d');
  context.drawImage(picture, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  const corner = 4 * (2 * width + 2);
  const [columns, rows] = [new Set(), new Set()];
  let area = 0;
  for (let i = 0; i < width * height; i++) {
    if ([0, 1, 2].every((k) => Math.abs(data[4 * i + k] - data[corner + k]) < 32)) continue;
    columns.add(i % width);
    rows.add(Math.floor(i / width));
    area++;
  }
  return area && area / ((Math.PI / 4) * columns.size * rows.size);
}
