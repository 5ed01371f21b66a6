// Cages as their polygons, and as the OBJ that `osd-limit` reads, with none of the library's code.
import type { Attribute } from 'apatch';
import { pointsOf } from '../models/shapes.js';

export interface Cage {
  positions: ArrayLike<number>;
  indices: ArrayLike<number>;
  faceSizes: ArrayLike<number>;
  creases?: { edges: ArrayLike<number>; sharpness: ArrayLike<number> };
  corners?: { vertices: ArrayLike<number>; sharpness: ArrayLike<number> };
  attributes?: Record<string, Attribute>;
}

export const cageOf = (points: number[][], polygons: number[][]): Cage => ({
  positions: points.flat(),
  indices: polygons.flat(),
  faceSizes: polygons.map((polygon) => polygon.length),
});

export function polygonsOf({ indices, faceSizes }: Cage): number[][] {
  let corner = 0;
  return Array.from(faceSizes, (length) => Array.from({ length }, () => indices[corner++]));
}

/** The two ends of each side, in the polygon's winding. */
export const sidesOf = (polygon: number[]): number[][] => polygon.map((v, k) => [v, polygon[(k + 1) % polygon.length]]);

/** The vertex that stands for each: on an open border, the first such at the same place, and elsewhere itself. */
export function weldsOf(cage: Cage): number[] {
  const keyOf = ([a, b]: number[]): string => (a < b ? `${a} ${b}` : `${b} ${a}`);
  const sides = polygonsOf(cage).flatMap(sidesOf);
  const uses = new Map<string, number>();
  for (const key of sides.map(keyOf)) uses.set(key, (uses.get(key) ?? 0) + 1);
  const border = new Set(sides.filter((side) => uses.get(keyOf(side)) === 1).flat());
  return firstAlike(pointsOf(cage).map((point, v) => (border.has(v) ? point.join() : `${v}`)));
}

function firstAlike(keys: string[]): number[] {
  const firsts = new Map<string, number>();
  return keys.map((key, v) => firsts.get(key) ?? firsts.set(key, v).get(key)!);
}

export const rowsOf = ({ size, values }: Attribute): number[][] =>
  Array.from({ length: values.length / size }, (_, v) => Array.from({ length: size }, (_, k) => values[size * v + k]));

/** The same for an attribute, which has a seam only where its values differ. */
export const attributeWeldsOf = (attribute: Attribute, welds: number[]): number[] =>
  firstAlike(rowsOf(attribute).map((row, v) => `${welds[v]} ${row.join()}`));

export function objOf(cage: Cage): string {
  const { creases, corners } = cage;
  const uv = cage.attributes?.uv;
  const welds = weldsOf(cage);
  const uvWelds = uv && attributeWeldsOf(uv, welds);
  const corner = (v: number): string => `${welds[v] + 1}${uvWelds ? `/${uvWelds[v] + 1}` : ''}`;
  const finite = (sharpness: ArrayLike<number> = []): number[] => Array.from(sharpness, (s) => Math.min(s, 10));
  return [
    ...pointsOf(cage).map((point) => `v ${point.join(' ')}`),
    ...(uv ? rowsOf(uv) : []).map((row) => `vt ${row.join(' ')}`),
    ...polygonsOf(cage).map((polygon) => `f ${polygon.map(corner).join(' ')}`),
    ...finite(creases?.sharpness).map(
      (s, i) => `t crease 2/1/0 ${welds[creases!.edges[2 * i]]} ${welds[creases!.edges[2 * i + 1]]} ${s}`,
    ),
    ...finite(corners?.sharpness).map((s, i) => `t corner 1/1/0 ${welds[corners!.vertices[i]]} ${s}`),
    '',
  ].join('\n');
}
