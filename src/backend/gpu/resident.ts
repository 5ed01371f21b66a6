// A piece of a surface in a chunk's heap. All its instances read it. It has, in this order:
//
// - a record for each face, with room for the surface's longest, so that a patch can change its kind in place;
// - what never changes (static-data.ts), and an estimate for each face, which the device makes for a camera;
// - a position and a normal for each control point. That is a vertex of the net with one normal and one set of
//   attributes, so a vertex on a crease or a seam has several. They are numbered as the piece's corner vertices;
// - the faces and the corner vertices, listed by the dispatch that writes them: all, and then those that changed;
// - the borders that it shares with other tiles.
import { groupByKey } from '../../math/lists.js';
import { vec3 } from '../../math/vec3.js';
import { cornerNormal } from '../../mesh/corner-normal.js';
import { faceOf } from '../../mesh/edges.js';
import { WRITES } from '../../mesh/seams.js';
import { moveRecord } from '../../patch/header.js';
import { gridOf, type Grid, type Levels } from '../../sample/grid.js';
import type { Piece } from '../../sample/piece.js';
import type { Poser, Surface } from '../../surface/surface.js';
import { ALIGNMENT, Buffers } from './buffers.js';
import { changedAfter, NEVER, writeRuns } from './changes.js';
import { Lasting } from './encoders.js';
import type { BorderPlan, Job, Setting, SplinePlan, SplineStage } from './job.js';
import { hasCurvature, programsOf, type Program, type Recipe } from './recipes.js';
import type { Recorder } from './recorder.js';
import { recordedFaces, SIDE_WORDS, staticData } from './static-data.js';
import { WORD } from './structs.js';

const ESTIMATE_WORDS = 4;
const POINT_WORDS = 6;
/** A face writes any of its three strips. */
const STRIP_CHOICES = 8;

/** Some items of a piece: those in the heap at `at`, or without it the first `count`. */
export interface List {
  count: number;
  at?: number;
}

/** By the key of a program. Corner vertices with no curvature are all under the empty key. */
export interface Lists {
  faces: Map<string, List>;
  corners: Map<string, List>;
}

/** Makes a resident's records, points and tangents for its surface's pose, and zeroes its estimates. */
export interface PoseStage {
  /** Where it also chooses the faces' kinds. */
  lists?: Lists;
  record(recorder: Recorder, job: Job): void;
}

/** @internal A surface's poser, with what apatch/pose brings for the device. */
export interface DevicePoser extends Poser {
  recipes: Recipe[];
  /** `records` is the resident's part of the heap. */
  createStage(site: { resident: Resident; setting: Setting; buffers: Buffers; records: GPUBufferBinding }): PoseStage;
}

/** @internal */
export const poserOf = ({ poser }: Surface): DevicePoser | undefined => poser as DevicePoser | undefined;

/** A resident starts afresh when this is replaced. Attributes are, by a rig's pose on the CPU and by a shell's layer. */
const basisOf = ({ poser, table }: Surface): unknown => poser ?? table.attributes;

export class Resident {
  readonly surface: Surface;
  readonly piece: Piece;
  /** One for each kind. */
  readonly programs: Program[];
  /** Where its parts start, as `Member` of shaders/stages/members.wgsl lists them. */
  readonly offsets: number[] = [];
  /** In words, as are addresses. */
  readonly size: number;
  /** What is taken from every position. */
  anchor = [0, 0, 0];
  at = 0;
  all!: Lists;
  /** What the job in hand must write of an instance that has not moved. */
  due?: Lists;
  splines?: SplineStage;
  posing?: PoseStage;
  readonly borders?: BorderPlan;
  /** For the last levels that it was given. */
  grid?: Grid;
  #levels?: Levels;
  readonly #setting: Setting;
  readonly #buffers: Buffers;
  /** The faces that have a record. */
  readonly #faces: Int32Array;
  readonly #splinePlan?: SplinePlan;
  readonly #estimated = new Lasting();
  #heap!: GPUBuffer;
  #basis?: unknown;
  /** The face that each control point changes with, and the kind of each record. */
  #pointFaces!: Int32Array;
  #kinds!: Uint8Array;
  /** The versions of the surface that the records show, that the output shows, and whose changes zeroed their estimates. */
  #uploaded = NEVER;
  #filled = NEVER;
  #zeroed = NEVER;
  #zeroings = 0;

