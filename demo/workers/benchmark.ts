import { buildSurface, tessellate, type Mesh } from 'apatch';
import { runSuiteInBrowser } from '../../bench/speed/browser.js';
import type { SuiteOptions, SuiteResult } from '../../bench/speed/suite.js';
import { requestAdapter, requestFullDevice } from '../page/device.js';
import { serve } from './serve.js';

export interface BenchmarkRequest extends Pick<SuiteOptions, 'level' | 'rounds' | 'quick'> {
  name: string;
  mesh: Mesh;
}

serve<BenchmarkRequest, SuiteResult>(async ({ name, mesh, ...options }, onProgress) => {
  const adapter = await requestAdapter();
  if (!adapter) throw new Error('This browser does not offer WebGPU to workers, where the benchmark runs.');
  // The peers need a welded mesh, and level 1 is one.
  const surface = buildSurface({ positions: mesh.positions, indices: mesh.indices }, { creaseAngle: 180 });
  const { positions, indices } = tessellate(surface, { level: 1, precision: 'float32' });
  const device = await requestFullDevice(adapter);
  try {
    return await runSuiteInBrowser({ ...options, device, model: { name, positions, indices }, onProgress });
  } finally {
    device.destroy();
  }
});
