// The application whose size is measured: the default scheme and WebGPU.
import { buildSurface, createTessellator, type Mesh } from 'apatch/lean';
import type { GpuMesh } from 'apatch/webgpu';

export async function smooth(device: GPUDevice, mesh: Mesh): Promise<GpuMesh> {
  const gpuMesh = (await createTessellator(device)).upload(buildSurface(mesh));
  gpuMesh.tessellate({ level: 8 });
  return gpuMesh;
}
