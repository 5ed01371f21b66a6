// Growth halts a little short of singular points and curves. A last row of triangles joins the mesh to them.
import { dot, vec3, type Vec3 } from '../../../math/vec3.js';
import { faceLeftOf } from '../mesh/triangulation.js';
import { Vertex } from '../mesh/vertex.js';
import type { Field } from './field.js';
import type { Edge } from './front.js';
import type { Growth } from './grow.js';
import { singularPointNear, type SingularSet } from './singular.js';

/** In singular widths: how far from the front a sample is joined to, which is beyond where growth halts, */
const JOINING_REACH = 8;
/** and how far a new one is sought. */
const SEARCH_REACH = 4;
/** A front that comes back to a sample within this many vertices never left it. */
const LONGEST_DETOUR = 8;
/** Sheets whose normals meet at a higher cosine continue each other. */
const SAME_SHEET = 0.95;

/** The nearest sample of each vertex, except that a ragged front does not go back and forth between samples. */
function samplesFor(edges: readonly Edge[], singular: SingularSet): Map<Vertex, Vec3 | undefined> {
  const samples = new Map<Vertex, Vec3 | undefined>();
  for (const { a, b } of edges)
    for (const v of [a, b]) samples.set(v, singular.nearest(v.position, JOINING_REACH * singular.width));
  for (const { a, b } of edges) {
    const run = [b];
    while (run.length < LONGEST_DETOUR && samples.get(run[run.length - 1]) !== samples.get(a)) {
      const next = run[run.length - 1].open.find((edge) => samples.has(edge.b));
      if (!next) break;
      run.push(next.b);
    }
    if (samples.get(run[run.length - 1]) === samples.get(a)) for (const v of run) samples.set(v, samples.get(a));
  }
  return samples;
}

export function addSkirts({ mesh, halted }: Growth, field: Field, singular: SingularSet): void {
  const edges = halted.filter((edge) => edge.isOpen);
  // This fills gaps between a curve's samples, and follows it out of the box.
  for (const { a } of edges) {
    const found = singularPointNear(field.pieceAt(a.position), a.position, SEARCH_REACH * singular.width);
    if (found) singular.add(found);
  }
  const samples = samplesFor(edges, singular);
  const anchors = new Map<Vertex, Vertex>();
  const copies = new Map<Vec3, Vertex[]>();
  /** All sheets share an isolated point. Along a curve, only those do that continue each other smoothly. */
  const anchorOf = (v: Vertex, neighbour?: Vertex): Vertex | undefined => {
    const sample = samples.get(v);
    if (!sample || anchors.has(v)) return anchors.get(v);
    const isIsolated = singular.isIsolated(sample);
    const known = copies.get(sample) ?? [];
    let anchor = known.find((copy) => copy === neighbour);
    anchor ??= known.find((copy) => isIsolated || dot(copy.normal, v.normal) > SAME_SHEET);
    if (!anchor) {
      anchor = new Vertex(sample, isIsolated ? vec3() : v.normal);
      anchor.isSingular = true;
      copies.set(sample, [...known, anchor]);
    }
    anchors.set(v, anchor);
    return anchor;
  };
  // Edges are taken in their order along the front, so that each can go on from its neighbour's anchor.
  const left = new Set(edges);
  for (const first of left) {
    for (
      let edge: Edge | undefined = first;
      edge && left.delete(edge);
      edge = edge.b.open.find((next) => left.has(next))
    ) {
      anchorOf(edge.b, anchorOf(edge.a));
    }
  }
  // Where only two sheets arrive and they face alike, they are one, however it bends.
  for (const [v, anchor] of anchors) {
    const [one, other, third] = copies.get(anchor.position) ?? [];
    if (other && !third && dot(one.normal, other.normal) > 0) anchors.set(v, one);
  }
  /** Where sheets crowd round a pinch point, a gap is better than an edge with three faces. */
  const add = (a: Vertex, b: Vertex, c: Vertex): void => {
    if (!faceLeftOf(a, b) && !faceLeftOf(b, c) && !faceLeftOf(c, a)) mesh.add(a, b, c);
  };
  for (const { a, b } of edges) {
    const [fromA, fromB] = [anchors.get(a), anchors.get(b)];
    if (!fromA || !fromB) continue;
    add(a, b, fromB);
    if (samples.get(a) !== samples.get(b)) add(a, fromB, fromA);
  }
}
