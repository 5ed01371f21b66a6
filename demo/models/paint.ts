// Textures painted on a shape as it is seen along z.
import { REACH } from './blobs.js';

const SIDE = 1024;

/** Where a point of the shape is in its texture, from the bottom left. */
export const uvOf = (x: number, y: number): number[] => [x, y].map((along) => 0.5 + along / (2 * REACH));

/** Each takes a colour or a gradient, and an SVG path in the shape's own x and y. */
export interface Brush {
  fill: (style: string | CanvasGradient, path: string) => void;
  stroke: (style: string, width: number, path: string) => void;
  dot: (style: string, x: number, y: number, radius: number) => void;
  /** Colours at even steps from one point to another. */
  fade: (from: [number, number], to: [number, number], ...colours: string[]) => CanvasGradient;
}

/** Returns a PNG file. */
export async function paint(ground: string, strokes: (brush: Brush) => void): Promise<Uint8Array<ArrayBuffer>> {
  const canvas = new OffscreenCanvas(SIDE, SIDE);
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  Object.assign(context, { fillStyle: ground, lineCap: 'round', lineJoin: 'round' }).fillRect(0, 0, SIDE, SIDE);
  context.setTransform(SIDE / (2 * REACH), 0, 0, -SIDE / (2 * REACH), SIDE / 2, SIDE / 2);
  const stroke: Brush['stroke'] = (strokeStyle, lineWidth, path) =>
    Object.assign(context, { strokeStyle, lineWidth }).stroke(new Path2D(path));
  strokes({
    fill: (fillStyle, path) => Object.assign(context, { fillStyle }).fill(new Path2D(path)),
    stroke,
    dot: (style, x, y, radius) => stroke(style, 2 * radius, `M${x} ${y}h1e-4`),
    fade(from, to, ...colours) {
      const gradient = context.createLinearGradient(...from, ...to);
      colours.forEach((colour, i) => gradient.addColorStop(i / (colours.length - 1), colour));
      return gradient;
    },
  });
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}
