// What makes a subdivision surface's records and control points. Only the cage's positions are uploaded: kernels refine them, make the
// patches, and find the faces' headers and the corner points.
import splineShader from '../../../../shaders/stages/spline.wgsl?raw';
import stencilShader from '../../../../shaders/stages/stencils.wgsl?raw';
import { ApatchError } from '../../../errors.js';
import { diagonalOf } from '../../../math/bounds.js';
import { range } from '../../../math/lists.js';
import { LIMIT, RING, SPOKES, type Spline, type Stencils } from '../../../patch/spline/spline.js';
import type { Piece } from '../../../sample/piece.js';
import type { Surface } from '../../../surface/surface.js';
import type { Buffers } from '../buffers.js';
import { writeRuns } from '../changes.js';
import { Lasting } from '../encoders.js';
import type { Job, Setting, SplinePlan, SplineStage } from '../job.js';
import type { Program, Recipe } from '../recipes.js';
import type { Recorder } from '../recorder.js';
import { WORD, type Bindings } from '../structs.js';
import { STORAGE, UNIFORM } from '../usage.js';
import { sampleOrder } from './sample-order.js';
import { MAX_ADDRESS, SplineLayout, TREE_SHAPES, type PatchList } from './spline-layout.js';

/** Normals come from differences of points, so a cage more than this many diagonals away is measured from one of its vertices. */
const NEAR = 2;
/** The words of a patch's `Controls` before its points: its slot and two cosines. */
const BEFORE_POINTS = 3;
/** Of a corner point's two anchors. */
const ANCHOR_WORDS = 6;

/** Some rows of a batch, with one more to end them, and then their terms: two words each. */
function packRows({ targets, starts, sources, weights }: Stencils, from: number, to: number): Uint32Array {
  const shift = to - from + 1 - starts[from];
  const words = new Uint32Array(2 * (shift + starts[to]));
  const floats = new Float32Array(words.buffer);
  for (let row = from; row <= to; row++) {
    words[2 * (row - from)] = row < to ? targets[row] : 0;
    words[2 * (row - from) + 1] = shift + starts[row];
  }
  for (let i = starts[from]; i < starts[to]; i++) {
    words[2 * (shift + i)] = sources[i];
    floats[2 * (shift + i) + 1] = weights[i];
  }
  return words;
}

/** Halves a batch until its parts are within the device's limit. Each is packed, with its number of rows. */
function splitRows(limit: number, batch: Stencils, from = 0, to = batch.targets.length): [Uint32Array, number][] {
  const rows = to - from;
  if (rows === 1 || 2 * WORD * (rows + 1 + batch.starts[to] - batch.starts[from]) <= limit) {
    return [[packRows(batch, from, to), rows]];
  }
  const middle = (from + to) >> 1;
  return [...splitRows(limit, batch, from, middle), ...splitRows(limit, batch, middle, to)];
}

/** With room for the origin. */
const pointBytesOf = ({ pointCount }: Spline): number => 3 * WORD * (pointCount + 1);

function packControls({ sampler, patches, count, firstSlot }: PatchList): Uint32Array {
  const { controls, cosines } = sampler.spline;
  const size = RING + sampler.shape.ringSize;
  const words = new Uint32Array((BEFORE_POINTS + size) * count);
  const floats = new Float32Array(words.buffer);
  for (let i = 0, at = 0; i < count; i++) {
    words[at++] = firstSlot + i;
    floats[at++] = cosines[2 * patches[i]];
    floats[at++] = cosines[2 * patches[i] + 1];
    for (let k = 0; k < size; k++) words[at++] = controls[size * patches[i] + k];
  }
  return words;
}

function packAnchors({ anchors, lists }: SplineLayout): Uint32Array {
  const words = new Uint32Array(anchors.slice().buffer);
  for (let i = 0; i < anchors.length; i += 3) words[i] = lists[0].firstSlot + anchors[i];
  return words;
}

/** That of the stencils, and then those of the entry points of shaders/stages/spline.wgsl. */
export function splineRecipes({ sampler, kinds, stride }: Surface): Recipe[] {
  const { ringSize, expandShader } = sampler!.shape;
  const { name, shader } = kinds[0].kernel;
  const values = { writable: true, stride, limit: LIMIT, spokes: SPOKES, ring: RING, controlCount: RING + ringSize };
  const source = (): string => shader + expandShader + splineShader;
  return [
    { name: 'stencils', values: { writable: true }, source: () => stencilShader },
    ...['makePatches', 'makeHeaders', 'makeCorners'].map((entryPoint) => ({
      name: `${name} ${entryPoint}`,
      entryPoint,
      values,
      source,
    })),
  ];
}

class Stage implements SplineStage {
  readonly cage: GPUBuffer;
  readonly #surface: Surface;
  readonly #layout: SplineLayout;
  readonly #device: GPUDevice;
  readonly #bindings: Bindings;
  readonly #batches: [stencils: GPUBuffer, rows: number][];
  readonly #positions: Float32Array;
  readonly #origin = new Float32Array(3);
  readonly #diagonal: number;
  readonly #made = new Lasting();
  #uploads = 0;

