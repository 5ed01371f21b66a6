// Gaussian and mean curvature from how the normal turns over a small triangle, so that every kernel has them.
// shaders/stages/vertices.wgsl takes the same triangle.
import { cross, dot, load, normalize, sub, vec3 } from '../math/vec3.js';
import { faceOf } from '../mesh/edges.js';
import { SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';
import type { Grid } from './grid.js';
import { forEachFace } from './samples.js';

/** How far the triangle reaches towards the face's corners. Any smaller, and float32 would show its rounding. */
const REACH = 1 / 128;
/** Curvature grows as the inverse square of a model's scale, and must stay finite in float32. */
const LARGEST = 3e38;
const CORNERS = /* @__PURE__ */ Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

const stencil = new Float64Array(9);
const samples = new Float64Array(18);
const [p, n, p1, p2, n1, n2, area, product] = [vec3(), vec3(), vec3(), vec3(), vec3(), vec3(), vec3(), vec3()];

const bounded = (x: number): number => Math.max(-LARGEST, Math.min(LARGEST, x)) || 0;

function measure(
  kernel: Kernel,
  record: Float64Array,
  weights: Float64Array,
  from: number,
  out: Float32Array,
  at: number,
): void {
  // The triangle stays strictly inside the face, since kernels are undefined at its corners.
  for (let i = 0; i < 9; i++) stencil[i] = (1 - REACH) * weights[from + (i % 3)] + REACH * (0.1 + 0.7 * CORNERS[i]);
  kernel.evaluate(record, stencil, 3, samples);
  load(p, samples, 0);
  normalize(load(n, samples, 3));
  normalize(load(n1, samples, 9));
  normalize(load(n2, samples, 15));
  sub(n1, n1, n);
  sub(n2, n2, n);
  cross(area, sub(p1, load(p1, samples, 6), p), sub(p2, load(p2, samples, 12), p));
  const scale = 1 / (dot(area, area) * record[SIZE]);
  out[at] = bounded((dot(cross(product, n1, n2), area) * scale) / record[SIZE]);
  out[at + 1] = bounded(0.5 * scale * (dot(cross(product, n1, p2), area) + dot(cross(product, p1, n2), area)));
}

/** `record` is scratch space of the scheme's stride. */
export function cornerCurvature(
  surface: Surface,
  h: number,
  record: Float64Array,
  out: Float32Array,
  at: number,
): void {
  measure(surface.expand(faceOf(h), record), record, CORNERS, 3 * (h % 3), out, at);
}

export function gridCurvature(surface: Surface, grid: Grid): Float32Array {
  const out = new Float32Array(2 * grid.vertexCount);
  const record = new Float64Array(surface.stride);
  const { vertexCorners, cornerVertexCount } = grid.piece;
  for (let vertex = 0; vertex < cornerVertexCount; vertex++)
    cornerCurvature(surface, vertexCorners[vertex], record, out, 2 * vertex);
  forEachFace(grid, (face, { weights, vertices, count }) => {
    const kernel = surface.expand(face, record);
    for (let i = 0; i < count; i++) measure(kernel, record, weights, 3 * i, out, 2 * vertices[i]);
  });
  return out;
}
