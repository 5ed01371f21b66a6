// Growth halts a little short of singular points and curves. A last row of triangles joins the mesh to them.
import { dot, point, Vertex, type Point } from '../mesh/vertex.js';
import type { Field } from './field.js';
import type { Growth } from './grow.js';
import { singularPointNear, type SingularSet } from './singular.js';

export function addSkirts({ mesh, halted }: Growth, field: Field, singular: SingularSet): void {
  const edges = halted.filter((edge) => edge.isOpen);
  // This fills gaps between a curve's samples, and follows it out of the box.
  for (const { a } of edges) {
    const found = singularPointNear(field.pieceAt(a), a, 4 * singular.width);
    if (found) singular.add(found);
  }
  const copies = new Map<Point, Vertex[]>();
  const anchors = new Map<Vertex, Vertex | undefined>();
  /** All sheets share an isolated point. Along a curve, only those do that face the same way. */
  const anchorOf = (v: Vertex): Vertex | undefined => {
    const sample = anchors.has(v) ? undefined : singular.nearest(v, 8 * singular.width);
    if (!sample) return anchors.get(v);
    const isIsolated = singular.isIsolated(sample);
    const known = copies.get(sample) ?? [];
    let anchor = known.find((copy) => isIsolated || dot(copy.normal, v.normal) > 0.5);
    if (!anchor) {
      anchor = new Vertex(sample, isIsolated ? point(0, 0, 0) : v.normal);
      anchor.isSingular = true;
      copies.set(sample, [...known, anchor]);
    }
    anchors.set(v, anchor);
    return anchor;
  };
  for (const { a, b } of edges) {
    const [fromA, fromB] = [anchorOf(a), anchorOf(b)];
    if (!fromA || !fromB) continue;
    mesh.add(a, b, fromB);
    if (fromA.x !== fromB.x || fromA.y !== fromB.y || fromA.z !== fromB.z) mesh.add(a, fromB, fromA);
  }
}
