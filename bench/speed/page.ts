// The suite's entry in headless Chromium.
import { runSuiteInBrowser } from './browser.js';
import type { SuiteOptions, SuiteResult } from './suite.js';

export interface PageJob extends Pick<SuiteOptions, 'level' | 'rounds' | 'quick'> {
  name: string;
  positions: number[];
  indices: number[];
}

export async function runInPage({ name, positions, indices, ...options }: PageJob): Promise<SuiteResult> {
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error('the browser has no WebGPU adapter');
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
  });
  const model = { name, positions: Float32Array.from(positions), indices: Uint32Array.from(indices) };
  return runSuiteInBrowser({ ...options, device, model });
}