  /** Nothing is made on the device until it settles. */
  constructor(setting: Setting, surface: Surface, piece: Piece) {
    const { layout, pipelines, label, retired } = setting;
    this.surface = surface;
    this.piece = piece;
    this.programs = programsOf(surface, setting);
    this.#setting = setting;
    this.#buffers = new Buffers(pipelines.device, label, retired);
    this.#faces = recordedFaces(layout, piece);
    this.#splinePlan = surface.sampler && setting.extras!.planSplines(setting, surface, piece, this.#faces);
    const [faceCount, pointCount] = [piece.faces.length, piece.vertexCorners.length];
    let end = 0;
    for (const words of [
      this.#splinePlan?.size ?? surface.stride * this.#faces.length,
      SIDE_WORDS * faceCount,
      piece.stripSides.length - piece.edgeCount + 1,
      hasCurvature(layout) ? piece.cornerVertexCount : 0,
      layout.carriedSize * pointCount,
      ESTIMATE_WORDS * faceCount,
      POINT_WORDS * pointCount,
    ]) {
      this.offsets.push(end);
      end += words;
    }
    this.borders = surface.borders && setting.extras?.planBorders(pipelines.device, surface, piece);
    end += 2 * (faceCount + pointCount) + (this.borders?.size ?? 0);
    // A subdivision surface's stage binds its part of the heap alone.
    this.size = (ALIGNMENT / WORD) * Math.ceil((WORD * end) / ALIGNMENT);
  }

