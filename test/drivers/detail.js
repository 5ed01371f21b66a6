// Comparisons of budgets and selections, whose levels depend on all the surfaces in a call.
import { buildSurface, countTessellation, tessellate, toleranceForBudget } from 'apatch';
import { differences } from '../support/differences.js';
import { NO_CREASES, torus } from '../support/fixtures.js';
import { measure } from '../support/measure.js';
import { cameraAt, diagonalOf, dressed } from './specimens.js';
import { onDevice } from './verdict.js';

const RING = dressed(torus(8, 5, { jitter: 0.2 }));
const HALF = Array.from({ length: 80 }, (_, face) => face < 43);

const build = (selection) => buildSurface(RING, { ...NO_CREASES, scheme: 'pn', selection });

const equalToCpu = (selection, detail) => async (tessellator) => {
  const surface = build(selection);
  const fine = await onDevice(tessellator, surface, {}, detail);
  return differences(fine, tessellate(build(selection), detail), diagonalOf(surface));
};

/** Two instances of a whole surface, and one of a half. `detailOf` gives the same detail for one surface on the CPU. */
const inBatch = (detail, detailOf) => async (tessellator) => {
  const [whole, half] = [build(), build(HALF)];
  const batch = tessellator.createBatch();
  try {
    for (const surface of [whole, half, whole]) batch.add(surface);
    batch.tessellate(detail);
    await batch.finished();
    const countOf = (surface) => countTessellation(surface, detailOf()).indexCount;
    return { sameIndices: batch.indexCount === 2 * countOf(whole) + countOf(half) };
  } finally {
    batch.destroy();
  }
};

export function* detailComparisons() {
  const budget = { triangleBudget: 2000 };
  yield ['a budget', equalToCpu(undefined, budget)];
  yield ['a tolerance in percent', equalToCpu(undefined, { tolerance: '0.5%' })];
  yield ['a selection within a budget', equalToCpu(HALF, budget)];
  yield ['a selection at a fractional level', equalToCpu(HALF, { level: 3.3, spacing: 'fractional' })];
  yield ['a selection in a batch', inBatch({ level: 4 }, () => ({ level: 4 }))];
  yield [
    'a budget for a batch',
    inBatch(budget, () => ({ tolerance: toleranceForBudget([{ surface: build(), copies: 2 }, build(HALF)], budget) })),
  ];
  yield [
    'a selection for a camera',
    async (tessellator) => {
      const fine = await onDevice(tessellator, build(HALF), {}, { camera: cameraAt([0, -8, 4], { cull: false }) });
      return { openEdges: measure(fine).openEdges };
    },
  ];
}
