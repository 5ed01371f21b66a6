// Displaces the points of one face at a time. shaders/displace/face.wgsl is its twin.
import { add, addScaled, copy, cross, dot, load, normalize, reject, scale, sub, vec3 } from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import { cornerNormal } from '../../mesh/corner-normal.js';
import { directionOf, faceOf } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import { Derivatives } from '../../patch/derivatives.js';
import { SIZE } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import { SLIDES, uvAt, type BoundLayer, type Displaced } from '../../sample/displace/chart.js';
import { functionHeight, LEAST_AREA, LEAST_STEP, mapHeight, WEIGHT_STEP } from '../../sample/displace/heights.js';
import { DIRECTION, jointsOf, SLIDE_REACH, SPACING, TEXELS } from '../../sample/displace/joints.js';
import type { Levels } from '../../sample/grid.js';

const triple = (): Vec3[] => [vec3(), vec3(), vec3()];

export class FaceDisplacer {
  readonly joints: Float64Array;
  readonly jointAt: (vertex: number) => number;
  /** The caller sets the point's weights, and its undisplaced position and unit normal. */
  readonly w = vec3();
  readonly position = vec3();
  readonly normal = vec3();
  /** After `displace`: how far the point moves, and its new normal. */
  readonly offset = vec3();
  readonly newNormal = vec3();
  readonly record: Float64Array;
  kernel!: Kernel;
  private readonly displaced: Displaced;
  private readonly net: Net;
  private face = -1;
  private layer?: BoundLayer;
  /** By corner: the spacing in texels and as a length, and what takes its normal to its joint's direction. */
  private readonly texels = vec3();
  private readonly spacings = vec3();
  private readonly slides = triple();
  private hasSlides = false;
  /** By side. */
  private readonly lengths = vec3();
  private readonly derivatives = new Derivatives();
  /** The derivatives by the second weight and by the third: of the surface, then of the displaced one. */
  private readonly before = [vec3(), vec3()];
  private readonly after = [vec3(), vec3()];
  private readonly slopes = new Float64Array(2);
  private isTurned = false;
  private readonly near = vec3();
  private readonly scratch = triple();

  constructor(displaced: Displaced, levels: Levels) {
    this.displaced = displaced;
    this.net = displaced.surface.posedNet();
    this.record = new Float64Array(displaced.surface.stride);
    ({ joints: this.joints, jointAt: this.jointAt } = jointsOf(displaced, levels));
  }

  load(face: number): void {
    const { net, joints, displaced } = this;
    const { chart, layers, surface } = displaced;
    this.face = face;
    this.kernel = surface.expand(face, this.record);
    this.layer = layers[chart.slots[face]];
    this.hasSlides = false;
    for (let k = 0, h = 3 * face; k < 3; k++, h++) {
      const at = this.jointAt(net.corners[h]);
      this.texels[k] = joints[at + TEXELS];
      this.spacings[k] = joints[at + SPACING];
      this.lengths[k] = edgeLength(net, h);
      sub(this.slides[k], load(this.slides[k], joints, at + DIRECTION), cornerNormal(this.near, net, h));
      this.hasSlides ||= chart.vertexFlags[net.corners[h]] > 0;
    }
  }

  /** Returns the height. `side` is the one that the point is inside, or −1. There that is the mean over the edge's faces. */
  displace(side: number): number {
    const { net, w, near, face, offset } = this;
    const { others } = this.displaced.chart;
    const height = this.heightOn(face, w);
    let sum = height;
    let count = 1;
    const h = 3 * face + side;
    for (let g = side < 0 ? h : others[h]; g !== h; g = others[g], count++) {
      const start = directionOf(net, g) === directionOf(net, h) ? side : (side + 1) % 3;
      near.fill(0)[g % 3] = w[start];
      near[(g + 1) % 3] = w[start === side ? (side + 1) % 3 : side];
      sum += this.heightOn(faceOf(g), near);
    }
    scale(offset, this.normal, sum / count);
    if (this.hasSlides) add(offset, offset, this.slideAt(this.scratch[0], w, sum / count));
    this.isTurned = !!this.layer && this.turn(height);
    if (!this.isTurned) copy(this.newNormal, this.normal);
    return sum / count;
  }

  /** After `displace`: takes a tangent of the surface to the displaced surface. It comes out at any length. */
  carry(tangent: Vec3): Vec3 {
    if (!this.isTurned) return tangent;
    const { before, after, normal, near } = this;
    const area = dot(cross(near, before[0], before[1]), normal);
    const u = dot(cross(near, tangent, before[1]), normal) / area;
    const v = dot(cross(near, before[0], tangent), normal) / area;
    return addScaled(tangent, scale(tangent, after[0], u), after[1], v);
  }

