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

/** Works through some items a slice at a time, as the part between two shares. */
export function* inSlices(from: number, to: number, items: Int32Array, work: (slice: Int32Array) => void): Steps {
  for (let start = 0; start < items.length; start += SLICE) {
    const end = Math.min(items.length, start + SLICE);
    work(items.subarray(start, end));
    yield from + ((to - from) * end) / items.length;
  }
}

type Work<A, B, C> = (a: A, b: B, item: number, c: C) => void;

function visit<A, B, C>(items: Int32Array, work: Work<A, B, C>, a: A, b: B, c: C): void {
  for (let i = 0; i < items.length; i++) work(a, b, items[i], c);
}

/**
 * Calls `work` for each item. Give it a top-level function: V8 drops a closure's compiled code at each full collection,
 * and the next build would wait for it again.
 */
export const forEach = <A, B, C = undefined>(
  from: number,
  to: number,
  items: Int32Array,
  work: Work<A, B, C>,
  a: A,
  b: B,
  c?: C,
): Steps => inSlices(from, to, items, (slice) => visit(slice, work, a, b, c as C));
