// Writes the structs of shaders/stages/members.wgsl and the views, for one job of one chunk.
import { VIEW_WORDS, writeView } from './camera.js';
import type { Job } from './job.js';
import type { Instance, Share } from './plan.js';
import type { List } from './resident.js';

/** The words of an `Instance`, and those before its matrix. */
export const MEMBER_WORDS = 28;
export const FIRST_ROW = 16;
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

/** `shifts` are those of the vertices and of the indices. */
export function gridTable({ level, views }: Job, share: Share, shifts: number[]): Uint32Array {
  const { firstTriangles, startCount, counts, cornerCount, blockSize } = share;
  const words = Uint32Array.of(
    Math.ceil(level),
    0,
    ...shifts,
    firstTriangles,
    startCount,
    counts[0] - cornerCount,
    counts[1] / 3,
    blockSize,
    views.length,
  );
  new Float32Array(words.buffer)[1] = level;
  return words;
}

/** All but the matrices. */
export function memberTable({ adaptive }: Job, { shown, grids }: Share): Uint32Array {
  const words = new Uint32Array(MEMBER_WORDS * shown.length);
  let [firstStart, firstFace] = [0, 0];
  for (const { resident, id, isMirrored, index } of shown) {
    const { piece, surface, offsets, at } = resident;
    const { cornerVertexCount, edgeCount, stripSides, count } = piece;
    const counts = [surface.stride, cornerVertexCount, edgeCount, stripSides.length, count];
    const flags = +isMirrored + (grids?.[index].isGraded ? 2 : 0);
    words.set(
      [...offsets.map((offset) => at + offset), ...counts, firstStart, firstFace, id, flags],
      MEMBER_WORDS * index,
    );
    firstStart += adaptive ? 1 + stripSides.length + count : grids![index].vertexCount;
    firstFace += count;
  }
  return words;
}

export function viewTable({ views }: Job, { shown }: Share): Uint32Array {
  const [words, floats] = borrow(VIEW_WORDS * views.length * shown.length);
  let at = 0;
  for (const { matrix } of shown) {
    for (const view of views) {
      writeView(floats, at, view, matrix);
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
export function startTable({ grids, firstTriangles, startCount }: Share, isFractional: boolean): Uint32Array {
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
