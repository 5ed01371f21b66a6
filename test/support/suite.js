// `npm test` runs the quick suite, and `npm run test:all` everything. A test is in both unless it is marked here as
// slow, or its file is listed in vitest.config.ts. What is left out is never defined, so a skip always means a lack.

const isQuick = process.env.APATCH_SUITE === 'quick';

/** Keeps tests out of the quick suite: `slow(it)(title, …)`, `slow(it.each(list))(…)` or `slow(describe)(…)`. */
export const slow = (define) => (isQuick ? () => {} : define);

/** Items that a list has only outside the quick suite: `[a, ...slowCases([b, c])]`. */
export const slowCases = (items) => (isQuick ? [] : items);
