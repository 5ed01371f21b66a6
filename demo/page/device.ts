export const requestAdapter = async (): Promise<GPUAdapter | null> =>
  navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' });

/** A device with the largest buffers that the adapter allows, and its clock if it has one. */
export function requestFullDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  return adapter.requestDevice({
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
  });
}

export function describeAdapter({ vendor, architecture, description, isFallbackAdapter }: GPUAdapterInfo): string {
  const name = description || `${vendor} ${architecture}`.trim() || 'an unnamed adapter';
  return isFallbackAdapter ? `${name}, a software adapter` : name;
}
