// The first two stages for a subdivision surface. Only the cage's positions are uploaded: kernels refine them, make the
// patches, and find the faces' headers and the corner points.
import splineShader from '../../../../shaders/stages/spline.wgsl?raw';
import stencilShader from '../../../../shaders/stages/stencils.wgsl?raw';
import { ApatchError } from '../../../errors.js';
import { diagonalOf } from '../../../math/bounds.js';
import { range } from '../../../math/lists.js';
import { writableRecordShader } from '../../../patch/header.js';
import { LIMIT, RING, SPOKES, type Spline, type Stencils } from '../../../patch/spline/spline.js';
import type { Piece } from '../../../sample/piece.js';
import { NEVER, writeRuns } from '../changes.js';
import type { ChunkSetting, Job, SplinePlan, SplineStage, SplineStages } from '../job.js';
import type { Recipe } from '../pipelines.js';
import { WORD } from '../structs.js';
import { STORAGE } from '../usage.js';
import { MAX_ADDRESS, SplineLayout, TREE_SHAPES, type PatchList } from './spline-layout.js';

/** Normals come from differences of points, so a cage more than this many diagonals away is measured from one of its vertices. */
const NEAR = 2;
/** The words of a patch's `Controls` before its points: its slot and two cosines. */
const BEFORE_POINTS = 3;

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

interface Batch {
  stencils: GPUBuffer;
  rows: number;
}