  constructor(surface: Surface, layout: SplineLayout, buffers: Buffers, limit: number, pointsAt: number) {
    const { spline } = surface.sampler!;
    const fill = (name: string, words: Uint32Array, usage = STORAGE): GPUBuffer => {
      const buffer = buffers.reserve(name, words.byteLength, usage);
      buffers.device.queue.writeBuffer(buffer, 0, words);
      return buffer;
    };
    this.#surface = surface;
    this.#layout = layout;
    this.#device = buffers.device;
    this.#positions = new Float32Array(surface.cage!.length);
    this.#diagonal = diagonalOf(surface.bounds);
    this.cage = buffers.reserve('spline points', pointBytesOf(spline));
    this.#batches = spline.batches
      .flatMap((batch) => splitRows(limit, batch))
      .map(([words, rows], i) => [fill(`stencils ${i}`, words), rows]);
    this.#bindings = {
      splinePoints: this.cage,
      controls: fill('patch controls', packControls(layout.lists[0])),
      anchors: fill('corner anchors', packAnchors(layout)),
      room: fill('room', Uint32Array.of(layout.faces.length, pointsAt, 0, 0), UNIFORM),
    };
  }

  settle(records: GPUBufferBinding): void {
    const [own, ...fields] = this.#layout.lists;
    const { shape } = own.sampler;
    this.#bindings.records = records;
    this.#device.queue.writeBuffer(records.buffer, records.offset!, this.#layout.staticWords());
    // Attributes never change, so the CPU makes their patches.
    const { size } = shape.schema;
    const record = new Float64Array(size);
    for (const { sampler, patches, count, firstSlot } of fields) {
      const first = records.offset! / WORD + size * firstSlot;
      writeRuns(this.#device, records.buffer, first, size, range(count), (i, out, at) => {
        shape.expand(sampler.spline, sampler.points, patches[i], record, 0);
        out.set(record, at);
      });
    }
  }

  /** Uploads the cage. */
  upload(anchor: number[]): void {
    const surface = this.#surface;
    const [points, origin] = [surface.cage!, this.#origin];
    let cage = this.#positions;
    // A face's second corner is always a vertex of the input.
    const first = 3 * surface.table.net.cornerSources[1];
    origin.set(points.subarray(first, first + 3));
    if (Math.hypot(origin[0], origin[1], origin[2]) <= NEAR * this.#diagonal) {
      origin.fill(0);
      if (points instanceof Float32Array) cage = points;
      else cage.set(points);
    } else {
      for (let k = 0; k < 3; k++) for (let i = k; i < cage.length; i += 3) cage[i] = points[i] - origin[k];
    }
    for (let k = 0; k < 3; k++) origin[k] -= anchor[k];
    this.#device.queue.writeBuffer(this.cage, 0, cage);
    this.#device.queue.writeBuffer(this.cage, this.cage.size - origin.byteLength, origin);
    this.#uploads++;
  }

  record(recorder: Recorder, job: Job): void {
    if (this.#made.isDue(job, this.#uploads)) this.refine(recorder);
  }

  refine(recorder: Recorder): void {
    const { lists, faces, anchors } = this.#layout;
    const [refine, makePatches, makeHeaders, makeCorners] = splineRecipes(this.#surface);
    for (const [stencils, rows] of this.#batches) recorder.dispatch(refine, rows, { ...this.#bindings, stencils });
    recorder.dispatch(makePatches, lists[0].count, this.#bindings);
    recorder.dispatch(makeHeaders, faces.length, this.#bindings);
    recorder.dispatch(makeCorners, anchors.length / ANCHOR_WORDS, this.#bindings);
  }
}

export function planSplines(
  { limit, layout: vertexLayout }: Setting,
  surface: Surface,
  piece: Piece,
  faces: Int32Array,
): SplinePlan {
  const pointBytes = pointBytesOf(surface.sampler!.spline);
  if (pointBytes > limit) {
    const found = `the cage's control points need a buffer of ${pointBytes} bytes`;
    throw new ApatchError('limit-exceeded', `${found}, and this device's limit is ${limit}`);
  }
  const layout = new SplineLayout(surface, vertexLayout, piece, faces);
  // Trees whose addresses a float32 cannot hold count as past the device's limit.
  const excess = layout.treeEnd > MAX_ADDRESS ? layout.treeEnd / MAX_ADDRESS : 0;
  return {
    size: Math.max(layout.size, Math.ceil((excess * limit) / WORD)),
    shapeCount: TREE_SHAPES,
    shapeOf: (record) => layout.treeShapeOf(record),
    createStage: (buffers, pointsAt) => new Stage(surface, layout, buffers, limit, pointsAt),
  };
}

/** What their kernels read beside the heap, if there are any among the programs. */
export function bindSplines(
  { adaptive, fractional, level, slot }: Job,
  programs: Program[],
  buffers: Buffers,
): Bindings | undefined {
  if (adaptive || fractional || !programs.some(({ kernel }) => kernel.hasParts)) return undefined;
  return { sampleOrder: buffers.write(`sample order ${slot}`, sampleOrder(level)) };
}
