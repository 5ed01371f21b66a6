// The second stage: each face's record, and the faces listed by kind. The CPU expands records in float64 and uploads
// those that changed. Each has room for the surface's longest, so that a patch can change its kind in place.
import { range } from '../../../math/lists.js';
import { faceOf } from '../../../mesh/edges.js';
import { WRITES } from '../../../mesh/seams.js';
import { moveRecord } from '../../../patch/header.js';
import type { Piece } from '../../../sample/piece.js';
import { changedAfter, NEVER, writeRuns } from '../changes.js';
import type { ChunkSetting, Setting, SplinePlan } from '../job.js';
import { offsetOf, type Layout } from '../layout.js';
import { WORD } from '../structs.js';
import { STORAGE } from '../usage.js';
import { WorkLists, type WorkList } from '../work-lists.js';

/** A face writes from none to three strips. */
const STRIP_COUNTS = 4;

const isOutside = ({ start, count }: Piece, face: number): boolean => face < start || face >= start + count;

/**
 * A corner vertex takes its curvature from the same face in every piece, so that pieces meet bit for bit. These are the
 * corners whose face is outside the piece's range. Each gets a record after those of `piece.faces`.
 */
function borrowedCorners(layout: Layout, piece: Piece): Int32Array {
  if (offsetOf(layout, 'curvature') < 0) return new Int32Array(0);
  return piece.vertexCorners.subarray(0, piece.cornerVertexCount).filter((h) => isOutside(piece, faceOf(h)));
}

/** The faces that have a record. */
function recordedFaces(layout: Layout, piece: Piece): Int32Array {
  const borrowed = borrowedCorners(layout, piece).map(faceOf);
  return borrowed.length > 0 ? Int32Array.from([...piece.faces, ...borrowed]) : piece.faces;
}

export function recordBytes(setting: Setting, piece: Piece): number {
  const faces = recordedFaces(setting.layout, piece);
  return setting.splines?.(setting, piece, faces).bytes ?? WORD * setting.surface.stride * faces.length;
}

export class Records {
  readonly buffer: GPUBuffer;
  /** For a subdivision surface, whose records splines.ts makes. */
  readonly splinePlan?: SplinePlan;
  /** All of `piece.faces`. It is a new array whenever a record has changed its kind. */
  lists: WorkList[] = [];
  readonly #setting: ChunkSetting;
  /** The face and the kind of each record. A subdivision surface's kinds share a kernel, so all count as the first. */
  readonly #faces: Int32Array;
  readonly #kinds: Uint8Array;
  readonly #all: WorkLists;
  readonly #changed: WorkLists;
  #version = NEVER;

  constructor(setting: ChunkSetting) {
    const { buffers, piece, layout } = setting;
    this.#setting = setting;
    this.#faces = recordedFaces(layout, piece);
    this.splinePlan = setting.splines?.(setting, piece, this.#faces);
    const kinds = (this.#kinds = new Uint8Array(this.#faces.length));
    this.buffer = buffers.create('patch records', recordBytes(setting, piece), STORAGE);

    const writes = (h: number): number => piece.sideStrips[h] & WRITES;
    const listing = {
      count: piece.faces.length,
      kindOf: (i: number) => kinds[i],
      // Invocations that run in step wait for the longest, so faces with like trees that write as many strips go together.
      ranks: STRIP_COUNTS * (this.splinePlan?.shapeCount ?? 1),
      rankOf: (i: number) =>
        STRIP_COUNTS * (this.splinePlan?.shapeOf(i) ?? 0) + writes(3 * i) + writes(3 * i + 1) + writes(3 * i + 2),
    };
    this.#all = new WorkLists(setting, { name: 'face lists', ...listing });
    this.#changed = new WorkLists(setting, { name: 'changed faces', ...listing });
  }

  /** Uploads what has changed on the surface since the last call. */
  upload(): void {
    const { surface, piece, buffers, origin } = this.#setting;
    if (this.splinePlan && this.lists.length === 0) this.lists = this.#all.write(range(piece.faces.length));
    if (this.splinePlan || this.#version === surface.version) return;
    const [faces, kinds] = [this.#faces, this.#kinds];
    const { faceKinds, stride } = surface;
    const record = new Float64Array(stride);
    let isListed = this.#version !== NEVER;
    writeRuns(buffers.device, this.buffer, stride, changedAfter(surface, faces, this.#version), (i, out, at) => {
      surface.expand(faces[i], record);
      moveRecord(record, origin);
      out.set(record, at);
      isListed &&= kinds[i] === faceKinds[faces[i]];
      kinds[i] = faceKinds[faces[i]];
    });
    if (!isListed) this.lists = this.#all.write(range(piece.faces.length));
    this.#version = surface.version;
  }

  /** The lists of the faces that changed after a version of the surface. They last until the next call. */
  listChanged(version: number): WorkList[] {
    const { surface, piece } = this.#setting;
    return this.#changed.write(changedAfter(surface, piece.faces, version));
  }

  /** For each corner vertex of a layout with curvature: 3 × the record that it takes it from, plus its corner there. */
  findOwners(): Uint32Array {
    const { piece } = this.#setting;
    let borrowed = piece.faces.length;
    return Uint32Array.from(piece.vertexCorners.subarray(0, piece.cornerVertexCount), (h) =>
      isOutside(piece, faceOf(h)) ? 3 * borrowed++ + (h % 3) : h - 3 * piece.start,
    );
  }
}
