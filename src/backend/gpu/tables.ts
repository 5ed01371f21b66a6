// Writes the structs of shaders/stages/members.wgsl and the views, for one job of one chunk.
import { VIEW_WORDS, writeView } from './camera.js';
import type { Job } from './job.js';
import { sumPieces, type Instance, type Share } from './plan.js';
import type { List } from './resident.js';

export const MEMBER_WORDS = 28;
/** The words of `Work` before its runs, and of a `Run`. */
export const WORK_HEAD = 5;
export const RUN_WORDS = 3;
/** Words of `Work`. */
export const ITEM_COUNT = 1;
export const SLICE = 2;
export const SLICE_COUNT = 3;

let scratch = /* @__PURE__ */ new Uint32Array(0);

/** Words and the same as floats, which last until the next call. */
function borrow(length: number): [Uint32Array, Float32Array] {
  if (scratch.length < length) scratch = new Uint32Array(2 * length);
  return [scratch.subarray(0, length), new Float32Array(scratch.buffer)];
}

/** The sizes of `starts`, which shaders/stages/grid-adaptive.wgsl describes. It is summed in as many blocks as one is long. */
export interface Starts {
  firstTriangles: number;
  startCount: number;
  blockSize: number;
}

export function startsOf({ shown }: Share): Starts {
  const firstTriangles = sumPieces(shown, (piece) => 1 + piece.stripSides.length + piece.count);
  const startCount = firstTriangles + sumPieces(shown, (piece) => piece.count) + 1;
  return { firstTriangles, startCount, blockSize: Math.ceil(Math.sqrt(startCount)) };
}

/** `shifts` are those of the vertices and of the indices. */
export function gridTable(
  { level, views }: Job,
  { shown, counts }: Share,
  starts: Starts,
  shifts: number[],
): Uint32Array {
  const vertexRoom = counts[0] - sumPieces(shown, (piece) => piece.cornerVertexCount);
  const { firstTriangles, startCount, blockSize } = starts;
  const words = Uint32Array.of(
    Math.ceil(level),
    0,
    ...shifts,
    firstTriangles,
    startCount,
    vertexRoom,
    counts[1] / 3,
    blockSize,
    views.length,
  );
  new Float32Array(words.buffer)[1] = level;
  return words;
}

export function memberTable({ adaptive, origin }: Job, { shown, grids }: Share): Uint32Array {
  const [words, floats] = borrow(MEMBER_WORDS * shown.length);
  let [at, firstStart, firstFace] = [0, 0, 0];
  for (const { resident, matrix: m, id, isMirrored, index } of shown) {
    const { piece, anchor } = resident;
    for (const offset of resident.offsets) words[at++] = resident.at + offset;
    words[at++] = resident.surface.stride;
    words[at++] = piece.cornerVertexCount;
    words[at++] = piece.edgeCount;
    words[at++] = piece.stripSides.length;
    words[at++] = piece.count;
    words[at++] = firstStart;
    words[at++] = firstFace;
    words[at++] = id;
    words[at++] = +isMirrored;
    for (let row = 0; row < 3; row++) {
      let shift = m[12 + row] - origin[row];
      for (let k = 0; k < 3; k++) shift += anchor[k] * (floats[at++] = m[4 * k + row]);
      floats[at++] = shift;
    }
    firstStart += adaptive ? 1 + piece.stripSides.length + piece.count : grids![index].vertexCount;
    firstFace += piece.count;
  }
  return words;
}

export function viewTable({ views }: Job, { shown }: Share): Uint32Array {
  const [words, floats] = borrow(VIEW_WORDS * views.length * shown.length);
  let at = 0;
  for (const { matrix, resident } of shown) {
    for (const view of views) {
      writeView(floats, at, view, matrix, resident.anchor);
      at += VIEW_WORDS;
    }
  }
  return words;
}

/** Work in one slice, with a run for each instance that has a list. */
export function workTable(instances: Instance[], listOf: (instance: Instance) => List | undefined): Uint32Array {
  const [words] = borrow(WORK_HEAD + RUN_WORDS * instances.length);
  let [at, count] = [WORK_HEAD, 0];
  for (const instance of instances) {
    const list = listOf(instance);
    if (!list?.count) continue;
    words[at++] = count;
    words[at++] = instance.index;
    words[at++] = list.at ?? 0;
    count += list.count;
  }
  words.set([0, count, 0, 1, (at - WORK_HEAD) / RUN_WORDS]);
  return words.subarray(0, at);
}

/** `starts` for levels that were chosen on the CPU. */
export function startTable(
  { grids }: Share,
  { firstTriangles, startCount }: Starts,
  isFractional: boolean,
): Uint32Array {
  const words = new Uint32Array(startCount + (isFractional ? firstTriangles : 0));
  const floats = new Float32Array(words.buffer);
  let [item, face] = [0, firstTriangles];
  // Each size goes one place after its item, as on the device.
  for (const { piece, starts, rulers } of grids!) {
    if (rulers) floats.set(rulers.levels as Float32Array, startCount + item + 1);
    const items = piece.stripSides.length + piece.count;
    for (let i = 0; i < starts.length; i++)
      words[i <= items ? ++item : ++face] = starts[i] - (i > 0 ? starts[i - 1] : 0);
  }
  for (let i = 1; i < startCount; i++) words[i] += words[i - 1];
  return words;
}