  takeLevels(levels: Levels): void {
    if (levels !== this.#levels) this.grid = gridOf(this.surface.table.net, this.piece, levels);
    this.#levels = levels;
  }

  /** Takes a place in a heap, and uploads what never changes. */
  settle(heap: GPUBuffer, at: number): void {
    const { surface, piece, offsets } = this;
    this.#heap = heap;
    this.at = at;
    this.#pointFaces ??= piece.vertexCorners.map(faceOf);
    this.#kinds ??= new Uint8Array(this.#faces.length);
    this.#write(offsets[1], staticData(surface, piece, this.#setting.layout, offsets));
    this.splines ??= this.#splinePlan?.createStage(this.#buffers, offsets[6]);
    const records = { buffer: heap, offset: WORD * at, size: WORD * this.size };
    this.splines?.settle(records);
    this.posing = poserOf(surface)?.createStage({
      resident: this,
      setting: this.#setting,
      buffers: this.#buffers,
      records,
    });
    this.#basis = basisOf(surface);
    this.#uploaded = NEVER;
    this.#zeroed = surface.version;
    this.#zeroings++;
  }

  leave(): void {
    this.#buffers.retire();
    this.splines = undefined;
  }

  /**
   * Uploads what has changed on the surface, and says whether `all` has. `isRepeat` says that the output holds the last
   * job's, at the same levels.
   */
  upload(isRepeat: boolean): boolean {
    const { surface, all } = this;
    const { version } = surface;
    const isStale = this.#basis !== basisOf(surface);
    if (isStale) this.settle(this.#heap, this.at);
    const { posing } = this;
    if (this.#uploaded !== version) {
      // A subdivision surface's records and points are made on the device, and its kinds share a kernel.
      const hasNewKinds = !posing && (this.splines ? this.splines.upload(this.anchor) : this.#uploadRecords());
      if (hasNewKinds || this.#uploaded === NEVER) this.all = posing?.lists ?? this.#list(NEVER);
      this.borders?.upload(this.#heap, this.at + this.size, this.anchor);
      this.#uploaded = version;
    }
    const isDone = isRepeat && this.#filled === version;
    this.due = isDone ? undefined : !isRepeat || isStale || posing ? this.all : this.#list(this.#filled);
    this.#filled = version;
    return all !== this.all;
  }

  /** Zeroes the estimates of changed faces, which tells the device to make them, and says whether it may have any to make. */
  needsEstimates(job: Job, recorder: Recorder): boolean {
    const { surface, piece } = this;
    if (this.posing) return true;
    if (this.#zeroed !== surface.version) {
      const at = this.at + this.offsets[5];
      this.#zeroings++;
      // An earlier call in this encoder would find zeros from the queue, and has the kinds from before the change.
      if (job.slot > 0) recorder.clear(this.#heap, WORD * at, WORD * ESTIMATE_WORDS * piece.faces.length);
      else {
        writeRuns(
          this.#buffers.device,
          this.#heap,
          at,
          ESTIMATE_WORDS,
          changedAfter(surface, piece.faces, this.#zeroed),
        );
        this.#zeroed = surface.version;
      }
    }
    return this.#estimated.isDue(job, this.#zeroings);
  }

  #write(offset: number, words: Uint32Array | Int32Array): void {
    this.#buffers.device.queue.writeBuffer(this.#heap, WORD * (this.at + offset), words);
  }

  /** The CPU expands records in float64. Returns whether any has changed its kind. */
  #uploadRecords(): boolean {
    const { surface, piece, anchor, at } = this;
    const { stride, table } = surface;
    const { faceKinds } = table.patches;
    const [faces, kinds, device] = [this.#faces, this.#kinds, this.#buffers.device];
    const [record, normal] = [new Float64Array(stride), vec3()];
    let hasNewKinds = false;
    writeRuns(device, this.#heap, at, stride, changedAfter(surface, faces, this.#uploaded), (i, out, to) => {
      surface.expand(faces[i], record);
      moveRecord(record, anchor);
      out.set(record, to);
      hasNewKinds ||= kinds[i] !== faceKinds[faces[i]];
      kinds[i] = faceKinds[faces[i]];
    });
    const points = changedAfter(surface, this.#pointFaces, this.#uploaded);
    writeRuns(device, this.#heap, at + this.offsets[6], POINT_WORDS, points, (point, out, to) => {
      const h = piece.vertexCorners[point];
      cornerNormal(normal, table.net, h);
      for (let k = 0; k < 3; k++) {
        out[to + k] = table.net.positions[3 * table.net.corners[h] + k] - anchor[k];
        out[to + 3 + k] = normal[k];
      }
    });
    return hasNewKinds;
  }

  /** Lists what changed after a version. */
  #list(version: number): Lists {
    const { surface, piece, programs } = this;
    const { faceKinds } = surface.table.patches;
    const plan = this.#splinePlan;
    const firstKinds = programs.map(({ key }) => programs.findIndex((other) => other.key === key));
    const pointCount = piece.vertexCorners.length;
    let offset = this.offsets[6] + POINT_WORDS * pointCount + (version === NEVER ? 0 : piece.faces.length + pointCount);
    const list = (
      faces: Int32Array,
      byKind: boolean,
      ranks: number,
      rankOf: (i: number) => number,
    ): Map<string, List> => {
      const items = changedAfter(surface, faces, version);
      const keys = items.map((i) => (byKind ? ranks * firstKinds[faceKinds[faces[i]]] + rankOf(i) : 0));
      const { starts, items: order } = groupByKey(keys, ranks * programs.length);
      const lists = new Map<string, List>();
      programs.forEach(({ key }, kind) => {
        const count = starts[ranks * (kind + 1)] - starts[ranks * kind];
        if (count > 0) lists.set(byKind ? key : '', { count, at: this.at + offset + starts[ranks * kind] });
      });
      this.#write(
        offset,
        order.map((i) => items[i]),
      );
      offset += faces.length;
      return lists;
    };
    const writes = (h: number): number => piece.sideStrips[h] & WRITES;
    // Invocations that run in step wait for the longest, so faces with like trees that write the same strips go together.
    const rankOf = (i: number): number =>
      STRIP_CHOICES * (plan?.shapeOf(i) ?? 0) + writes(3 * i) + 2 * writes(3 * i + 1) + 4 * writes(3 * i + 2);
    return {
      faces: list(piece.faces, true, STRIP_CHOICES * (plan?.shapeCount ?? 1), rankOf),
      corners: list(
        this.#pointFaces.subarray(0, piece.cornerVertexCount),
        hasCurvature(this.#setting.layout),
        1,
        () => 0,
      ),
    };
  }
}
