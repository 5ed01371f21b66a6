// Long work is written once, as a generator, and is run either straight through or between other tasks.

/** Yields the share of it that is done, from 0 to 1. Module scratch space does not survive a yield. */
export type Steps<Result = void> = Generator<number, Result, void>;

/** Items between two yields: a few milliseconds' worth. */
const SLICE = 2048;

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Runs some steps as the part of a larger work that lies between two shares of it. */
export function* stage<Result>(from: number, to: number, steps: Steps<Result>): Steps<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield from + (to - from) * step.value;
  }
}

/** Works through 0 up to `count` a range at a time, as the part between two shares. */
export function* inRanges(from: number, to: number, count: number, work: (start: number, end: number) => void): Steps {
  for (let start = 0; start < count; start += SLICE) {
    const end = Math.min(count, start + SLICE);
    work(start, end);
    yield from + ((to - from) * end) / count;
  }
}

export const inSlices = (from: number, to: number, items: Int32Array, work: (slice: Int32Array) => void): Steps =>
  inRanges(from, to, items.length, (start, end) => work(items.subarray(start, end)));

export const forEach = (from: number, to: number, items: Int32Array, work: (item: number) => void): Steps =>
  inRanges(from, to, items.length, (start, end) => {
    for (let i = start; i < end; i++) work(items[i]);
  });
