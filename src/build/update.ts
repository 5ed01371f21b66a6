import { ApatchError } from '../errors.js';
import type { Topology } from '../mesh/net.js';
import { badMesh, checkValues, checkVertices } from '../mesh/validate.js';
import { checkKeys, show } from '../options.js';
import type { SurfaceUpdate } from '../surface/surface.js';
import type { Pose } from './model.js';

/** Checks an update in full, so that a bad one changes nothing. `areSound` may vouch for the positions' values. */
export function checkUpdate(
  update: SurfaceUpdate,
  sourceCount: number,
  areSound?: (positions: ArrayLike<number>) => boolean,
): SurfaceUpdate {
  checkKeys(update, ['vertices', 'positions', 'normals']);
  const { vertices, positions, normals } = update;
  if (!positions && !normals) throw new ApatchError('invalid-option', 'an update needs positions or normals');
  const count = vertices ? vertices.length : sourceCount;
  if (!Number.isInteger(count)) throw badMesh(`vertices must be an array of vertex numbers, not ${show(vertices)}`);
  if (vertices) checkVertices('vertices', vertices, sourceCount);
  if (positions && !(positions.length === 3 * count && areSound?.(positions)))
    checkValues('positions', positions, 3, count);
  if (normals) checkValues('normals', normals, 3, count);
  return { vertices, positions, normals };
}

/** Returns the vertices that the update changed. */
export function applyUpdate(pose: Pose, { vertexOfSource }: Topology, update: SurfaceUpdate): Int32Array {
  const { vertices, positions, normals } = checkUpdate(update, vertexOfSource.length);
  const count = (vertices ?? vertexOfSource).length;
  if (normals) pose.normals ??= new Float64Array(3 * vertexOfSource.length);

  const moved = new Set<number>();
  const assign = (target: Float64Array, index: number, values: ArrayLike<number>, i: number, vertex: number): void => {
    for (let k = 0; k < 3; k++) {
      if (target[3 * index + k] !== values[3 * i + k]) moved.add(vertex);
      target[3 * index + k] = values[3 * i + k];
    }
  };
  for (let i = 0; i < count; i++) {
    const source = vertices ? vertices[i] : i;
    const vertex = vertexOfSource[source];
    if (vertex < 0) continue;
    if (positions) assign(pose.positions, vertex, positions, i, vertex);
    if (normals && pose.normals) assign(pose.normals, source, normals, i, vertex);
  }
  return Int32Array.from(moved).sort();
}
