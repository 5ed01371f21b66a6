// The main job in a browser, with every scheme and format. The expected errors show that the types are not `any`.
import { buildSurface, tessellate } from 'apatch';
import { readMesh, writeMesh } from 'apatch/io';
import { createTessellator } from 'apatch/webgpu';

export async function smooth(device: GPUDevice, bytes: Uint8Array): Promise<Uint8Array> {
  const surface = buildSurface(await readMesh(bytes), { scheme: 'a-patch', creaseAngle: 60 });
  const gpuMesh = (await createTessellator(device)).upload(surface);
  gpuMesh.tessellate({ level: 8 });
  return writeMesh(await gpuMesh.read(), { format: 'glb' });
}

export function misuse(): void {
  // @ts-expect-error There is no such scheme.
  const surface = buildSurface({ positions: [] }, { scheme: 'doo-sabin' });
  // @ts-expect-error A level is a number.
  tessellate(surface, { level: '8' });
  // @ts-expect-error Only a device will do.
  void createTessellator(navigator.gpu);
}
