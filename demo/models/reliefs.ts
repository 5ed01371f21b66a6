// Height maps and solid patterns, and models with UVs to lay the maps on.
import type { Mesh } from 'apatch';
import { gridOf, seededRandom } from '../../bench/models/shapes.js';
import type { HeightMap } from '../../src/sample/displace/types.js';
import { models, type Model } from './catalogue.js';

const { abs, cos, floor, hypot, min, sin, PI } = Math;

const SIDE = 256;
/** White in a PNG file of 16 bits. */
export const WHITE = 65535;

const ease = (t: number): number => (t <= 0 ? 0 : t >= 1 ? 1 : t * t * (3 - 2 * t));
const fraction = (x: number): number => x - floor(x);
const LATTICE = Float64Array.from({ length: 64 * 64 }, seededRandom(7));
const random = (i: number, j: number, cells: number): number =>
  LATTICE[64 * ((j + cells) % cells) + ((i + cells) % cells)];

/** Smooth, from 0 to 1, and the same on opposite sides of the square. */
function noise(u: number, v: number, cells: number): number {
  const [i, j, s, t] = [floor(u * cells), floor(v * cells), ease(fraction(u * cells)), ease(fraction(v * cells))];
  const row = (j: number): number => (1 - s) * random(i, j, cells) + s * random(i + 1, j, cells);
  return (1 - t) * row(j) + t * row(j + 1);
}

function bricks(u: number, v: number): number {
  const across = 6 * u + (floor(10 * v) % 2) / 2;
  const toJoint = min((0.5 - abs(fraction(across) - 0.5)) / 6, (0.5 - abs(fraction(10 * v) - 0.5)) / 10);
  return 0.1 + ease(toJoint / 0.022) * (0.6 + 0.25 * random(floor(across), floor(10 * v), 6));
}

/** Each point belongs to the nearest of some scattered centres, and is low where the next is as near. */
function pebbles(u: number, v: number): number {
  const cells = 8;
  let [nearest, next] = [Infinity, Infinity];
  for (let i = floor(u * cells) - 1; i <= floor(u * cells) + 1; i++) {
    for (let j = floor(v * cells) - 1; j <= floor(v * cells) + 1; j++) {
      const [x, y] = [i + 0.2 + 0.6 * random(i, j, cells), j + 0.2 + 0.6 * random(j + 3, i + 5, cells)];
      const distance = hypot(x - u * cells, y - v * cells);
      [nearest, next] = [min(nearest, distance), min(next, Math.max(nearest, distance))];
    }
  }
  return ease((next - nearest) / 0.5) * (1 - 0.6 * nearest ** 2);
}

const rock = (u: number, v: number): number =>
  ease([8, 16, 32, 64].reduce((sum, cells) => sum + (6.4 * noise(u, v, cells)) / cells, -0.25));

export const PICTURES = {
  pebbles: { label: 'Pebbles', at: pebbles },
  bricks: { label: 'Bricks', at: bricks },
  rock: { label: 'Rock', at: rock },
};

/** Rounded to 16 bits, so that a saved copy gives the same model. */
export function pictureOf(name: keyof typeof PICTURES): HeightMap {
  const values = new Float32Array(SIDE * SIDE).map(
    (_, i) => Math.round(WHITE * PICTURES[name].at(((i % SIDE) + 0.5) / SIDE, (floor(i / SIDE) + 0.5) / SIDE)) / WHITE,
  );
  return { width: SIDE, height: SIDE, values };
}

/** From 0 to 1, with a period of 2π along each axis. `formula` is `at` as text, which is both JavaScript and WGSL. */
export const PATTERNS = {
  coral: {
    label: 'Coral',
    formula: '0.5 + (sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x)) / 3.0',
    at: (x: number, y: number, z: number): number => 0.5 + (sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x)) / 3,
  },
  dimples: {
    label: 'Dimples',
    formula: '0.5 + (cos(x) + cos(y) + cos(z)) / 6.0',
    at: (x: number, y: number, z: number): number => 0.5 + (cos(x) + cos(y) + cos(z)) / 6,
  },
};

/** `at` takes u and v from 0 to 1. */
function sheet(columns: number, rows: number, at: (u: number, v: number) => number[]): Mesh {
  const values = gridOf(columns, rows, (i, j) => [i / columns, j / rows]).positions;
  return { ...gridOf(columns, rows, (i, j) => at(i / columns, j / rows)), attributes: { uv: { size: 2, values } } };
}

const round = (u: number, radius: number, z: number): number[] => [
  radius * cos(2 * PI * (u % 1)),
  radius * sin(2 * PI * (u % 1)),
  z,
];

const pot = (): Mesh => sheet(12, 8, (u, v) => round(u, 24 + 9 * sin(5.6 * v - 0.5), 110 * v));
const ring = (): Mesh => sheet(16, 8, (u, v) => round(u, 24 + 12 * cos(2 * PI * (v % 1)), 12 * sin(2 * PI * (v % 1))));
const tile = (): Mesh => sheet(10, 10, (u, v) => [100 * u - 50, 100 * v - 50, 0]);

export const canvases = {
  pot: { label: 'Pot', load: pot, up: 'z' },
  ring: { label: 'Ring', load: ring, up: 'z', pitch: 0.75, creaseAngle: 180 },
  tile: { label: 'Flat tile', load: tile, up: 'z', pitch: 0.7 },
  duck: models.duck,
  knot: { ...models.knot, label: 'Knot, with no UVs' },
} satisfies Record<string, Model>;
