// Gaussian and mean curvature from a patch's derivatives, so that every kernel has them.
import shader from '../../shaders/stages/curvature.wgsl?raw';
import { cross, dot, vec3 } from '../math/vec3.js';
import { faceOf } from '../mesh/edges.js';
import { Derivatives, derivativesShader } from '../patch/derivatives.js';
import { SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';
import type { Grid } from './grid.js';
import { forEachCorner, forEachFace } from './samples.js';

/** Follows a kernel's shader, and declares `fn curvatureOf(d: Derivatives, size: f32) -> vec2f`. */
export const curvatureShader = derivativesShader + shader;

/** Curvature grows as the inverse square of a model's scale, and must stay finite in float32. */
const LARGEST = 3e38;
const CORNERS = /* @__PURE__ */ Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

const derivatives = /* @__PURE__ */ new Derivatives();
const [area, product] = [vec3(), vec3()];

const bounded = (x: number): number => Math.max(-LARGEST, Math.min(LARGEST, x)) || 0;

function measure(
  kernel: Kernel,
  record: Float64Array,
  weights: Float64Array,
  from: number,
  out: Float32Array,
  at: number,
): void {
  const { byU, byV, normalByU, normalByV } = derivatives.measure(kernel, record, weights, from);
  cross(area, byU, byV);
  const scale = 1 / (dot(area, area) * record[SIZE]);
  out[at] = bounded((dot(cross(product, normalByU, normalByV), area) * scale) / record[SIZE]);
  out[at + 1] = bounded(
    0.5 * scale * (dot(cross(product, normalByU, byV), area) + dot(cross(product, byU, normalByV), area)),
  );
}

export function gridCurvature(surface: Surface, grid: Grid, out: Float32Array): void {
  const record = new Float64Array(surface.stride);
  forEachCorner(grid, (vertex, h) =>
    measure(surface.expand(faceOf(h), record), record, CORNERS, 3 * (h % 3), out, 2 * vertex),
  );
  forEachFace(grid, (face, { weights, vertices, count }) => {
    const kernel = surface.expand(face, record);
    for (let i = 0; i < count; i++) measure(kernel, record, weights, 3 * i, out, 2 * vertices[i]);
  });
}