  /** The height that a face gives the point in hand, which has these weights there. */
  private heightOn(face: number, w: Vec3): number {
    const { chart, layers } = this.displaced;
    const layer = layers[chart.slots[face]];
    if (!layer) return 0;
    if (!layer.size) return functionHeight(layer, this.position, dot(this.w, this.spacings));
    const u = uvAt(chart, face, 0, w[0], w[1], w[2]);
    return mapHeight(layer, u, uvAt(chart, face, 1, w[0], w[1], w[2]), dot(this.w, this.texels));
  }

  /** The distance to a crease is measured along the face's sides, so that the two faces of any edge agree on it. */
  private slideAt(out: Vec3, w: Vec3, height: number): Vec3 {
    const { net, lengths, slides, face } = this;
    const { vertexFlags, edgeFlags } = this.displaced.chart;
    let distance = Infinity;
    for (let k = 0; k < 3; k++) {
      const after = (k + 1) % 3;
      const far = (k + 2) % 3;
      if (vertexFlags[net.corners[3 * face + k]] & SLIDES) {
        distance = Math.min(distance, w[after] * lengths[k] + w[far] * lengths[far]);
      }
      if (edgeFlags[net.edgeOf[3 * face + k]] & SLIDES && w[k] + w[after] > 0) {
        distance = Math.min(distance, (w[far] * (w[k] * lengths[far] + w[after] * lengths[after])) / (w[k] + w[after]));
      }
    }
    const amount = Math.sign(height) * Math.max(0, Math.abs(height) - distance / SLIDE_REACH);
    out.fill(0);
    for (let k = 0; k < 3; k++) addScaled(out, out, slides[k], amount * w[k]);
    return out;
  }

  /** Differences across the samples' spacing, so that the normal shows no more than they do. */
  private findSlopes(layer: BoundLayer): void {
    const { w, near, before, slopes, position, face } = this;
    if (!layer.size) {
      const spacing = dot(w, this.spacings);
      const step = Math.max(spacing / this.record[SIZE], LEAST_STEP) / 2;
      for (let k = 0; k < 2; k++) {
        const ahead = functionHeight(layer, addScaled(near, position, before[k], step), spacing);
        slopes[k] = (ahead - functionHeight(layer, addScaled(near, position, before[k], -step), spacing)) / (2 * step);
      }
      return;
    }
    const { chart } = this.displaced;
    const m = layer.transform;
    const spacing = dot(w, this.texels);
    const u = uvAt(chart, face, 0, w[0], w[1], w[2]);
    const v = uvAt(chart, face, 1, w[0], w[1], w[2]);
    const dx = Math.max(1, spacing) / (2 * layer.size[0]);
    const dy = Math.max(1, spacing) / (2 * layer.size[1]);
    const byX = (mapHeight(layer, u, v, spacing, dx, 0) - mapHeight(layer, u, v, spacing, -dx, 0)) / (2 * dx);
    const byY = (mapHeight(layer, u, v, spacing, 0, dy) - mapHeight(layer, u, v, spacing, 0, -dy)) / (2 * dy);
    for (let k = 0; k < 2; k++) {
      this.stepTowards(k + 1);
      const du = uvAt(chart, face, 0, near[0], near[1], near[2]) - u;
      const dv = uvAt(chart, face, 1, near[0], near[1], near[2]) - v;
      slopes[k] = (byX * (m[0] * du + m[2] * dv) + byY * (m[1] * du + m[3] * dv)) / WEIGHT_STEP;
    }
  }

  private stepTowards(corner: number): Vec3 {
    const near = copy(this.near, this.w);
    near[0] -= WEIGHT_STEP;
    near[corner] += WEIGHT_STEP;
    return near;
  }

  /** Finds the derivatives of position + height × normal + slide, and from them the new normal, if they span a plane. */
  private turn(height: number): boolean {
    const { before, after, normal, newNormal, slopes, record, w } = this;
    const [here, there, product] = this.scratch;
    const { byU, byV, normalByU, normalByV } = this.derivatives.measure(this.kernel, record, w, 0);
    scale(before[0], reject(before[0], byU, normal), record[SIZE]);
    scale(before[1], reject(before[1], byV, normal), record[SIZE]);
    const area = dot(cross(product, before[0], before[1]), normal);
    if (!(Math.abs(area) > LEAST_AREA * record[SIZE] ** 2)) return false;
    this.findSlopes(this.layer!);
    if (this.hasSlides) this.slideAt(here, w, height);
    for (let k = 0; k < 2; k++) {
      addScaled(after[k], before[k], reject(after[k], k ? normalByV : normalByU, normal), height);
      addScaled(after[k], after[k], normal, slopes[k]);
      if (!this.hasSlides) continue;
      this.slideAt(there, this.stepTowards(k + 1), height + WEIGHT_STEP * slopes[k]);
      addScaled(after[k], after[k], sub(there, there, here), 1 / WEIGHT_STEP);
    }
    scale(newNormal, cross(newNormal, after[0], after[1]), 1 / area);
    return normalize(newNormal) > LEAST_AREA;
  }
}
