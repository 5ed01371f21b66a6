import { ApatchError } from '../errors.js';
import { groupByKey } from '../math/lists.js';
import { load, vec3 } from '../math/vec3.js';
import { isTangent, type Attribute } from '../mesh/mesh.js';
import { badOption, checkKeys, show } from '../options.js';
import { Derivatives } from '../patch/derivatives.js';
import { SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import { cornerValue, layAlongSurface, share } from '../sample/attributes.js';
import { checkFlag } from '../sample/options.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { samplePatch } from './evaluator.js';

export interface EvaluateOptions {
  /**
   * Also give `du` and `dv`. Default false. They are differences, right to about four digits. Under `catmull-clark`
   * they jump along lines from the centre of a polygon that is no quad.
   */
  derivatives?: boolean;
}

/** A surface at some places, in their order. */
export interface Evaluation {
  /** x, y, z per place. */
  positions: Float64Array;
  /** Unit vectors. On a crease they are those of the place's face. */
  normals: Float64Array;
  /** With `derivatives`: those of the position by u and by v, where a place's weights are (1 − u − v, u, v). */
  du?: Float64Array;
  dv?: Float64Array;
  /** The mesh's attributes, as a tessellation has them. */
  attributes: Record<string, Attribute<Float32Array>>;
}

/** Weights may miss their triangle, or a sum of 1, by this much. It covers float32, and five printed digits. */
const SLACK = 1e-4;
/** The step of the differences, as a share of the face. It leaves about five digits, far from the origin too. */
const REACH = 2 ** -18;
/** The most places that go to a kernel at once. */
const BLOCK = 64;

const badPlace = (place: number, fault: string): ApatchError =>
  new ApatchError('invalid-option', `place ${place} ${fault}`);

/** The first face that an input triangle became. */
function findFace(sources: Int32Array, triangle: number, place: number): number {
  const last = sources[sources.length - 1];
  if (!(Number.isInteger(triangle) && triangle >= 0 && triangle <= last)) {
    throw badPlace(place, `is on face ${show(triangle)}, out of range: the surface's faces end at ${last}`);
  }
  if (sources[triangle] === triangle && (triangle === 0 || sources[triangle - 1] < triangle)) return triangle;
  let low = 0;
  for (let high = sources.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (sources[middle] < triangle) low = middle + 1;
    else high = middle;
  }
  if (sources[low] === triangle) return low;
  throw badPlace(place, `is on face ${triangle}, which was dropped as degenerate or repeated`);
}

/** Brings a place's weights into their triangle. */
function readWeights(out: Float64Array, barycentric: ArrayLike<number>, place: number): Float64Array {
  let sum = 0;
  for (let k = 0; k < 3; k++) {
    const weight = barycentric[3 * place + k];
    if (typeof weight !== 'number' || !(weight >= -SLACK && weight <= 1 + SLACK)) {
      throw badPlace(place, `has the weight ${show(weight)} at barycentric[${3 * place + k}], not one from 0 to 1`);
    }
    sum += out[k] = Math.max(0, weight);
  }
  if (Math.abs(sum - 1) > 3 * SLACK) throw badPlace(place, `has weights that add up to ${sum}, not to 1`);
  for (let k = 0; k < 3; k++) out[k] /= sum;
  return out;
}

const [own, normal] = [vec3(), vec3()];
const IDENTITY = /* @__PURE__ */ Float64Array.of(1, 0, 0, 1);

/** Gathers places while they are on one face, and evaluates them together. */
class Block {
  private face = -1;
  private count = 0;
  private kernel!: Kernel;
  private readonly surface: Surface;
  private readonly out: Evaluation;
  private readonly record: Float64Array;
  private readonly names: string[];
  /** An attribute at the face's corners. */
  private readonly corners: Float32Array;
  private readonly places = new Int32Array(BLOCK);
  private readonly weights = new Float64Array(3 * BLOCK);
  /** Four for each place: see `InputMap`. */
  private readonly slopes = new Float64Array(4 * BLOCK);
  private readonly samples = new Float64Array(6 * BLOCK);
  private readonly derivatives = new Derivatives(REACH);

  constructor(surface: Surface, out: Evaluation) {
    this.surface = surface;
    this.out = out;
    this.record = new Float64Array(surface.stride);
    this.names = Object.keys(out.attributes);
    this.corners = new Float32Array(3 * Math.max(0, ...this.names.map((name) => out.attributes[name].size)));
  }

  add(place: number, face: number, weights: Float64Array, slopes: Float64Array): void {
    if (face !== this.face || this.count === BLOCK) this.flush();
    if (face !== this.face) this.kernel = this.surface.expand((this.face = face), this.record);
    for (let k = 0; k < 3; k++) this.weights[3 * this.count + k] = weights[k];
    for (let k = 0; k < 4; k++) this.slopes[4 * this.count + k] = slopes[k];
    this.places[this.count++] = place;
  }

  flush(): void {
    const { count, places, samples, out } = this;
    if (count === 0) return;
    samplePatch(this.kernel, this.record, this.weights, count, samples);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < 3; k++) {
        out.positions[3 * places[i] + k] = samples[6 * i + k];
        out.normals[3 * places[i] + k] = samples[6 * i + 3 + k];
      }
    }
    if (out.du && out.dv) this.differentiate(out.du, out.dv);
    for (const name of this.names) this.carry(name);
    this.count = 0;
  }

  private differentiate(du: Float64Array, dv: Float64Array): void {
    const { record, slopes, places } = this;
    for (let i = 0; i < this.count; i++) {
      const { byU, byV } = this.derivatives.measure(this.kernel, record, this.weights, 3 * i);
      for (let k = 0; k < 3; k++) {
        du[3 * places[i] + k] = record[SIZE] * (slopes[4 * i] * byU[k] + slopes[4 * i + 1] * byV[k]);
        dv[3 * places[i] + k] = record[SIZE] * (slopes[4 * i + 2] * byU[k] + slopes[4 * i + 3] * byV[k]);
      }
    }
  }

  private carry(name: string): void {
    const { surface, face, count, places, weights, samples, corners } = this;
    const { size, values } = this.out.attributes[name];
    const field = surface.fields.get(name);
    for (let k = 0; !field && k < 3; k++) cornerValue(surface.table, name, 3 * face + k, corners, size * k);
    for (let k = 0; k < size; k++) {
      if (field && k % 3 === 0) field[k / 3].sample(face, weights, count, samples);
      for (let i = 0, at = 0; i < count; i++, at += 3) {
        values[size * places[i] + k] = field
          ? samples[6 * i + (k % 3)]
          : share(weights[at], corners[k]) +
            share(weights[at + 1], corners[size + k]) +
            share(weights[at + 2], corners[2 * size + k]);
      }
    }
    for (let i = 0; isTangent(name, size) && i < count; i++) {
      layAlongSurface(values, size * places[i], load(normal, this.out.normals, 3 * places[i]));
    }
  }
}

