// Makes the library generate the shaders of displacement, for test/drivers/shaders.js.
import { buildSurface } from 'apatch';
import { ripples, sheet } from './support.js';

const texture = { width: 2, height: 2, format: 'r8unorm', usage: 4, dimension: '2d', sampleCount: 1, createView() {} };
export const DISPLACEMENTS = [texture, ripples].map((map) => ({ map, height: 1, spacing: 1 }));

/** The stages do not depend on the kernel, so the lightest stands for all. */
export async function displaceAll(tessellator, details) {
  const tile = buildSurface(sheet(1), { scheme: 'pn', boundary: 'shared' });
  const batch = tessellator.createBatch({
    layout: ['position', { name: 'normal', format: 'snorm8x4' }, 'uv', 'tangent'],
  });
  batch.add(tile);
  const targets = [tessellator.upload(tile, { layout: ['position'] }), batch];
  for (const [i, detail] of details.entries()) {
    await tessellator.prepare(targets[i % 2], { ...detail, displacement: DISPLACEMENTS[i % 2] });
  }
}
