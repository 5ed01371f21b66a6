// The vertex lines of a thickened mesh: each has a full arm, which steering turns, and a scale, which thinning lowers.
import type { Lists } from '../../../math/lists.js';
import { addScaled, angle, between, copy, dot, dotAt, length, load, mix, normalize } from '../../../math/vec3.js';
import { scale, store, vec3, type Vec3 } from '../../../math/vec3.js';
import { cornerNormal } from '../../../mesh/corner-normal.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import { centralDirection, equidistant, leastCosine } from './direction.js';
import type { Scaffold } from './scaffold.js';

/** A vertex line should meet its faces at no lower a cosine. It also limits the length of a mitre. */
const WELL_SEEN = 0.3;
/** Steering keeps a line at this cosine to its faces and normals, unless it never had that. */
const UPRIGHT = 0.4;
/** The mitre of three sides gives each the very thickness. It is taken unless the shortest mitre is less than this of it. */
const LEAST_MITRE = 0.7;
/** Steps that go this far past the neighbours' mean reach across a zone in fewer sweeps. */
const OVERSHOOT = 1.5;
/** Sweeps over the sides of a crease, each of which lifts an arm to that side's thickness. */
const LIFTS = 8;
/** A share or a cosine that is this near 1 is 1. */
const ROUNDING = 1e-9;

const [d, trial, former] = [vec3(), vec3(), vec3()];

export class Arms {
  /** Per vertex: the vector from wall to wall that gives the thickness wanted, and the share of it that is in use. */
  readonly full: Float64Array;
  readonly scales: Float64Array;
  /** Per vertex, its place in the mesh. */
  readonly points: Float64Array;
  readonly fans: Lists;
  readonly wanted: Float64Array;
  readonly #scaffold: Scaffold;
  readonly #shift: number;
  /** Per corner, the mesh's own normal. */
  readonly #normals: Float64Array;
  /** For each place in `fans`, those of the corner's two edges, once steering has needed them. */
  readonly #weights: Float64Array;