function checkPlaces(faces: ArrayLike<number>, barycentric: ArrayLike<number>): void {
  for (const [name, array] of Object.entries({ faces, barycentric })) {
    if (typeof array !== 'object' || !Number.isInteger(array?.length)) {
      throw badOption(name, 'a flat array of numbers', array);
    }
  }
  if (barycentric.length === 3 * faces.length) return;
  const need = `${faces.length} places need ${3 * faces.length}`;
  throw new ApatchError('invalid-option', `barycentric has ${barycentric.length} numbers, but ${need}`);
}

/**
 * The surface at many places, in any order. Each is an input triangle in `faces` and three weights in `barycentric`, as
 * in a query's `SurfacePoint`. Weights must lie from 0 to 1, and add up to 1. A face that mending dropped is an error,
 * unless it was merged into an edge of an isosurface.
 *
 * ```ts
 * const { positions, normals } = evaluate(surface, [0, 5], [0.2, 0.3, 0.5, 1, 0, 0]);
 * ```
 */
export function evaluate(
  surface: Surface,
  faces: ArrayLike<number>,
  barycentric: ArrayLike<number>,
  options: EvaluateOptions = {},
): Evaluation {
  checkSurface(surface);
  if (surface.schemeName === 'shell') {
    throw new ApatchError('invalid-option', 'a shell cannot be evaluated: an input face names no one place on it');
  }
  checkPlaces(faces, barycentric);
  checkKeys(options, ['derivatives']);
  const count = faces.length;
  const { net, attributes } = surface.table;
  const { inputMap } = surface;
  const vectors = (): Float64Array => new Float64Array(3 * count);
  const out: Evaluation = {
    positions: vectors(),
    normals: vectors(),
    ...(checkFlag('derivatives', options.derivatives ?? false) && { du: vectors(), dv: vectors() }),
    attributes: Object.fromEntries(
      Object.entries(attributes).map(([name, { size }]) => [name, { size, values: new Float32Array(size * count) }]),
    ),
  };

  // With fewer places than faces, far faces share a group, so that a few places cost little on a large mesh.
  const groupCount = Math.min(count, net.faceCount);
  const [firstFaces, groups] = [new Int32Array(count), new Int32Array(count)];
  const slopes = new Float64Array(4);
  for (let place = 0; place < count; place++) {
    const face = (firstFaces[place] =
      inputMap?.findMerged?.(faces[place]) ?? findFace(net.faceSources, faces[place], place));
    readWeights(own, barycentric, place);
    groups[place] = (inputMap?.fromInput(face, own, slopes) ?? face) % groupCount;
  }
  const { items } = groupByKey(groups, groupCount);
  const block = new Block(surface, out);
  for (let i = 0; i < count; i++) {
    const face = firstFaces[items[i]];
    readWeights(own, barycentric, items[i]);
    if (inputMap || i === 0) slopes.set(IDENTITY);
    block.add(items[i], inputMap?.fromInput(face, own, slopes) ?? face, own, slopes);
  }
  block.flush();
  return out;
}
