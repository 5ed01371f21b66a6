// What the scenes of equations and scans share: a mesher's result, as it is described, drawn and saved.
import type { Mesh } from 'apatch';
import type { EquationMesh, EquationReport } from 'apatch/algebraic';
import type { Length } from '../page/controls.js';
import { count } from '../page/figures.js';

export type Contour = Pick<EquationMesh, 'positions' | 'normals' | 'indices' | 'report'>;

export const plural = (n: number, one: string, many = `${one}s`): string => `${count(n)} ${n === 1 ? one : many}`;

/** One of the library's warnings, to stand by itself. */
export const sentence = (text: string): string => text.replace(/^./, (c) => c.toUpperCase()).replace(/\.?$/, '.');

/** A length in units. A share keeps three digits, so that it reads well in code. */
export const inUnits = (length: Length, diagonal: number): number =>
  typeof length === 'number' ? length : +((parseFloat(length) * diagonal) / 100).toPrecision(3);

/** The numbers in a text such as `64 × 64 × 30`, if there are as many as one of `counts`. */
export function numbersIn(text: string, ...counts: number[]): number[] | undefined {
  const words = text.replaceAll('−', '-').match(/[^\s,;×x±]+/g) ?? [];
  return counts.includes(words.length) && words.every((word) => Number.isFinite(+word)) ? words.map(Number) : undefined;
}

export function describe({ components, singularPoints, singularCurves }: EquationReport): string {
  const rims = components.reduce((sum, part) => sum + part.boundaryLoops, 0);
  const euler = components.reduce((sum, part) => sum + part.eulerCharacteristic, 0);
  // Euler's formula counts the handles of plain, two-sided surfaces only.
  const isPlain = singularPoints.length + singularCurves.length === 0 && !components.some((part) => part.isOneSided);
  const counts = Object.entries({
    part: components.length,
    'open rim': rims,
    handle: isPlain ? components.length - (euler + rims) / 2 : 0,
    'singular point': singularPoints.length,
    'singular curve': singularCurves.length,
  }).flatMap(([name, n]) => (n > 0 ? plural(n, name) : []));
  return [...counts, ...(components.length > 0 && rims === 0 ? ['closed'] : [])].join(' · ');
}

const hasNormal = (normals: ArrayLike<number>, v: number): boolean =>
  !!(normals[3 * v] || normals[3 * v + 1] || normals[3 * v + 2]);

/** A vertex on a crease has no normal. Each of its faces gets a copy, with the face's own. */
export function withSharpEdges(mesh: Contour): Mesh {
  const [positions, normals] = [[...mesh.positions], [...mesh.normals]];
  const pointOf = (v: number): number[] => positions.slice(3 * v, 3 * v + 3);
  const indices = mesh.indices.map((v, corner) => {
    if (hasNormal(normals, v)) return v;
    const first = corner - (corner % 3);
    const [a, b, c] = [0, 1, 2].map((k) => pointOf(mesh.indices[first + k]));
    const minor = (j: number, k: number): number => (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
    const area = [minor(1, 2), minor(2, 0), minor(0, 1)];
    normals.push(...area.map((x) => x / (Math.hypot(...area) || 1)));
    return positions.push(...pointOf(v)) / 3 - 1;
  });
  return { positions, normals, indices };
}

export function hasCreases({ normals, report }: Contour): boolean {
  let bare = 0;
  for (let v = 0; 3 * v < normals.length; v++) bare += +!hasNormal(normals, v);
  return bare > report.singularPoints.length;
}

/** As on the command line, a mesh with creases is saved without normals, so that it stays in one piece. */
export function toSave(mesh: Contour): Mesh {
  return { positions: mesh.positions, normals: hasCreases(mesh) ? undefined : mesh.normals, indices: mesh.indices };
}
