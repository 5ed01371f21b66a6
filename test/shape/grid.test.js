import { buildSurface } from 'apatch';
import { expect, it } from 'vitest';
import { applyTuning, TUNING_STRIDE } from '../../src/schemes/bridge/tuning.js';
import { writeBridge } from '../../src/schemes/a-patch/bridge.js';
import { bridgeKernel } from '../../src/patch/bridge/kernel.js';
import { writeHeader } from '../../src/patch/header.js';
import { acrosses, points, ROW, sampleBridge } from '../../src/schemes/bridge/grid.js';
import { hasCubicSides, sampleCubics } from '../../src/schemes/relief/cubics.js';
import { blob, NO_CREASES } from '../support/fixtures.js';

it.each([8, 16])('finds the points of a bridge of cubics from a table, at level %i', (level) => {
  const { net, patches } = buildSurface(blob(2), NO_CREASES).table;
  const record = new Float64Array(bridgeKernel.schema.size);
  const tuning = Int8Array.from({ length: TUNING_STRIDE }, (_, i) => (i % 5) - 2);
  const sample = new Float64Array(6);
  for (let face = 0; face < 4; face++) {
    writeHeader(net, face, record);
    writeBridge(net, patches, face, record, 3);
    expect(hasCubicSides(record)).toBe(false);
    writeBridge(net, patches, face, record, 7);
    expect(hasCubicSides(record)).toBe(true);
    applyTuning(record, tuning, 0);
    acrosses.fill(0);
    sampleBridge(bridgeKernel, record, level);
    const plain = acrosses.slice();
    points.fill(NaN);
    acrosses.fill(0);
    sampleCubics(record, level);
    let gap = Math.max(...plain.map((x, i) => Math.abs(x - acrosses[i])));
    for (let j = 0; j <= level; j++) {
      for (let i = 0; i + j <= level; i++) {
        // The kernel is undefined at a corner.
        const weights = Float64Array.of(level - i - j, i, j).map((steps) => steps / level + 1e-14);
        bridgeKernel.evaluate(record, weights, 1, sample);
        for (let k = 0; k < 3; k++) gap = Math.max(gap, Math.abs(points[3 * i + ROW * j + k] - sample[k]));
      }
    }
    expect(gap).toBeLessThan(1e-12);
  }
});
