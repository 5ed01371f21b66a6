import { addScaled, cross, dot, load, vec3, type Vec3 } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { CORNER_1, CORNER_2, FACE_NORMAL, SIZE } from '../../patch/header.js';
import { EdgeFunction } from './edge.js';

const triple = (): Float64Array => new Float64Array(3);
const v = vec3();
/** The gradients of u and v within the face that is being loaded, times twice its area. */
const duals = [vec3(), vec3()];

export const NEXT = [1, 2, 0];
export const PREVIOUS = [2, 0, 1];

/**
 * The field's data on one face, in the record's frame. Edge k runs from corner k to the next. Names follow the
 * Clough-Tocher split at the centroid c, and `mid` is an edge's middle Bernstein coefficient towards a point.
 */
export class FaceField {
  readonly edges = [new EdgeFunction(), new EdgeFunction(), new EdgeFunction()];
  readonly normal = vec3();
  readonly corners = [vec3(), vec3(), vec3()];
  /** Per edge: the middle coefficient of the gradient along it. */
  readonly midGradients = [vec3(), vec3(), vec3()];
  /** Per edge: mid towards the far corner, and towards c. */
  readonly midFar = triple();
  readonly midCentre = triple();
  /** Per corner: the coefficients one and two steps towards c. */
  readonly a1 = triple();
  readonly a2 = triple();
  /** Per edge: ζ for each unit of z, and how each barycentric coordinate changes with z going up its plane. */
  readonly rises = triple();
  readonly rawLeans = [triple(), triple(), triple()];

  // These depend on the axis.
  readonly axis = vec3();
  readonly leans = [triple(), triple(), triple()];
  /** ∂F/∂z as a quadratic: at the corners, the edges, and one step towards c from each corner. */
  readonly gCorner = triple();
  readonly gEdge = triple();
  readonly gCentre = triple();

  /** Needs the record's header. */
  load(net: Net, edgeWeights: Float64Array, face: number, record: Float64Array): this {
    const { edges, corners, normal } = this;
    load(normal, record, FACE_NORMAL);
    load(corners[1], record, CORNER_1);
    load(corners[2], record, CORNER_2);
    cross(duals[0], corners[2], normal);
    cross(duals[1], normal, corners[1]);
    const size = record[SIZE];
    for (let k = 0; k < 3; k++) this.#addEdge(k, edges[k].load(net, edgeWeights, 3 * face + k, size));
    for (let k = 0; k < 3; k++) {
      this.a1[k] = (edges[k].c0 + edges[PREVIOUS[k]].c1) / 3;
      this.a2[k] = (this.a1[k] + this.midCentre[k] + this.midCentre[PREVIOUS[k]]) / 3;
    }
    return this;
  }

  #addEdge(k: number, { along, up, across, c0, c1, gMid, twistMid, length }: EdgeFunction): void {
    const { corners, normal } = this;
    const G = this.midGradients[k];
    const slope = (3 * (c1 - c0)) / length;
    let step = 0;
    for (let i = 0; i < 3; i++) {
      G[i] = slope * along[i] + gMid * up[i] + twistMid * across[i];
      step += G[i] * (corners[PREVIOUS[k]][i] - corners[k][i]);
    }
    this.midFar[k] = c0 + step / 3;
    this.midCentre[k] = (c0 + c1 + this.midFar[k]) / 3;
    this.rises[k] = 1 / dot(up, normal);
    const unit = this.rises[k] / dot(duals[0], corners[1]);
    const lean = this.rawLeans[k];
    lean[1] = dot(up, duals[0]) * unit;
    lean[2] = dot(up, duals[1]) * unit;
    lean[0] = -lean[1] - lean[2];
  }

  /** Skew 0 is the face's normal. Skew 1 aims at the point where the three edge planes meet. */
  setAxis(skew: number): void {
    const { rawLeans, leans, axis, corners } = this;
    const mean = (rawLeans[0][2] + rawLeans[1][0] + rawLeans[2][1]) / 3;
    for (let i = 0; i < 3; i++) v[i] = skew * (rawLeans[NEXT[i]][i] - mean);
    addScaled(axis, addScaled(axis, this.normal, corners[1], v[1]), corners[2], v[2]);
    for (let k = 0; k < 3; k++) {
      addScaled(leans[k], rawLeans[k], v, -1);
      this.gCorner[k] = dot(axis, this.edges[k].n0);
      this.gEdge[k] = dot(axis, this.midGradients[k]);
    }
    for (let k = 0; k < 3; k++) this.gCentre[k] = (this.gCorner[k] + this.gEdge[k] + this.gEdge[PREVIOUS[k]]) / 3;
  }
}

export const meanOf = (a: Vec3): number => (a[0] + a[1] + a[2]) / 3;
