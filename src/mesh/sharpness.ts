// How sharp a cage's edges are beyond their marks: where the settings ask, by angles and by split normals.
import { dot, load, store, vec3 } from '../math/vec3.js';
import { agree, creaseCosine } from './creases.js';
import { next } from './edges.js';
import { cornerAfter, polygonNormal, type Outlines } from './outlines.js';

const [a, b] = [vec3(), vec3()];

/** Whether each triangle has one normal. It need not be the triangle's own: a warped quad's is neither half's. */
export function isFlatShaded(indices: Int32Array, normals: Float64Array): boolean {
  for (let h = 0; h < indices.length; h++) if (agree(normals, indices[h], indices[next(h)]) === false) return false;
  return true;
}

/** Whether the normals differ across a half-edge that has a twin. */
export function areNormalsSplit(mesh: Outlines, normals: Float64Array, h: number, twin: number): boolean {
  const { cornerSources } = mesh;
  const differ = (u: number, v: number): boolean => u !== v && agree(normals, u, v) === false;
  return (
    differ(cornerSources[h], cornerSources[cornerAfter(mesh, twin)]) ||
    differ(cornerSources[cornerAfter(mesh, h)], cornerSources[twin])
  );
}

export function creaseByAngle(sharpness: Float64Array, mesh: Outlines, positions: Float64Array, angle: number): void {
  const { polygonOf, twins, edgeOf } = mesh;
  const hasArea = new Uint8Array(mesh.polygonStarts.length - 1);
  const normals = new Float64Array(3 * hasArea.length);
  for (let polygon = 0; polygon < hasArea.length; polygon++) {
    hasArea[polygon] = +(polygonNormal(a, mesh, positions, polygon) > 0);
    store(normals, 3 * polygon, a);
  }
  const creased = creaseCosine(angle);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] < h || !hasArea[polygonOf[h]] || !hasArea[polygonOf[twins[h]]]) continue;
    const turn = dot(load(a, normals, 3 * polygonOf[h]), load(b, normals, 3 * polygonOf[twins[h]]));
    if (turn < creased) sharpness[edgeOf[h]] = Infinity;
  }
}

export function creaseByNormals(sharpness: Float64Array, mesh: Outlines, normals: Float64Array): void {
  const { twins, edgeOf } = mesh;
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] > h && areNormalsSplit(mesh, normals, h, twins[h])) sharpness[edgeOf[h]] = Infinity;
  }
}
