// How far other surfaces over a cage are from its subdivision surface.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { buildSurface, closestPoint, tessellate, type BuildOptions, type Surface } from 'apatch';
import { readMesh } from 'apatch/io';
import { vec3 } from 'gl-matrix';
import { sharedModelPath } from '../support/models.js';
import { table } from '../support/table.js';
import { facetsOf } from './measure.js';

const CAGES = [
  ['spot-cage.obj', 'catmull-clark'],
  ['suzanne.obj', 'catmull-clark'],
  ['spot-600.obj', 'loop'],
] as const;

/** By area, over the limit at level 3: the root mean square distance in diagonals, and the mean angle in degrees. */
export function strayOf(surface: Surface, limit: Surface): { distance: number; degrees: number } {
  let [squares, angles, total] = [0, 0, 0];
  for (const { corners, normal } of facetsOf(tessellate(limit, { level: 3, precision: 'float32' }))) {
    const wanted = closestPoint(
      limit,
      [0, 1, 2].map((k) => (corners[0][k] + corners[1][k] + corners[2][k]) / 3),
    );
    const found = closestPoint(surface, wanted.point);
    squares += vec3.length(normal) * found.distance ** 2;
    angles += vec3.length(normal) * vec3.angle(found.normal, wanted.normal);
    total += vec3.length(normal);
  }
  const diagonal = vec3.distance(limit.bounds.min, limit.bounds.max);
  return { distance: Math.sqrt(squares / total) / diagonal, degrees: (180 * angles) / (Math.PI * total) };
}

export async function cageErrors(): Promise<string> {
  const variants: BuildOptions[] = [{ creaseAngle: 180 }, { fit: 'approximate' }];
  const rows = [];
  for (const [name, scheme] of CAGES) {
    const path = sharedModelPath(name);
    if (!path) continue;
    const mesh = await readMesh(await readFile(path), { name: basename(path) });
    const strays = variants.map((options) => strayOf(buildSurface(mesh, options), buildSurface(mesh, { scheme })));
    rows.push([
      name,
      scheme,
      ...strays.map(({ distance, degrees }) => `${(1000 * distance).toFixed(2)}, ${degrees.toFixed(1)}°`),
    ]);
  }
  return rows.length > 0 ? table([['Cage', 'Scheme', 'Interpolated, creases off', 'Approximated'], ...rows]) : '';
}