/** Halves a batch until its parts are within the device's limit. */
function uploadRows(setting: ChunkSetting, batch: Stencils, from = 0, to = batch.targets.length): Batch[] {
  const rows = to - from;
  if (rows === 1 || 2 * WORD * (rows + 1 + batch.starts[to] - batch.starts[from]) <= setting.limit) {
    return [{ stencils: setting.buffers.from('stencils', packRows(batch, from, to), STORAGE), rows }];
  }
  const middle = (from + to) >> 1;
  return [...uploadRows(setting, batch, from, middle), ...uploadRows(setting, batch, middle, to)];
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

type Corners = Record<'positions' | 'normals', GPUBuffer>;

class Splines implements SplineStage {
  readonly #setting: ChunkSetting;
  readonly #layout: SplineLayout;
  readonly #records: GPUBuffer;
  readonly #corners: Corners;
  readonly #points: GPUBuffer;
  readonly #batches: Batch[];
  readonly #controls: GPUBuffer;
  readonly #anchors: GPUBuffer;
  readonly #faceCount: GPUBuffer;
  readonly #cage: Float32Array;
  readonly #origin = new Float32Array(3);
  readonly #diagonal: number;
  /** The versions of the surface whose cage was uploaded, whose patches are known to be made, and last recorded. */
  #uploaded = NEVER;
  #made = NEVER;
  #recorded = NEVER;

  constructor(setting: ChunkSetting, layout: SplineLayout, records: GPUBuffer, corners: Corners) {
    const { buffers, surface } = setting;
    const [own, ...fields] = layout.lists;
    const { spline, shape } = own.sampler;
    this.#setting = setting;
    this.#layout = layout;
    this.#records = records;
    this.#corners = corners;
    this.#cage = new Float32Array(surface.cage!.length);
    this.#diagonal = diagonalOf(surface.bounds);
    this.#points = buffers.create('spline points', pointBytesOf(spline), STORAGE);
    this.#batches = spline.batches.flatMap((batch) => uploadRows(setting, batch));
    this.#controls = buffers.from('patch controls', packControls(own), STORAGE);
    this.#anchors = buffers.from('corner anchors', packAnchors(layout), STORAGE);
    this.#faceCount = buffers.from('face count', Uint32Array.of(layout.faces.length), STORAGE);
    buffers.device.queue.writeBuffer(records, 0, layout.staticWords());

    // Attributes never change, so the CPU makes their patches.
    const { size } = shape.schema;
    const record = new Float64Array(size);
    for (const { sampler, patches, count, firstSlot } of fields) {
      const slots = range(count).map((i) => firstSlot + i);
      writeRuns(buffers.device, records, size, slots, (slot, out, at) => {
        shape.expand(sampler.spline, sampler.points, patches[slot - firstSlot], record, 0);
        out.set(record, at);
      });
    }
  }

  /** Uploads the cage, if it has moved since the last call. */
  upload(): void {
    const { surface, buffers } = this.#setting;
    if (this.#uploaded === surface.version) return;
    const [points, origin] = [surface.cage!, this.#origin];
    let cage = this.#cage;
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
    for (let k = 0; k < 3; k++) origin[k] -= this.#setting.origin[k];
    buffers.device.queue.writeBuffer(this.#points, 0, cage);
    buffers.device.queue.writeBuffer(this.#points, this.#points.size - origin.byteLength, origin);
    this.#uploaded = surface.version;
  }

  /** A caller's encoder may never be submitted, so its work counts as done only when `onlyChanged` says that it was. */
  record(pass: GPUComputePassEncoder, job: Job): void {
    const { pipelines, surface, piece } = this.#setting;
    if (job.onlyChanged && job.isFirst) this.#made = this.#recorded;
    if ((job.isFirst ? this.#made : this.#recorded) === surface.version) return;
    const [splinePoints, records] = [this.#points, this.#records];
    const { positions, normals } = this.#corners;
    const { lists, faces } = this.#layout;
    const refine = { name: 'stencils', source: () => stencilShader };
    for (const { stencils, rows } of this.#batches) pipelines.dispatch(pass, refine, rows, { stencils, splinePoints });
    pipelines.dispatch(pass, this.#recipe('makePatches'), lists[0].count, {
      splinePoints,
      records,
      controls: this.#controls,
    });
    pipelines.dispatch(pass, this.#recipe('makeHeaders'), faces.length, {
      splinePoints,
      records,
      workList: this.#faceCount,
    });
    const bindings = { splinePoints, records, anchors: this.#anchors, positions, normals };
    pipelines.dispatch(pass, this.#recipe('makeCorners'), piece.vertexCorners.length, bindings);
    this.#recorded = surface.version;
    if (job.isOwn) this.#made = surface.version;
  }

  #recipe(entryPoint: string): Recipe {
    const { sampler, kinds, stride } = this.#setting.surface;
    const { ringSize, expandShader } = sampler!.shape;
    return {
      name: kinds[0].kernel.name,
      entryPoint,
      values: { stride, limit: LIMIT, spokes: SPOKES, ring: RING, controlCount: RING + ringSize },
      source: () => writableRecordShader + kinds[0].kernel.shader + expandShader + splineShader,
    };
  }
}

/** Makes the stages for one mesh. Planning and the stage both need a piece's layout, which takes a walk over every tree. */
export function splineStages(): SplineStages {
  const plans = new WeakMap<Piece, SplinePlan>();
  return (setting, piece, faces) => {
    if (plans.has(piece)) return plans.get(piece)!;
    const pointBytes = pointBytesOf(setting.surface.sampler!.spline);
    if (pointBytes > setting.limit) {
      const found = `the cage's control points need a buffer of ${pointBytes} bytes`;
      throw new ApatchError('limit-exceeded', `${found}, and this device's limit is ${setting.limit}`);
    }
    const layout = new SplineLayout(setting, piece, faces);
    // Trees whose addresses a float32 cannot hold count as past the device's limit.
    const excess = layout.treeEnd > MAX_ADDRESS ? layout.treeEnd / MAX_ADDRESS : 0;
    const plan: SplinePlan = {
      bytes: Math.max(WORD * layout.size, excess * setting.limit),
      shapeCount: TREE_SHAPES,
      shapeOf: (record) => layout.treeShapeOf(record),
      createStage: (own, records, corners) => new Splines(own, layout, records, corners),
    };
    plans.set(piece, plan);
    return plan;
  };
}
