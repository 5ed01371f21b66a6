// A tile of blue and white china, for each patch of the teapot.
import type { Material } from 'apatch/io';
import { REACH } from './blobs.js';
import { paint, type Brush } from './paint.js';

const [WHITE, BLUE, PALE, GOLD] = ['#f6f3ea', '#1d4a9e', '#7fa6dc', '#d9a441'];

function tile({ fill, stroke, dot }: Brush): void {
  const at = (radius: number, turn: number): [number, number] => [
    REACH * radius * Math.cos(2 * Math.PI * turn),
    REACH * radius * Math.sin(2 * Math.PI * turn),
  ];
  const frame = (side: number): string => `M${-side} ${-side}H${side}V${side}H${-side}Z`;
  stroke(BLUE, 0.12 * REACH, frame(REACH));
  stroke(GOLD, 0.025 * REACH, frame(0.88 * REACH));
  for (let petal = 0; petal < 8; petal++) {
    const [turn, length] = [petal / 8, petal % 2 ? 0.85 : 0.68];
    const [left, tip, right] = [at(0.5, turn - 0.07), at(length, turn), at(0.5, turn + 0.07)].map((p) => p.join(' '));
    fill(petal % 2 ? PALE : BLUE, `M0 0Q${left} ${tip}Q${right} 0 0`);
    dot(BLUE, ...at(0.74, turn + 1 / 16), 0.035 * REACH);
  }
  dot(GOLD, 0, 0, 0.11 * REACH);
}

export async function glaze(): Promise<Material> {
  const textures = { map_Kd: { path: 'glaze.png', bytes: await paint(WHITE, tile) } };
  return { name: 'glaze', properties: { Kd: '1 1 1', Pr: '0.2' }, textures };
}
