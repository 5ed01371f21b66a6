// Makes the library generate the shaders of displacement, for test/drivers/shaders.js.
import { ripples } from './support.js';

const texture = { width: 2, height: 2, format: 'r8unorm', usage: 4, dimension: '2d', sampleCount: 1, createView() {} };
const DISPLACEMENTS = [texture, ripples].map((map) => ({ map, height: 1, spacing: 1 }));
const LAYOUTS = [['position'], ['position', { name: 'normal', format: 'snorm8x4' }, 'uv', 'tangent']];

/** Every surface takes the first detail, and a tile every one, since the kernels and the stages do not depend on each other. */
export async function displaceAll(tessellator, surfaces, details) {
  for (const surface of surfaces) {
    const batch = tessellator.createBatch({ layout: LAYOUTS[1] });
    batch.add(surface);
    for (const [i, target] of [tessellator.upload(surface, { layout: LAYOUTS[0] }), batch].entries()) {
      for (const detail of surface.borders ? details : details.slice(0, 1)) {
        await tessellator.prepare(target, { ...detail, displacement: DISPLACEMENTS[i] });
      }
    }
  }
}
