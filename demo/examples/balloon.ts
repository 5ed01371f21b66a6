// The examples' own textured model: a hot-air balloon of 80 faces, with a seam down one side.
import type { Mesh } from 'apatch';

const SIDES = 8;
/** Radius and height, from the bottom up. */
const PROFILE = [
  [0, -1],
  [0.22, -0.88],
  [0.48, -0.42],
  [0.83, 0.1],
  [0.8, 0.56],
  [0.46, 0.9],
  [0, 1],
];
const COLOURS = ['#e8452c', '#f5c431', '#2fa66a', '#2f6fdd'];

function envelope(): Mesh {
  const [positions, uvs, indices]: number[][] = [[], [], []];
  PROFILE.forEach(([radius, y], row) => {
    for (let side = 0; side <= SIDES; side++) {
      const angle = (2 * Math.PI * (side % SIDES)) / SIDES;
      const [a, b] = [positions.length / 3, positions.length / 3 + SIDES + 1];
      positions.push(radius * Math.sin(angle), y, radius * Math.cos(angle));
      uvs.push((side + (radius === 0 && side < SIDES ? 0.5 : 0)) / SIDES, row / (PROFILE.length - 1));
      if (side === SIDES || row === PROFILE.length - 1) continue;
      if (row === 0) indices.push(a, b + 1, b);
      else indices.push(a, a + 1, b, ...(row < PROFILE.length - 2 ? [a + 1, b + 1, b] : []));
    }
  });
  return { positions, indices, attributes: { uv: { size: 2, values: uvs } } };
}

function paintPanels(): string {
  const canvas = Object.assign(document.createElement('canvas'), { width: 512, height: 384 });
  const context = canvas.getContext('2d')!;
  for (let row = 0; row < 6; row++) {
    for (let column = 0; column < SIDES; column++) {
      context.fillStyle = COLOURS[(row + (row % 5 === 0 ? 0 : column)) % COLOURS.length];
      context.fillRect(64 * column, 64 * row, 64, 64);
    }
  }
  return canvas.toDataURL();
}

/** The second and third arguments of each example's `show`. */
export const balloon = (): { mesh: Mesh; textureUrl: string } => ({ mesh: envelope(), textureUrl: paintPanels() });
