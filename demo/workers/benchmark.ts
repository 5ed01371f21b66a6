import { buildSurface, tessellate, type Mesh } from 'apatch';
import { runSuiteInBrowser } from '../../bench/speed/browser.js';
import type { SuiteOptions, SuiteResult } from '../../bench/speed/suite.js';
import { requestAdapter, requestFullDevice } from '../page/device.js';
import { serve } from './serve.js';

export interface BenchmarkRequest extends Pick<SuiteOptions, 'level' | 'rounds' | 'quick'> {
  name: string;
  mesh: Mesh;
  /** Whether the page has WebGPU. */
  usesGpu: boolean;
}

/** What is finished, and the faces that were timed: those that are left after mending. */
export type Finished = SuiteResult & { faces: number };

serve<BenchmarkRequest, SuiteResult, Finished>(async ({ name, mesh, usesGpu, ...options }, onProgress, deliver) => {
  const adapter = usesGpu ? await requestAdapter() : null;
  // The peers need a welded mesh, and level 1 is one.
  const surface = buildSurface({ positions: mesh.positions, indices: mesh.indices }, { creaseAngle: 180 });
  const { positions, indices } = tessellate(surface, { level: 1, precision: 'float32' });
  const device = adapter ? await requestFullDevice(adapter) : undefined;
  const onSection = (result: SuiteResult): void => deliver({ ...result, faces: indices.length / 3 });
  try {
    return await runSuiteInBrowser({ ...options, device, model: { name, positions, indices }, onProgress, onSection });
  } finally {
    device?.destroy();
  }
});