  constructor(scaffold: Scaffold, fans: Lists, wanted: Float64Array, shift: number) {
    const { net, vertexCount, corners } = scaffold;
    this.#scaffold = scaffold;
    this.#shift = shift;
    this.fans = fans;
    this.wanted = wanted;
    this.points = scaffold.centres.slice();
    this.full = new Float64Array(3 * vertexCount);
    this.scales = new Float64Array(vertexCount).fill(1);
    this.#weights = new Float64Array(2 * corners.length);
    this.#normals = new Float64Array(3 * corners.length);
    for (let h = 0; h < corners.length; h++) store(this.#normals, 3 * h, cornerNormal(d, net, h));
  }

  /** Points an arm along the vertex's normal, or its mitre. A line that leans is longer, so that the thickness holds. */
  aim(vertex: number): void {
    const { starts, items } = this.fans;
    const normals: Vec3[] = [];
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      load(d, this.#normals, 3 * items[i]);
      if (normals.length > 3 || normals.every((normal) => dot(normal, d) < 1 - ROUNDING)) normals.push(copy(vec3(), d));
    }
    centralDirection(trial, normals);
    if (normals.length === 3 && dot(equidistant(d, normals), normals[0]) > LEAST_MITRE * leastCosine(trial, normals))
      copy(trial, d);
    const seen = this.#leastCosine(vertex, trial, true);
    if (seen < WELL_SEEN) {
      const { faceNormals } = this.#scaffold.net;
      for (const h of items.subarray(starts[vertex], starts[vertex + 1]))
        normals.push(load(vec3(), faceNormals, 3 * faceOf(h)));
      if (leastCosine(centralDirection(d, normals), normals) > Math.max(0, seen)) copy(trial, d);
    }
    this.point(vertex, trial);
  }

  /** Gives an arm the direction of a unit vector. */
  point(vertex: number, direction: Vec3): void {
    const cosine = Math.max(WELL_SEEN, this.#leastCosine(vertex, direction, false));
    store(this.full, 3 * vertex, scale(d, direction, this.wanted[vertex] / cosine));
    this.rescale(vertex, 1);
  }

  /**
   * One step towards the arms that strain the edges least, among those that are thick enough along every normal. The
   * scaffold follows at the next `rescale`.
   */
  relax(vertex: number): void {
    const { corners } = this.#scaffold;
    const { full, fans } = this;
    const [start, end] = [fans.starts[vertex], fans.starts[vertex + 1]];
    const wanted = this.wanted[vertex];
    if (this.#weights[2 * start] === 0) this.#weigh(vertex);
    trial.fill(0);
    for (let i = 2 * start; i < 2 * end; i++) {
      const other = corners[i & 1 ? next(fans.items[i >> 1]) : previous(fans.items[i >> 1])];
      const weight = this.#weights[i];
      addScaled(trial, trial, load(d, full, 3 * other), (weight * wanted) / this.wanted[other]);
    }
    mix(trial, load(former, full, 3 * vertex), trial, OVERSHOOT);
    for (let lift = 0, isShort = true; lift < LIFTS && isShort; lift++) {
      isShort = false;
      for (let i = start; i < end; i++) {
        const lack = wanted - dot(trial, load(d, this.#normals, 3 * fans.items[i]));
        if (lack <= ROUNDING * wanted) continue;
        addScaled(trial, trial, d, lack);
        isShort = true;
      }
    }
    const reach = Math.max(1, wanted / this.#leastCosine(vertex, trial, false)) * normalize(trial);
    const seen = this.#leastCosine(vertex, trial, true);
    if (!(seen > 0 && reach * WELL_SEEN <= wanted)) return;
    normalize(load(former, full, 3 * vertex));
    if (seen >= UPRIGHT || seen >= this.#leastCosine(vertex, former, true))
      store(full, 3 * vertex, scale(trial, trial, reach));
  }

  rescale(vertex: number, factor: number): void {
    this.scales[vertex] = factor;
    store(this.#scaffold.arms, 3 * vertex, scale(d, load(d, this.full, 3 * vertex), factor / 2));
    store(this.#scaffold.centres, 3 * vertex, addScaled(d, load(trial, this.points, 3 * vertex), d, this.#shift));
  }

  /** The share of the wanted thickness that a vertex has, along its worst normal. */
  shareOf(vertex: number): number {
    const depth = this.#leastCosine(vertex, load(trial, this.full, 3 * vertex), false);
    const share = (this.scales[vertex] * depth) / this.wanted[vertex];
    return share > 1 - ROUNDING ? 1 : Math.max(0, share);
  }

  /** Floater's mean value weights, under which a linear field is at rest however the faces are cut. */
  #weigh(vertex: number): void {
    const { corners } = this.#scaffold;
    const { starts, items } = this.fans;
    const weights = this.#weights.subarray(2 * starts[vertex], 2 * starts[vertex + 1]);
    for (let i = 0; i < weights.length; i += 2) {
      const h = items[starts[vertex] + i / 2];
      between(d, this.points, vertex, corners[previous(h)]);
      const tangent = Math.tan(angle(d, between(trial, this.points, vertex, corners[next(h)])) / 2);
      weights[i] = tangent / length(d);
      weights[i + 1] = tangent / length(trial);
    }
    const total = weights.reduce((sum, weight) => sum + weight);
    for (let i = 0; i < weights.length; i++) weights[i] /= total;
  }

  /** The least dot product with the vertex's normals, and with those of its faces too if `withFaces`. */
  #leastCosine(vertex: number, direction: Vec3, withFaces: boolean): number {
    const { starts, items } = this.fans;
    let least = Infinity;
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      least = Math.min(least, dotAt(direction, this.#normals, 3 * items[i]));
      if (withFaces) least = Math.min(least, dotAt(direction, this.#scaffold.net.faceNormals, 3 * faceOf(items[i])));
    }
    return least;
  }
}
