import { addScaled, cross, dot, length, load, scale, vec3, type Vec3 } from '../math/vec3.js';
import { treeOf, type Trees } from '../query/hierarchy.js';
import { checkVector, type VectorLike } from '../query/point.js';
import { aPatchSchema } from '../patch/a-patch/schema.js';
import { CORNER_1, CORNER_2, ORIGIN, ORIGIN_REST, SIZE } from '../patch/header.js';
import type { FieldSample } from '../surface/implicit.js';
import type { Surface } from '../surface/surface.js';
import { aPatchesOf } from './a-patches.js';
import { cornersOf, tetrahedraOf } from './hull.js';
import { pieceAt } from './piece.js';

/** Of the face's size. */
const PADDING = 1e-6;

const trees: Trees = new WeakMap();

function writeBox(surface: Surface, face: number, record: Float64Array, boxes: Float64Array): void {
  const { positions, corners } = surface.table.net;
  const points = tetrahedraOf(surface, face, record).flatMap((tetrahedron) => cornersOf(tetrahedron, record));
  const padding = points.length > 0 ? PADDING * record[SIZE] : 0;
  for (let k = 0; k < 3; k++) {
    const coordinates = [positions[3 * corners[3 * face] + k], ...points.filter((_, i) => i % 3 === k)];
    boxes[6 * face + k] = Math.min(...coordinates) - padding;
    boxes[6 * face + 3 + k] = Math.max(...coordinates) + padding;
  }
}

/** The gradients of u, v and z in a record's frame. */
function dualsOf(record: Float64Array): Vec3[] {
  const frame = [CORNER_1, CORNER_2, aPatchSchema.offsets.AXIS].map((at) => load(vec3(), record, at));
  const duals = frame.map((_, k) => cross(vec3(), frame[(k + 1) % 3], frame[(k + 2) % 3]));
  const volume = dot(duals[0], frame[0]);
  return duals.map((dual) => scale(dual, dual, 1 / volume));
}

/**
 * The function whose zero set an `a-patch` or `a-patch-cubic` surface is, or null outside its hull. Where tetrahedra
 * overlap, the one with the nearest zero answers. For a shell it is F, or null outside the wall.
 */
export function fieldAt(surface: Surface, point: VectorLike): FieldSample | null {
  if (surface?.implicit) return surface.implicit().fieldAt(checkVector('point', point));
  const { isPolynomial } = aPatchesOf(surface, 'fieldAt');
  const p = checkVector('point', point);
  const record = new Float64Array(surface.stride);
  let best: FieldSample | null = null;
  let nearest = Infinity;
  treeOf(trees, surface, (face, boxes) => writeBox(surface, face, record, boxes)).search({
    limit: 0,
    bound: (boxes, at) => (p.every((x, k) => x >= boxes[at + k] && x <= boxes[at + 3 + k]) ? 0 : Infinity),
    visit(face) {
      const tetrahedra = tetrahedraOf(surface, face, record);
      const duals = dualsOf(record);
      const local = p.map((x, k) => (x - record[ORIGIN + k] - record[ORIGIN_REST + k]) / record[SIZE]);
      const coordinates = duals.map((dual) => dot(dual, local));
      for (const tetrahedron of tetrahedra) {
        const jet = pieceAt(record, tetrahedron, isPolynomial, coordinates);
        if (!jet) continue;
        const gradient = duals.reduce((sum, dual, k) => addScaled(sum, sum, dual, jet[1 + k]), vec3());
        const value = jet[0] * record[SIZE];
        const distance = Math.abs(value) / length(gradient);
        if (best && !(distance < nearest)) continue;
        nearest = distance;
        best = { value, gradient: [gradient[0], gradient[1], gradient[2]], face: surface.faceSources[face] };
      }
    },
  });
  return best;
}
