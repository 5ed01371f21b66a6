// A bath duck: blended ellipsoids, painted from the side.
import type { Model } from 'apatch/io';
import { pointsOf, type Point } from '../../bench/models/shapes.js';
import { blend, meshOf } from './blobs.js';
import { paint, uvOf, type Brush } from './paint.js';

/** Centre, radii, and the width of the blend into the parts before. */
const PARTS: [Point, Point, number][] = [
  [[0, -0.3, 0], [1, 0.62, 0.78], 0],
  [[0.92, 0.12, 0], [0.26, 0.3, 0.26], 0.22],
  [[-0.42, 0.68, 0], [0.48, 0.47, 0.45], 0.1],
  [[-0.95, 0.58, 0], [0.3, 0.11, 0.24], 0.05],
];

function field(x: number, y: number, z: number): number {
  let value = 0;
  for (const [[cx, cy, cz], [rx, ry, rz], width] of PARTS) {
    const part =
      (Math.sqrt(((x - cx) / rx) ** 2 + ((y - cy) / ry) ** 2 + ((z - cz) / rz) ** 2) - 1) * Math.min(rx, ry, rz);
    value = width ? blend(value, part, width) : part;
  }
  return value;
}

function plumage({ fill, stroke, dot, fade }: Brush): void {
  fill(fade([0, 0.4], [0, -1], '#ffd23a', '#ffc226', '#f79b1b'), 'M-2 -2H2V2H-2Z');
  // The wing's long feathers, from the lowest up, and then its shoulder.
  for (const [i, colour] of ['#e8701a', '#f28a1d', '#f9a825'].entries()) {
    const feather = `M-0.05 ${0.13 * i - 0.53}Q0.3 ${0.14 * i - 0.6} ${0.52 + 0.09 * i} ${0.19 * i - 0.42}`;
    stroke('#c9560f', 0.21, feather);
    stroke(colour, 0.18, feather);
  }
  const shoulder =
    'M0.12 -0.1C-0.5 0.06 -0.62 -0.62 -0.02 -0.64Q0.2 -0.58 0.08 -0.46Q0.28 -0.38 0.12 -0.28Q0.3 -0.18 0.12 -0.1';
  stroke('#c9560f', 0.03, shoulder);
  fill(fade([-0.4, 0], [0.2, 0], '#ffe27a', '#ffc93a'), shoulder);
  // A spotted scarf.
  fill('#1f6fd0', 'M-1.1 0.1Q-0.4 0.06 0.12 0.33L0.1 0.47Q-0.4 0.24 -1.1 0.3Z');
  for (const x of [-0.66, -0.5, -0.34, -0.18]) dot('#ffffff', x, 0.215 + 0.3 * (x + 0.75) ** 2, 0.032);
  // The bill, the cheek and the eye.
  fill('#f4511e', 'M-1.5 0.8H-0.93Q-0.84 0.7 -0.73 0.6Q-0.76 0.46 -0.86 0.41H-1.5Z');
  stroke('#9c2a0c', 0.016, 'M-1.4 0.57H-0.95Q-0.84 0.55 -0.78 0.6');
  dot('#ffab40', -0.47, 0.6, 0.09);
  dot('#ffffff', -0.6, 0.83, 0.105);
  dot('#1d2330', -0.62, 0.83, 0.072);
  dot('#ffffff', -0.6, 0.86, 0.024);
}

export async function duck(): Promise<Model> {
  const [shape, bytes] = await Promise.all([meshOf(field, 320), paint('#ffc226', plumage)]);
  const properties = { Kd: '1 1 1', Pr: '0.3' };
  return {
    ...shape,
    attributes: { uv: { size: 2, values: pointsOf(shape).flatMap(([x, y]) => uvOf(x, y)) } },
    groups: [{ start: 0, count: shape.indices.length, material: 'rubber' }],
    materials: [{ name: 'rubber', properties, textures: { map_Kd: { path: 'duck.png', bytes } } }],
  };
}
